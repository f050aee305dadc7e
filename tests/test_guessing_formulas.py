"""Guesses of whole formulas, in two sizes, and under games."""

from fractions import Fraction as F

import pytest
import sympy

import symbolic_db as sdb

A, M, N, r, w = sympy.symbols("A M N r w")


def same(found, expected):
    return sympy.simplify(found.sympy() - expected) == 0


@pytest.mark.parametrize("family", ["star", "complete", "ring"])
def test_the_closed_forms_are_found_unaided(cli, family, tmp_path):
    assert cli(f"guess {family} -o", tmp_path / "guess.json").status == 0
    [found] = sdb.load(tmp_path / "guess.json")
    assert same(found, sdb.closed_form(family).sympy())
    assert "conjecture, not a proof" in found.evidence
    assert len(found.confirmed) >= 4


def test_ten_sizes_are_enough_for_the_star():
    found = sdb.guess(
        lambda n: sdb.Model(sdb.star(n)).fixation_probability().formula(), range(3, 13)
    )
    assert same(found, sdb.closed_form("star").sympy())


def test_other_symbols_and_powers():
    def wanted(n):
        return (w * r**n - n) / ((n + w) * r ** (2 * n) + r + 1)

    assert same(sdb.guess(wanted), wanted(N))
    assert sdb.guess(lambda n: wanted(n) + int(n == 15)).formula is None


def test_two_sizes():
    def wanted(m, n):
        return m * (r - 1) / (n * (r ** (m + n) - 1))

    assert same(sdb.guess(wanted), wanted(M, N))
    pairs = [(a, n) for a in range(1, 6) for n in range(2, 7)]
    assert same(sdb.guess(lambda *p: F(p[0] - 1, sum(p)), pairs), (A - 1) / (A + N))
    assert sdb.guess(lambda a, n: min(a, n)).formula is None
    assert sdb.guess(lambda a, n: F(a, n) + (a == 10)).formula is None


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("ring --critical --sizes 3..12", 2 * (N - 2) / (N - 4)),
        ("ring --sigma --rule imitation --sizes 6..12", (5 * N - 12) / (3 * N)),
        ("fan --critical --sizes 2..9", (24 * N - 14) / (3 * N - 8)),
        ("complete --rule Bd --game 1,0,0,0 --derivative 1 --sizes 4..11", (N - 2) / (6 * N)),
        ("bipartite:A,N --derivative 0 --sizes 2..5", 1 / (A + N)),
        ("directed-ring --rule Bd --selection death --sizes 3..9", 1 / N),
    ],
)
def test_games_rules_and_families(cli, line, expected, tmp_path):
    assert cli(f"guess {line} -o", tmp_path / "guess.json").status == 0
    loaded = sdb.load(tmp_path / "guess.json")
    assert same(loaded[0], expected)
    assert ("fitness" in loaded.question, "selection" in loaded.question) == (
        "--game" in line,
        "--selection" in line,
    )
    assert all(sdb.render(loaded, name) for name in ("text", "latex", "python", "mathematica"))


def test_infinite_ratios():
    ring = sdb.guess(lambda n: sdb.critical_ratio(sdb.ring(n)), range(3, 12))
    assert (ring.infinite, ring.formula) == ((4,), "2*(N - 2)/(N - 4)")
    star = sdb.guess(lambda n: sdb.critical_ratio(sdb.star(n)), range(3, 9))
    assert star.formula is None
    assert "no finite value at N = 3 to 8" in star.evidence
    # A formula must have a pole where there is no finite value.
    assert sdb.guess(lambda n: sdb.critical_ratio(sdb.star(4)) if n == 9 else n).formula is None


@pytest.mark.parametrize(
    "line", ["ring --critical --game 1,2,3,4", "ring --sigma --variance", "superstar:A,B,C"]
)
def test_refusals(cli, line):
    assert cli(f"guess {line}").status == 2
