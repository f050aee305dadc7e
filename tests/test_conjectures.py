"""Verdicts, guesses, closed forms and the classes. Each must be able to say no."""

from collections import Counter
from fractions import Fraction as F

import networkx as nx
import pytest
import sympy
from naive import Naive, ring_weights
from support import QUANTITIES, ring_question

import symbolic_db as sdb
from symbolic_db.conjectures.ring_claims import CLAIMS

r, N = sdb.RationalFunction([0, 1]), sympy.Symbol("N")


@pytest.mark.parametrize("claim", CLAIMS)
def test_the_papers_claims_hold(claim):
    report = sdb.verify(claim, range(6, 13), jobs=1)
    assert report and [result.size for result in report.results] == list(range(6, 13))
    assert "not all N" in repr(report)


@pytest.mark.parametrize("claim", sorted(set(CLAIMS) - {"neutral"}))
def test_each_claim_is_computed_from_the_model(claim, monkeypatch):
    """With the distances in reverse order, every claim that tells them apart must fail."""
    monkeypatch.setattr("symbolic_db.conjectures.ring_claims.pair", lambda d: sdb.pair(3 - d))
    assert sdb.verify(claim, [8]).verdict == "refuted"


def test_the_chain_confirms_the_slope():
    report = sdb.verify("slope", range(3, 15), method="chain", jobs=1)
    assert {(result.verdict, result.method) for result in report.results} == {("proved", "chain")}


def test_a_wrong_slope_has_an_exact_counterexample(cli):
    outcome = cli("verify slope --sizes 6..7 --format json --expect", "(2N−5−d)/2N")
    assert outcome.status == 1
    assert "(2*N - 5 - d)/(2*N)" in outcome.out
    example = {"size": 6, "start": "distance 2", "r": "1", "left": "1/2", "right": "5/12"}
    assert example.items() <= outcome.results[0]["counterexample"].items()


def test_a_users_claim_for_all_r():
    def adjacent_is_better(size):
        """Adjacent mutants always do better."""
        return sdb.check(ring_question(size, 0), ">=", ring_question(size, 1))

    report = sdb.verify(adjacent_is_better, [6])
    example = report.counterexample
    assert report.statement == "Adjacent mutants always do better."
    assert (example.size, example.start) == (6, "distance 0 against distance 1")
    assert ring_question(6, 0).exact(example.r) == example.left < example.right
    assert ring_question(6, 1).exact(example.r) == example.right


def test_strictness_at_touching_points():
    assert sdb.check((r - 2) ** 2, ">=", 0)
    assert sdb.check((r - 2) ** 2, ">", 0).counterexample.r == 2
    assert sdb.check((r - 2) ** 2, ">", 0, on=(2, None))
    low, high = sdb.check((r**2 - 2) ** 2, ">", 0).counterexample.r
    assert low**2 < 2 < high**2
    assert sdb.check(r / (r + 1), "==", 1 - 1 / (r + 1))
    assert not sdb.check(r, "<", r)
    assert sdb.check(1 / (r - 2), "<", 1 / (2 * r - 4), on=(0, 2))
    with pytest.raises(sdb.InputError, match="pole"):
        sdb.check(1 / (r - 2), "<", 9)


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        (lambda n: 1 / 0, "ZeroDivisionError"),
        (lambda n: None, "must give a check"),
        (lambda n: "yes", "must give a check"),
        (lambda n: [], "no comparison"),
        (lambda n: [True, F(1, 2)], "must give a check"),
        (lambda n: sdb.check(F(1, 3), "==", 1 / 3), "rounded float"),
        (lambda n: ring_question(1000, 1).formula() == 0, "limit"),
    ],
)
def test_an_error_is_undecided(claim, reason):
    report = sdb.verify(claim, [6])
    assert not report and report.verdict == "undecided"
    assert reason in report.results[0].reason


