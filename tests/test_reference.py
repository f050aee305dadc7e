"""Values from the paper, its authors' published output, and other programs."""

from fractions import Fraction as F

import networkx as nx
import pytest
from support import ring_question, shuffled

import symbolic_db as sdb

r = sdb.RationalFunction([0, 1])


def near(value, printed):
    """Whether a value rounds to a printed decimal."""
    mantissa, _, exponent = printed.partition("e")
    unit = F(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    return abs(value - F(printed)) <= unit / 2


def test_the_papers_formulas():
    quartic = sdb.RationalFunction([3, 2, 2, 2, 3])
    both = quartic * sdb.RationalFunction([45, 210, 322, 210, 45])
    psi = sdb.formulas([ring_question(6, d) for d in range(3)])
    assert psi[0] == r**3 * (1 + 3 * r) / quartic
    assert psi[1] == r**2 * sdb.RationalFunction([28, 167, 475, 920, 1036, 585, 117]) / both
    assert psi[2] == r**2 * sdb.RationalFunction([39, 179, 456, 896, 1041, 597, 120]) / both
    top = 3 * sdb.RationalFunction([11, 75, 132, 140, 109, 45])
    assert ring_question(6, 0, "time").formula() == top / (1 + 3 * r) / quartic


@pytest.mark.parametrize(
    ("distance", "quantity", "series"),
    [
        (0, "probability", "1/3 7/12 -5/36"),
        (1, "probability", "1/3 1/2 -49/288"),
        (2, "probability", "1/3 1/2 -23/144"),
        (0, "time", "32 3/4 -763/48"),
        (1, "time", "383/13 1125/416 -85409/4992"),
        (2, "time", "739/26 711/208 -88001/4992"),
    ],
)
def test_expansions_on_a_ring_of_six(distance, quantity, series):
    assert ring_question(6, distance, quantity).taylor(2) == list(map(F, series.split()))


def test_exact_values_on_larger_rings():
    model = sdb.Model(sdb.ring(8))
    assert model.fixation_probability([0, 2]).exact(2) == F(12436098834196, 19639884225929)
    three = model.fixation_probability([0, 2, 4])
    assert three.exact(2) == three.formula()(2) == F(177302027903268574, 228745731579395063)
    top, bottom = 31942483805643061781589703040583, 13471287460766285947360586256250
    assert ring_question(25, 1).taylor(2)[2] == F(top, bottom)


def test_the_saved_times_on_a_ring_of_25(cli, tmp_path):
    path = tmp_path / "tau.json"
    assert cli("formula ring:25 --distance all --quantity time -o", path).status == 0
    taus = sdb.load(path)
    assert [label["distance"] for label in taus.labels] == list(range(12))
    assert all(
        map(near, (f("1/2") for f in taus), ["815.00004542", "797.12452875", "780.17269064"])
    )
    assert all(map(near, (f(1) for f in taus), ["2587.5000000", "2575.0242663", "2562.6455427"]))


# The paper's second derivatives. At N = 100 its last digit is off by one for d = 1, 2, 48 and 49.
TABLE = {
    6: {0: "-0.278", 1: "-0.340", 2: "-0.319"},
    25: {0: "5.1368", 1: "4.74230602", 2: "4.74983612", 3: "4.75278453", 10: "4.75613829",
         11: "4.75617415"},
    100: {0: "29.9098", 1: "29.43617653", 2: "29.43805917", 3: "29.4387966", 10: "29.43966386",
          11: "29.43968552", 12: "29.4397024", 48: "29.43979023", 49: "29.43979025"},
}  # fmt: skip
FIRST = {6: ("0.333", "0.583", "0.5"), 25: ("0.08", "0.9", "0.88"), 100: ("0.02", "0.975", "0.97")}


@pytest.mark.parametrize("size", TABLE)
def test_the_papers_table_of_derivatives(size):
    model, (value, adjacent, apart) = sdb.Model(sdb.ring(size)), FIRST[size]
    for d, second in TABLE[size].items():
        question = model.fixation_probability(sdb.pair(d))
        assert all(
            map(near, map(question.derivative, range(3)), [value, apart if d else adjacent, second])
        )


def test_certified_digits_on_a_ring_of_100():
    model = sdb.Model(sdb.ring(100))
    for quantity, fitness, values in [
        ("probability", "11/10", ["0.16997280314", "0.16624852564"]),
        ("time", "11/10", ["82920.744594", "82873.836247"]),
        ("probability", "1/10", ["4.0344827586e-98", "2.2830836140e-97"]),
    ]:
        for d, printed in enumerate(values):
            assert near(model.question(quantity, sdb.pair(d)).enclose(fitness, 14).centre, printed)
    # The chain confirms the lineages where they differ from the paper, by a central difference.
    step = F(1, 10**12)
    questions = {d: model.fixation_probability(sdb.pair(d)) for d in (1, 2, 48, 49)}
    for d, question in questions.items():
        sides = sum(question.enclose(1 + h, 40).centre for h in (step, -step))
        assert near((sides - F(4, 100)) / step**2, TABLE[100][d])


def test_digits_below_what_a_double_holds():
    question = ring_question(60, 1)
    ball = question.enclose("1/10000000", 15)
    assert float(ball) == 0 < ball.low
    assert ball.radius < ball.value / 10**15
    assert ring_question(60, 0).exact("1e-7") in ring_question(60, 0).enclose("1e-7", 15)


def uniform(graph, rule):
    return sdb.Model(graph, rule).fixation_probability().formula()


def test_closed_forms_of_the_families_from_shuffled_edges():
    n, leaves = 100, 99
    star = shuffled(nx.star_graph(leaves), 1)[0]
    assert uniform(star, "dB") == ((n - 1) * r + 1) / (n * (r + 1)) * (
        F(1, n) + r / (n + 2 * r - 2)
    )
    q, kappa = (leaves + r) / (r * (leaves * r + 1)), (leaves * r + 1) / (r * (leaves + r))
    assert uniform(star, "Bd") == (leaves * (1 - q) + 1 - kappa) / (1 - kappa * q**leaves) / n
    n = 200
    complete = shuffled(nx.complete_graph(n), 2)[0]
    assert uniform(complete, "dB") == F(n - 1, n) * (1 - 1 / r) / (1 - r ** (1 - n))
    assert uniform(shuffled(nx.complete_bipartite_graph(10, 12), 3)[0], "dB") == uniform(
        sdb.bipartite(10, 12), "dB"
    )
    n = 30
    ring = shuffled(nx.cycle_graph(n), 4)[0]
    assert uniform(ring, "dB") == 2 * (r - 1) / (3 * r - 1 + r ** (3 - n) - 3 * r ** (2 - n))


@pytest.mark.parametrize(
    "graph", [nx.petersen_graph(), nx.hypercube_graph(3), nx.frucht_graph().subgraph([0, 1, 7])]
)
def test_regular_graphs_are_isothermal(graph):
    assert uniform(graph, "Bd") == (1 - 1 / r) / (1 - r ** -len(graph))


def test_small_graphs():
    path = sdb.Model(sdb.path(4), "Bd")
    bottom = 2 * (r + 1) * (2 * r**2 - r + 2) * (2 * r**2 + 5 * r + 6)
    assert path.fixation_probability().formula() == r**3 * (8 * r**2 + 16 * r + 15) / bottom
    assert path.absorption_time().exact(1) == 12
    assert path.fixation_time().exact(1) == F(284, 13)
    assert path.fixation_time(average="plain").exact(1) == F(836, 39)
    complete = sdb.Model(sdb.complete(4), "Bd")
    answers = [complete.question(q).exact(2) for q in ("probability", "absorption-time", "time")]
    assert answers == [F(8, 15), 6, F(83, 10)]
    assert sdb.Model(nx.diamond_graph()).fixation_probability().derivative() == F(83, 360)


def test_slopes_on_graphs_too_large_for_a_chain():
    karate = sdb.Model(nx.karate_club_graph(), weight=None).fixation_probability()
    assert karate.taylor_method(1) == "lineages"
    assert near(karate.derivative(), "0.25531005073")


def test_a_narrow_window_of_amplification_under_death_birth():
    graph = sdb.Model(nx.from_graph6_bytes(b"J?ouPjI[@i?")).fixation_probability()
    complete = uniform(sdb.complete(11), "dB")
    assert graph.derivative() == F(99245211266, 242579025123) > complete.diff()(1) == F(9, 22)
    assert graph.enclose("1.0007").low > complete("1.0007")
    assert graph.enclose("1.0009").high < complete("1.0009")
