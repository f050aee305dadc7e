"""The critical benefit-to-cost ratio, and the structure coefficient."""

import json
from fractions import Fraction

import networkx as nx
import pytest
from flint import fmpq
from naive import Naive, by_game
from support import EVERY_RULE, random_digraph, weights_of

import symbolic_db as sdb
from symbolic_db.algebra.balls import Ball
from symbolic_db.selection import cooperation

PAW = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3)])
METHODS = "dense", "lineages", "digits"


@pytest.fixture(params=METHODS)
def digits(request, monkeypatch):
    """Send small graphs down each path, and return the digits to ask for."""
    if request.param == "lineages":
        monkeypatch.setattr(cooperation, "_MOST_VERTICES_FOR_DENSE", 0)
    monkeypatch.setattr(cooperation, "_FEW_PAIRS", 0)
    return 12 if request.param == "digits" else None


def agrees(found, expected):
    return expected in found if isinstance(found, sdb.Enclosure) else found == expected


@pytest.mark.parametrize("payoff", ["average", "total"])
@pytest.mark.parametrize("rule", EVERY_RULE)
def test_against_the_naive_solver(rule, payoff, digits):
    seed = 2 * list(EVERY_RULE).index(rule) + (payoff == "total")
    graph, (name, selection, share) = random_digraph(400 + seed, 4), EVERY_RULE[rule]
    graph.add_edge(len(graph) - 1, 0)
    played = nx.path_graph(len(graph)) if seed % 5 == 0 else None
    start = ["uniform", "temperature", range(len(graph) - 1)][seed % 3]

    def slope(matrix):
        fitness = by_game(matrix, payoff, interaction=played and weights_of(played))
        naive = Naive(len(graph), weights_of(graph), share, 0, 1, selection, fitness)
        return naive.answer("probability", start)[1]

    arguments, keywords = (graph, name, start, payoff, digits), {"selection": selection}
    found = sdb.critical_ratio(*arguments, **keywords, interaction=played)
    benefit, cost = slope([[1, 0], [1, 0]]), -slope([[-1, -1], [0, 0]])
    if benefit:
        assert agrees(found.ratio, cost / benefit)
        assert found.favoured == ("above" if benefit > 0 else "below")
    else:
        assert (found.ratio, found.favoured) == (None, "always" if cost < 0 else "never")
    of_a = slope([[1, 0], [0, 0]]) - slope([[0, 0], [0, 1]])
    of_b = slope([[0, 1], [0, 0]]) - slope([[0, 0], [1, 0]])
    if of_b > 0:
        sigma = sdb.structure_coefficient(*arguments, **keywords, interaction=played)
        assert agrees(sigma, of_a / of_b)
    else:
        with pytest.raises(sdb.InputError, match="no structure coefficient"):
            sdb.structure_coefficient(*arguments, **keywords, interaction=played)


def test_reference_values():
    rules = "dB", "Bd", "imitation", "pairwise"
    average, total = (
        " ".join(str(sdb.critical_ratio(PAW, rule, payoff=payoff)) for rule in rules)
        for payoff in ("average", "total")
    )
    assert average == "-3828/563 -1802/687 -8259/2450 -527/208"
    assert total == "-641/114 -3987/1088 -29259/7433 -1196/381"
    assert sdb.critical_ratio(sdb.wheel(7)) == Fraction(-249, 8)
    assert [sdb.critical_ratio(sdb.ring(7), start=sdb.pair(d)) for d in (0, 1)] == [
        3,
        Fraction(16, 5),
    ]
    assert f"{sdb.critical_ratio(nx.karate_club_graph(), weight=None):.12f}" == "7.767862111650"


