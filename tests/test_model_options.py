"""Rules, fitness, moments and ranges, as a user gives them."""

import json
import warnings
from fractions import Fraction

import networkx as nx
import pytest

import symbolic_db as sdb
from symbolic_db.process import rules


def exact(done):
    return [entry["exact"] for entry in done.results]


def test_the_fields_spelling_keeps_its_meaning_and_warns(cli):
    line = "value star:6 --r 2 --format json --rule Db"
    assert exact(done := cli(line)) == ["55/216"]
    assert "--selection death" in done.err
    for selection, value in (("birth", "55/216"), ("death", "54880/169917")):
        assert exact(done := cli(line, "--selection", selection)) == [value]
        assert done.err == ""
    with pytest.warns(UserWarning, match="selection on birth"):
        sdb.Model(sdb.ring(4), "bD")
    with warnings.catch_warnings(action="error"):
        assert [sdb.Model(sdb.ring(4), x).rule for x in ("db", "BD", "Link")] == [
            "dB",
            "Bd",
            "link",
        ]


def test_a_new_rule_is_one_definition(monkeypatch):
    def neutral_death(graph):
        """Fitness plays no part, as each draw has one entry."""
        for u, v, w in graph.arcs():
            yield rules.Draw(rules.ratio(w, graph.size * graph.in_weight[v]), [(u, v, 1)])

    monkeypatch.setitem(rules.DEFINITIONS, ("voter", "birth"), neutral_death)
    monkeypatch.setattr(rules, "NAMES", (*rules.NAMES, "voter"))
    psi = sdb.Model(sdb.star(5), "voter").fixation_probability([0])
    assert psi.formula() == psi.exact(3) == Fraction(1, 2)
    assert psi.taylor(2, method="lineages") == [Fraction(1, 2), 0, 0]
    with pytest.raises(sdb.InputError, match="no reading"):
        psi.simulate(2)


def test_a_table_of_sites(cli, tmp_path):
    (graph := tmp_path / "paw.txt").write_text("0 1\n1 2\n0 2\n2 3\n")
    (table := tmp_path / "sites.csv").write_text("vertex,mutant\n0,3r\n")
    done = cli("value --rule Bd --r 1 --format json", graph, "--sites", table)
    assert exact(done) == ["4726175177/13088739926"]
    assert json.loads(done.out)["question"]["fitness"]["sites"] == [[0, "3*r", "1"]]


def test_a_game_on_the_command_line(cli):
    for game in ("--donation 5,1", "--game 4,-1,5,0", "--game 4,-1,5,0 --interaction ring:6"):
        done = cli(f"value ring:6 {game} --delta 1/10 --format json")
        assert exact(done) == ["428170746384/2485586800181"]
    [entry] = cli("taylor ring:6 --game -1,-1,0,0 --order 1 --format json").results
    assert (entry["at"], entry["coefficients"]) == ("0", ["1/6", "-1/3"])


@pytest.mark.parametrize(
    ("given", "points"),
    [
        ("2,1/2 --r 2", "2 1/2"),
        ("1..3", "1 2 3"),
        ("0.5..1.1:0.25,7", "1/2 3/4 1 7"),
        ("1.0..2.0", "1 11/10 6/5 13/10 7/5 3/2 8/5 17/10 9/5 19/10 2"),
    ],
)
def test_lists_and_ranges_of_r(cli, given, points):
    assert [
        x["r"] for x in cli(f"value ring:4 --format json --r {given}").results
    ] == points.split()


def test_each_vertex_comes_from_one_solve(cli, monkeypatch):
    from symbolic_db.solvers.chain_series import ChainSeries

    solves, make = [], ChainSeries.__init__
    monkeypatch.setattr(ChainSeries, "__init__", lambda *x: solves.append(make(*x)))
    found = cli("value path:6 --each-vertex --r 2 --format json").results
    assert len(solves) == 1
    model = sdb.Model(sdb.path(6))
    expected = [(v, str(model.fixation_probability([v]).exact(2))) for v in range(6)]
    assert [(x["vertex"], x["exact"]) for x in found] == expected
    assert list(sdb.Model(nx.DiGraph([(0, 1), (1, 2)])).each_vertex("time")) == [0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("value ring:6 --r 2 --rule link --selection death", "not for link"),
        ("value ring:6 --r 2 --selection life", "birth or on death"),
        ("value ring:6 --donation 5,1 --delta 1", "-1/5 < delta < 1"),
        ("value ring:6 --donation 5,1 --delta -0.2", "-1/5 < delta < 1"),
        ("value ring:6 --donation 5,1 --r 2", "--delta"),
        ("value ring:6 --delta 0.1", "--game"),
        ("value ring:6 --donation 5,1", "--delta is required"),
        ("value ring:6 --r 2 --payoff total", "belongs to a game"),
        ("value ring:6 --game 1,2,3 --delta 0.1", "4 payoffs"),
        ("value ring:6 --donation b,1 --delta 0.1", "--symbols"),
        ("value ring:6 --donation 5,1 --interaction ring:7 --delta 0.1", "the graph lacks"),
        ("formula ring:6 --donation 5,1 --form exponential", "certified digits"),
        ("simulate ring:6 --rule mix:p --r 2", "none for p"),
        ("value ring:6 --r 2 --variance", "--quantity time"),
        ("value ring:6 --r 3..1", "rises"),
        ("value ring:6 --r 1..2:1e-9", "limit"),
        ("value ring:6 --r 0..2", "positive"),
    ],
)
def test_bad_options_are_named(cli, line, message):
    done = cli(line)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize(
    ("fitness", "message"),
    [
        (lambda: sdb.sites({0: 0}), "must be positive"),
        (lambda: sdb.sites(resident={1: "-r"}), "must be positive"),
        (lambda: sdb.sites({0: "-(r - 1)^2"}), "must be positive"),
        (lambda: sdb.sites({9: 2}), "no vertex 9"),
        (lambda: sdb.sites({0: "r - 3", 1: "1 - r"}), "no r at which"),
        (lambda: sdb.sites({0: "2 - r"}), "0 < r < 2"),
        (lambda: sdb.sites({0: "(r - 2)^2"}), "not positive"),
        (lambda: sdb.sites({0: "1/(r - 2)^2"}), "divides by zero"),
        (lambda: sdb.sites([1, 2]), "dict"),
        (lambda: sdb.game([1, 2, 3, 4]), "matrix"),
        (lambda: sdb.donation(5, 1, "sum"), "average or the total"),
        (lambda: 2, "not a kind of fitness"),
    ],
)
def test_bad_fitness_is_named(fitness, message):
    with pytest.raises(sdb.InputError, match=message):
        sdb.Model(sdb.ring(4), fitness=fitness()).fixation_probability().exact(2)


def test_the_rings_closed_form_still_takes_the_options_of_a_formula(cli):
    done = cli("formula ring:N --method modular")
    assert (done.status, done.out) == (0, cli("formula ring:N").out)
    assert "--method has no effect" in done.err
