"""What a figure shows: its curves, its names and its colours."""

from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.figure import Figure
from support import ring_question

import symbolic_db as sdb


@pytest.fixture
def ax():
    return Figure().subplots()


def legend(ax):
    return [text.get_text().strip() for text in ax.get_legend().get_texts()]


def test_a_formula_is_drawn_with_a_gap_at_its_pole(ax):
    sdb.plot(sdb.RationalFunction([1], [-2, 0, 1]), (-1, 3), ax=ax)
    x, y = map(np.array, ax.get_lines()[0].get_data())
    assert x[np.isnan(y)] == pytest.approx([2**0.5], abs=0.02)
    assert y[[0, -1]] == pytest.approx([-1, 1 / 7]) and ax.get_legend() is None


def test_questions_and_formulas_share_a_plot_and_take_labels(ax):
    psi = ring_question(6, 0)
    sdb.plot([psi, psi.formula()], labels=["_model", "$formula"], ax=ax)
    first, second = ax.get_lines()
    assert list(first.get_ydata()) == list(second.get_ydata())
    assert legend(ax) == ["_model", "$formula"]
    assert legend(sdb.plot({"mine": psi}, ax=Figure().subplots())) == ["mine"]


def test_a_legend_tells_unnamed_graphs_apart(ax):
    graphs = [nx.path_graph(4), nx.star_graph(3), nx.cycle_graph(4)]
    sdb.plot([sdb.Model(graph).fixation_probability() for graph in graphs], ax=ax)
    for name, graph in zip(legend(ax), graphs, strict=True):
        assert nx.is_isomorphic(nx.from_graph6_bytes(name.encode()), graph)


def test_loaded_formulas_keep_their_names(ax, cli, tmp_path):
    cli("formula ring:6 --distance 0,1 --quantity time -o", tmp_path / "tau.json")
    sdb.plot(sdb.load(tmp_path / "tau.json"), ax=ax)
    assert legend(ax) == ["d = 0", "d = 1"] and "fixation time" in ax.get_ylabel()


@pytest.mark.parametrize(
    ("given", "options", "words"),
    [
        (sdb.RationalFunction([1]), {"runs": 10}, "need a question"),
        (sdb.RationalFunction([1]), {"labels": ["a", "b"]}, "one label for each"),
        (sdb.RationalFunction([1]), {"r": (2, 1)}, "low end"),
        (ring_question(4, 0), {"r": (0, 1)}, "positive"),
        (F(1, 2), {}, "questions, or formulas"),
        ([], {}, "one or more"),
    ],
)
def test_a_bad_plot_is_refused(ax, given, options, words):
    with pytest.raises(sdb.InputError, match=words):
        sdb.plot(given, ax=ax, **options)


def test_values_colour_their_vertices_beside_a_scale(ax):
    sdb.draw(nx.path_graph("abcd"), {"c": F(1, 4), "a": 0.75, "b": F(1, 2)}, ax=ax, scale="mine")
    viridis = colormaps["viridis"]
    wanted = [viridis(1.0), viridis(0.5), viridis(0.0), (1, 1, 1, 1)]
    assert np.allclose(ax.collections[-1].get_facecolors(), wanted)
    scale = ax.figure.axes[-1]
    assert scale.get_ylim() == (0.25, 0.75) and scale.get_ylabel() == "mine"
    colours = {text.get_text(): text.get_color() for text in ax.texts}
    assert (colours["a"], colours["c"]) == ("black", "white")


@pytest.mark.parametrize(
    ("values", "words"),
    [({9: 1}, "no vertex 9"), ({0: None}, "finite number"), ({0: np.nan}, "finite"), ({}, "least")],
)
def test_bad_values_are_refused(ax, values, words):
    with pytest.raises(sdb.InputError, match=words):
        sdb.draw(sdb.ring(4), values, ax=ax)


def test_a_game_is_drawn_in_delta_within_its_valid_range(ax):
    psi = sdb.Model(sdb.ring(5), fitness=sdb.donation(5, 2)).fixation_probability()
    sdb.plot([psi, psi.formula()], ax=ax)
    x, y = ax.get_lines()[0].get_data()
    assert psi.domain[1] == F(1, 2) and (x[0], x[-1]) == (0, 0.49) and r"\delta" in ax.get_xlabel()
    assert y[-1] == pytest.approx(float(psi.exact("0.49")))
    with pytest.raises(sdb.InputError, match="valid range"):
        sdb.plot(psi, delta=(0, 1), ax=ax)
    with pytest.raises(sdb.InputError, match="one variable"):
        sdb.plot([psi, ring_question(5, 0)], ax=ax)


def test_simulated_times_lie_beside_their_distribution(ax):
    tau = ring_question(5, 0, "time")
    sdb.plot_cdf(tau, 2, runs=4000, ax=ax)
    curve, dots = ax.get_lines()
    heights = np.array(curve.get_ydata())
    assert heights[:31] == pytest.approx(list(map(float, tau.cdf(2, 30))), rel=1e-5)
    assert heights[-1] > 0.99
    assert dots.get_ydata() == pytest.approx(heights[dots.get_xdata().astype(int)], abs=0.04)
    own = sdb.plot_cdf(tau.cdf(2, 4), samples=[1, 3, 3, 9], ax=Figure().subplots())
    assert list(own.get_lines()[1].get_ydata()) == [0, 0.25, 0.25, 0.75, 0.75]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--cdf --r 2 --runs 50 --distance 0,1 --label a --label b", ""),
        ("--each-vertex --r 2 --quantity time", ""),
        ("--each-vertex --r 1..2", ""),
        ("--donation 3,1 --form exponential --variance --quantity time", ""),
        ("--donation 3,1 --chain --distance 0", ""),
        ("--chain --r 2", "does not use --r"),
        ("--cdf", "needs one value of r"),
        ("--each-vertex --donation 3,1", "needs one value of delta"),
        ("--cdf --r 2 --quantity probability", "belongs to a time"),
    ],
)
def test_the_command_draws_or_says_why_not(cli, tmp_path, options, words):
    outcome = cli(f"plot ring:4 {options} -o", tmp_path / "a.svg")
    assert words in outcome.err
    assert (tmp_path / "a.svg").exists() == (outcome.status == 0) == ("use" in words or not words)
