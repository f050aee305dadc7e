"""The proof of the slope: right for its rule, and able to say no."""

from functools import cache
from itertools import product

import pytest
import sympy
from naive import Naive, ring_weights

import symbolic_db as sdb
from symbolic_db.algebra.expression import parse
from symbolic_db.process.rules import Rule
from symbolic_db.proofs import poles, slope
from symbolic_db.proofs.rates import local_rates
from symbolic_db.proofs.steps import R

N = sympy.Symbol("N")
STATED = "(k(N-k)-g)/2N"
cached_rates = cache(local_rates)


@pytest.fixture(autouse=True)
def read_each_rule_once(monkeypatch):
    monkeypatch.setattr(slope, "local_rates", cached_rates)


@pytest.mark.parametrize("size", [3, 4, 5, 7])
def test_the_proved_slope_agrees_with_the_naive_solver(size):
    formula = sympy.sympify(sdb.prove().slope, {"N": N})
    naive = Naive(size, ring_weights(size), 0, 1, order=1)
    for mutants in naive.states:
        groups = sum((v + 1) % size not in mutants for v in mutants)
        assert formula.subs({N: size, "k": len(mutants), "g": groups}) == naive.psi[mutants][1]


@pytest.mark.parametrize(
    ("formula", "status"),
    [
        ("k/2 − k²/2N − g/2N", 0),
        ("(k(N-k) - 2g)/2N", 1),
        ("(k(N-k) - g)/2N + " + "".join(f"(g-{j})" for j in range(1, 15)), 1),
        ("(k(N-k) - g)(N-9)/2N(N-9)", 1),
        ("(k(N-k) - g)/2N + 2^k - 2^k", 3),
        ("(k(N-k) - d)/2N", 2),
    ],
)
def test_prove_judges_a_users_formula(cli, formula, status):
    assert cli("prove --expect", formula).status == status


@pytest.mark.parametrize(
    ("zero", "size"),
    [
        ("0/(N-50)", 50),
        ("0(g-77)^-1", 154),
        ("0/(1/(k-1000))", 1001),
        ("0/(N-3k-70)", 73),
        ("0/(1-10^40/N)", 10**40),
        ("0 * 0^(5-k)", 7),
    ],
)
def test_a_formula_that_is_undefined_at_some_start_is_refuted_there(zero, size):
    proof = sdb.prove(f"{STATED} + {zero}")
    example = proof.counterexample
    assert (proof.verdict, example.size, example.right) == ("refuted", size, None)


@pytest.mark.parametrize(
    ("zero", "verdict"),
    [
        ("0/(N-k)(N-2)(2N-101)", "proved"),
        # Pell's equation: its least solution has N = 1766319049.
        ("0/(N^2-61k^2-1)", "undecided"),
        ("0/(N-10^5000)", "undecided"),
        ("(1/(N^40-50^40))^0 - 1", "undecided"),
    ],
)
def test_a_formula_is_proved_only_if_no_divisor_can_be_zero(zero, verdict):
    assert sdb.prove(f"{STATED} + {zero}").verdict == verdict


def test_a_divisor_is_cleared_only_if_it_has_no_zero():
    starts = [poles.Start.of(*x) for x in product(range(8), repeat=3) if any(x)]
    cleared = 0
    for a, b, c, e in product((0, 1), (-2, -1, 0, 1), (-2, -1, 0, 3), (-3, -1, 0, 1)):
        if a or b or c:
            formula = parse(f"1/({a}N + {b}k + {c}g + {e})", "Nkg")
            has_zero = any(a * s.N + b * s.k + c * s.g + e == 0 for s in starts)
            assert (poles.find_pole(formula) is not None) == has_zero
            if poles.is_defined_everywhere(formula):
                cleared += 1
                assert not has_zero
    assert cleared > 20


@pytest.mark.parametrize(
    "changes",
    [
        {(0, 0, 1): R / 2, (1, 0, 0): R / 2},  # more selection
        {(0, 1, 0): R / R / 2, (1, 0, 1): R / R / 2},  # stubborn lone sites
        {(0, 0, 0): R / 9},  # mutation
    ],
)
def test_changed_rates_break_the_proof(changes, monkeypatch):
    rates = {**local_rates(Rule.parse("dB")), **changes}
    monkeypatch.setattr(slope, "local_rates", lambda rule: rates)
    assert not sdb.prove()


def test_under_birth_death_the_papers_slope_is_refuted_and_the_true_one_is_left(cli):
    outcome = cli("prove --rule Bd")
    assert outcome.status == 1
    assert "under the rule Bd" in outcome.out
    assert cli("prove --rule Bd --expect k(N-k)/2N").status == 3


@pytest.mark.parametrize("rule", ["imitation", "pairwise"])
def test_another_local_rule_has_a_slope_of_its_own(rule):
    papers = sdb.prove(rule=rule)
    assert papers.verdict == "refuted"
    assert sdb.prove(papers.slope, rule=rule)
    formula, naive = parse(papers.slope, "Nkg"), Naive(6, ring_weights(6), rule, 1, order=1)
    for mutants in naive.states:
        groups = sum((v + 1) % 6 not in mutants for v in mutants)
        assert str(formula(N=6, k=len(mutants), g=groups)) == str(naive.psi[mutants][1])


def test_a_formula_too_large_to_evaluate_is_neither_proved_nor_refuted():
    assert sdb.prove(f"{STATED} + 0(10^9999 N^3)").verdict == "undecided"
