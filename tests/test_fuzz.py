"""Our parsers give a result or our own error, whatever they are given."""

import json
import random
from contextlib import suppress
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT
from test_graph_files import PAWS
from test_graph_formats import FILES
from test_site_tables import GRAPH

import symbolic_db as sdb
from symbolic_db.algebra.expression import parse
from symbolic_db.algebra.rational import to_exact
from symbolic_db.formats.saving import FORMATS
from symbolic_db.readers.graph6 import decode_graph6
from symbolic_db.readers.layouts import NAMES
from symbolic_db.readers.sites import read_sites

ROUNDS = 40
SAVED = [path.read_text() for path in sorted((ROOT / "tests/data/format1").iterdir())]
MARKUP = ["\n".join(write(nx.path_graph(3))) for write in (nx.generate_gml, nx.generate_graphml)]


def pieces(*parts):
    return st.lists(st.sampled_from(parts) | st.characters(), max_size=25).map("".join)


@st.composite
def mutated(draw, samples):
    text = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        new = draw(
            st.sampled_from(["", *'\n ,;\t"#(){}[]<&:~-.0', "1e999999", "nan"])
            | st.text(max_size=2)
        )
        text = text[:at] + new + text[at + draw(st.integers(0, 6)) :]
    return text


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "file"


@settings(max_examples=400)
@given(pieces(*"0123456789./eE-+ −", "inf"))
def test_numbers(text):
    with suppress(sdb.Error):
        found = to_exact(text)
        top, _, bottom = text.replace("−", "-").partition("/")
        assert Fraction(str(found)) == Fraction(top) / Fraction(bottom or 1)


@settings(max_examples=400)
@given(
    pieces(*"Nd0129()+-*/^{}²−. ", "**", r"\frac") | mutated(["(2N−6)/2N", "N^2/(d+1)(N-1) - 3"])
)
def test_formulas(text):
    with suppress(sdb.Error):
        expression = parse(text, "Nd")
        value = expression(N=7, d=2)
        assert parse(str(expression), "Nd")(N=7, d=2) == value
        assert parse(expression.latex(), "Nd")(N=7, d=2) == value


@settings(max_examples=1200)
@given(
    content=st.binary(max_size=30)
    | (mutated([*PAWS.values(), *MARKUP]) | pieces(*'01ab \n,;"')).map(
        lambda text: text.encode(errors="replace")
    ),
    layout=st.sampled_from([None, None, None, "edges", "matrix"]),
    header=st.sampled_from([None, None, True, False]),
)
def test_graph_files(path, content, layout, header):
    path.write_bytes(content)
    with suppress(sdb.Error):
        graph = sdb.read_graph(path, layout=layout, header=header)
        assert graph.size > 0 and all(weight > 0 for _, _, weight in graph.edges())


OPTIONS = [
    {}, {}, {}, {"weight": None}, {"weight": 3}, {"directed": True}, {"undirected": True},
    {"columns": "2,3"}, {"sum_repeats": True}, {"symbols": "a,w"}, {"comments": False},
    {"header": True}, *({"layout": name} for name in NAMES),
]  # fmt: skip


@pytest.mark.parametrize("name", FILES)
def test_each_format(name, tmp_path):
    rng, path = random.Random(name), tmp_path / name
    for _ in range(ROUNDS):
        text = FILES[name][0]
        for _ in range(rng.randint(1, 3)):
            at, start = rng.randint(0, len(text)), rng.randint(0, len(text))
            new = rng.choice(["", *'\n ,;\t"#%*(){}[]<>:-.01', "9" * 20, text[start : start + 9]])
            text = text[:at] + new + text[at + rng.choice([0, 1, 1, 2, 6, 99]) :]
        path.write_text(text)
        with suppress(sdb.Error):
            graph = sdb.read_graph(path, **rng.choice(OPTIONS[: rng.choice([12, None])]))
            assert graph.size > 0 and all(weight != 0 for _, _, weight in graph.edges())


@given(mutated(["vertex;mutant;resident\n0;1,5r;\npond;3;1/2\n", "mutant\n0 2\n(2, 3) r\n"]))
def test_site_tables(path, text):
    path.write_bytes(text.encode(errors="replace"))
    with suppress(sdb.Error):
        assert all(table.keys() <= set(GRAPH.labels) for table in read_sites(path, GRAPH))


@given(st.integers(1, 70), st.integers(0, 99))
def test_graph6_agrees_with_networkx(size, seed):
    graph = nx.gnp_random_graph(size, 0.3, seed)
    ours = decode_graph6(nx.to_graph6_bytes(graph).decode().strip())
    assert nx.utils.edges_equal(ours.to_networkx().edges, graph.edges) and ours.size == size


@st.composite
def with_one_value_replaced(draw):
    whole = node = json.loads(draw(st.sampled_from(SAVED)))
    key = draw(st.sampled_from(["results"] * 5 + list(node)))
    while node[key] and isinstance(node[key], dict | list) and draw(st.integers(0, 9)) < 9:
        node = node[key]
        key = draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
    node[key] = draw(
        st.sampled_from([None, True, -1, 0, 10**30, 1.5, "", "0", "x", "-3/4", [], [[]], {}])
    )
    return json.dumps(whole)


@settings(max_examples=1200)
@given(text=mutated(SAVED) | with_one_value_replaced())
def test_saved_results(path, text):
    path.write_bytes(text.encode(errors="replace"))
    with suppress(sdb.Error):
        results = sdb.load(path)
        assert all(sdb.render(results, kind) for kind in FORMATS)