def test_plain_truth_values_and_empty_ranges():
    assert [x.verdict for x in sdb.verify(lambda n: n < 7, [6, 7]).results] == ["proved", "refuted"]
    with pytest.raises(sdb.InputError, match="empty"):
        sdb.verify(lambda n: True, range(9, 6))


def test_a_size_over_the_limit_is_undecided(cli):
    outcome = cli("verify spread --sizes 6,500 --format json")
    assert (outcome.status, [x["verdict"] for x in outcome.results]) == (3, ["proved", "undecided"])


@pytest.mark.parametrize(
    ("line", "formula"),
    [
        ("ring --distance 1 --derivative 1", (N - 3) / N),
        ("ring --distance 0 --derivative 2", (2 * N**3 - 21 * N**2 + 46 * N - 12) / (6 * N**2)),
        ("ring --distance 1 --derivative 2", None),
        ("complete --rule Bd --coefficient 1", (N - 1) / (2 * N)),
        ("star --derivative 0", 1 / N),
    ],
)
def test_guesses(cli, line, formula):
    outcome = cli(f"guess {line} --format json")
    found = outcome.results[0]["formula"]
    assert outcome.status == 0
    assert found is formula or sympy.cancel(sympy.sympify(found, {"N": N}) - formula) == 0


def test_a_guess_must_hold_on_sizes_outside_the_fit():
    assert sdb.guess(lambda n: F(1, n) + (n == 26)).formula is None
    assert sdb.guess(lambda n: 2**n).formula is None
    assert "conjecture" in repr(sdb.guess(lambda n: F(1, n)))


@pytest.mark.parametrize("quantity", QUANTITIES)
@pytest.mark.parametrize(("rule", "share"), [("dB", 0), ("Bd", 1)])
def test_closed_forms_agree_with_the_naive_solver(quantity, rule, share):
    for mutants in (1, 2, 4):
        form = sdb.closed_form(mutants, quantity, rule)
        for size in range(form.least, 7):
            expected = Naive(size, ring_weights(size), share, 3).answer(quantity, range(mutants))
            assert [form.sympy().subs({N: size, sympy.Symbol("r"): 3})] == expected


@pytest.mark.parametrize(
    ("size", "counts"),
    [(6, (5, 100, 1, 6, 0)), (7, (4, 791, 3, 52, 3))],
)
def test_the_census_of_small_graphs(size, counts):
    graphs = [g for g in nx.graph_atlas_g() if len(g) == size and nx.is_connected(g)]
    found = Counter(result.kind for result in sdb.census(graphs))
    kinds = "isothermal", "amplifier", "suppressor", "suppressor-amplifier", "amplifier-suppressor"
    assert found == Counter(dict(zip(kinds, counts, strict=True)))


def test_crossings_are_bounded_exactly():
    graphs = (g for g in nx.graph_atlas_g() if len(g) == 6 and nx.is_connected(g))
    graph, result = next((g, x) for g in graphs if (x := sdb.classify(g)).crossings)
    [(low, high)], question = result.crossings, sdb.Model(graph, "Bd").fixation_probability()
    excess = [question.exact(x) - (1 - 1 / x) / (1 - x**-6) for x in (low, high)]
    assert result.kind == "suppressor-amplifier"
    assert excess[0] < 0 < excess[1] and high - low < 1e-8
    assert sdb.classify(nx.from_graph6_bytes(b"E]yw")).kind == "suppressor"
    assert sdb.classify(sdb.star(6), "dB").kind == "suppressor"


def test_one_bad_graph_does_not_lose_the_rest(cli, tmp_path):
    (path := tmp_path / "some.g6").write_text("Cx\nC!\nC?\n\nCF\n")
    outcome = cli("classify --format json", path)
    assert outcome.status == 2
    assert [x["class"] for x in outcome.results] == ["amplifier", None, None, "amplifier"]
    assert "line 2" in outcome.err and "line 3: The graph is disconnected" in outcome.err
    outcome = cli("value --r 2 --format json", path)
    assert (outcome.status, [x["graph"] for x in outcome.results]) == (2, ["Cx", "CF"])
