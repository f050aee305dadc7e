"""The manual's table of which kinds of answer work with which models is true."""

import re

import networkx as nx
import pytest
import sympy
from support import ROOT

import symbolic_db as sdb
from symbolic_db.figures.canvas import new_figure

GRAPH = nx.path_graph(3)
MODELS = {
    "Constant": lambda: sdb.Model(GRAPH, "link"),
    "By site": lambda: sdb.Model(GRAPH, "Bd", selection="death", fitness=sdb.sites({0: "2r"})),
    "Linear game": lambda: sdb.Model(GRAPH, "imitation", fitness=sdb.donation(3, 1)),
    "Exponential game": lambda: sdb.Model(
        GRAPH, "pairwise", fitness=sdb.donation(3, 1, "total", "exponential")
    ),
    "With symbols": lambda: sdb.Model(sdb.fan(2, sympy.Symbol("w"))),
}
ANSWERS = {
    "matrix": lambda model, time, x: model.transition_matrix(),
    "formula": lambda model, time, x: time.formula(),
    "exact series": lambda model, time, x: time.taylor(1, x),
    "exact value": lambda model, time, x: time.exact(x),
    "certified series": lambda model, time, x: time.taylor(1, x, digits=5),
    "certified value": lambda model, time, x: time.enclose(x, 5),
    "exact distribution": lambda model, time, x: time.cdf(x, 3),
    "certified distribution": lambda model, time, x: time.cdf(x, 3, 5),
    "estimate": lambda model, time, x: time.simulate(x, 100),
    "plot": lambda model, time, x: sdb.plot(time, ("0.1", "0.2"), ax=new_figure(3, 3).subplots()),
}


def table():
    page = (ROOT / "docs/model.md").read_text("utf-8")
    section = re.sub(r"\[(\w+)\]\(.*?\)", r"\1", page.partition("## Kinds of answer")[2])
    lines = section.partition("\n## ")[0].splitlines()
    head, _, *rows = ([x.strip() for x in line.split("|")[1:-1]] for line in lines if "|" in line)
    return {
        (row[0], model): cell for row in rows for model, cell in zip(head[1:], row[1:], strict=True)
    }


def test_the_table_is_whole():
    assert set(table()) == {(answer, model) for answer in ANSWERS for model in MODELS}


@pytest.mark.parametrize(("answer", "name"), list(table()))
def test_each_cell(answer, name):
    model, cell = MODELS[name](), table()[answer, name]

    def ask(x):
        return ANSWERS[answer](model, model.extinction_time("temperature"), x)

    if cell != "yes":
        with pytest.raises(sdb.InputError, match=r"would work|number for w|none for w"):
            ask("1/10")
    if cell != "no":
        assert ask("1/10" if cell == "yes" else 0) is not None