@pytest.mark.parametrize("n", [9, 31])
def test_known_formulas_in_n(n):
    ring, star = sdb.ring(n), sdb.star(n)
    assert sdb.critical_ratio(ring) == Fraction(2 * (n - 2), n - 4)
    assert sdb.critical_ratio(ring, "imitation") == 4 + Fraction(18, n - 6)
    assert sdb.critical_ratio(ring, "pairwise") == sdb.critical_ratio(sdb.complete(n)) == 1 - n
    assert sdb.critical_ratio(sdb.fan(n)) == Fraction(24 * n - 14, 3 * n - 8)
    assert sdb.structure_coefficient(ring) == Fraction(3 * n - 8, n)
    assert sdb.structure_coefficient(star) == 1
    total = Fraction(n**3 - 4 * n**2 + 8 * n - 8, n**3 - 2 * n**2 + 8)
    assert sdb.structure_coefficient(star, "Bd", payoff="total") == total


def test_an_infinite_ratio_is_never_a_large_number(cli, monkeypatch):
    for more in ("", "--digits 8"):
        [entry] = cli(f"critical star:40 --format json {more}").results
        assert (entry["ratio"], entry["favoured"]) == (None, "never")
    assert "no finite ratio" in cli("critical star:6").out
    monkeypatch.setattr(cooperation._Slopes, "_has_few_pairs", lambda self, most: False)
    done = cli("critical star:40 --digits 8")
    assert done.status == 3
    assert "may be infinite" in done.out


def test_a_benefit_that_may_be_zero_decides_nothing():
    one, small = Ball.exact(1), Ball.around(fmpq(1, 10**30), fmpq(1, 10**29))
    assert cooperation.judge(small, one) == cooperation.judge(one * 0, small) == (None, "undecided")
    assert [cooperation.judge(one * 0, one * c)[1] for c in (-1, 0, 1)] == [
        "always",
        *["never"] * 2,
    ]
    assert [cooperation.judge(one * b, one)[1] for b in (-1, 1)] == ["below", "above"]


def test_a_ratio_acts_as_its_number():
    near, far = (sdb.critical_ratio(sdb.ring(7), start=sdb.pair(d)) for d in (0, 1))
    assert near < far <= 4
    assert (far - near, float(far), f"{far:.2f}") == (Fraction(1, 5), 3.2, "3.20")
    assert sdb.check(near, "<", far)
    assert sdb.guess(lambda n: sdb.critical_ratio(sdb.ring(n))).formula == "2*(N - 2)/(N - 4)"
    with pytest.raises(sdb.InputError, match="no finite ratio"):
        sdb.critical_ratio(sdb.star(5)) + 1


def test_many_graphs_with_a_checkpoint(cli, tmp_path, monkeypatch):
    graphs = [nx.cycle_graph(7), nx.star_graph(4), nx.empty_graph(3), PAW]
    (path := tmp_path / "some.g6").write_bytes(b"".join(map(nx.to_graph6_bytes, graphs)))
    line = "critical --jobs 1 --format json --checkpoint", tmp_path / "done", path
    first = cli(*line)
    assert first.status == 2
    assert [x.get("ratio") for x in first.results] == ["10/3", None, None, "-3828/563"]
    assert "disconnected" in first.results[2]["error"]
    assert sdb.critical_ratios(graphs)[::3] == [Fraction(10, 3), Fraction(-3828, 563)]
    monkeypatch.setattr(cooperation, "small_slopes", pytest.fail)
    assert cli(*line).results == first.results
    assert "another question" in cli(*line, "--payoff", "total").err


@pytest.mark.parametrize("more", ["", "--digits 6", "star:4 --each-vertex", "--distance all"])
def test_every_format_and_loading(cli, tmp_path, more):
    line, saved = f"critical ring:7 {more}", tmp_path / "ratios.json"
    assert cli(line, "-o", saved).status == 0
    assert json.loads(saved.read_text())["format"] == 2
    for format in ("text", "latex", "csv", "python", "mathematica", "json"):
        assert sdb.render(sdb.load(saved), format) == cli(line, "--format", format).out


def test_a_large_exact_ratio_is_refused_and_digits_are_not():
    graph = nx.barabasi_albert_graph(400, 3, seed=1)
    with pytest.raises(sdb.LimitError, match="digits=8"):
        sdb.critical_ratio(graph)
    ratio, sigma = sdb.critical_ratio(graph, digits=8), sdb.structure_coefficient(graph, digits=8)
    assert sigma.overlaps((ratio + 1) / (ratio - 1))
