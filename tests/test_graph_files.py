"""Graph files as people save them."""

import io
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
from support import run

import symbolic_db as sdb

PAW = F(253999, 660836)  # a triangle with a tail: dB, uniform start, r = 2
PAWS = {
    "plain": "0 1\n0 2\n1 2\n2 3\n",
    "from one, with comments": "# a paw\n% more\n1 2\n\n2 3  # here\n1 3\n3 4",
    "letters": "a,b\nb,c\na,c\nc,d\n",
    "both ways": "p q\nq p\nq s\ns q\np s\ns p\ns t\nt s\n",
    "tabs and a header": "from\tto\r\nOld Mill\tFord\r\nFord\tWeir\r\nOld Mill\tWeir\r\nWeir\tSea\r\n",
    "unknown header": "giver,taker\n1,2\n2,3\n1,3\n3,4\n",
    "spreadsheet": "Ponds, 2024;;\r\n;;\r\nSource;Target;Weight\r\né;b;2,5\r\nb;c d;2,5\r\né;c d;2,5\r\nc d;e;2,5\r\n;;\r\n",
    "title with spaces": "A small network of ponds\nA B\nB C\nA C\nC D\n",
    "spaces and decimal commas": "a b 0,5\nb c 0,5\na c 0,5\nc d 0,5\n",
    "quoted": '"x, 1",y,"0,5"\ny,z,"0,5"\n"x, 1",z,"0,5"\nz,w,"0,5"\n',
    "sep line": "sep=|\na|b\nb|c\na|c\nc|d\n",
    "pandas": ",weight,source,target\n0,2.0,1.0,2.0\n1,2.0,2.0,3.0\n2,2.0,1.0,3.0\n3,2.0,3.0,4.0\n",
    "gephi": "Source,Target,Type,Id,Weight\na,b,Undirected,0,1\nb,c,Undirected,1,1\na,c,Undirected,2,1\nc,d,Undirected,3,1\n",
    "networkx": "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {'weight': 1.0, 'x': 2}\n(0, 0) (1, 1) {}\n(1, 1) (2, 1) {}\n",
    "labels like comments": "a,#1\n#1,c\na,c\nc,d\n",
    "weight zero": "0 1 1\n0 2 1\n1 2 1\n2 3 1\n0 3 0\n",
    "old mac": "0 1\r0 2\r1 2\r2 3\r",
    "matrix": "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
    "matrix with a title": "Adjacency\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "matrix with labels": ";w;x;y;z\nx;1;0;1;0\nw;0;1;1;0\ny;1;1;0;1\nz;0;0;1;\n",
    "matrix with a header": "0,1,2,3\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
    "matrix from R": '"V1" "V2" "V3" "V4"\n"1" 0 1 1 0\n"2" 1 0 1 0\n"3" 1 1 0 1\n"4" 0 0 1 0\n',
    "graph6": ">>graph6<<Cx\r\n",
    "sparse6": ":CcM\n",
}  # fmt: skip


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "graph.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return sdb.read_graph(path, **options)

    return read


def at_two(graph, start="uniform", rule="dB"):
    return sdb.Model(graph, rule).fixation_probability(start).exact(2)


@pytest.mark.parametrize("name", PAWS)
def test_every_form_gives_the_same_graph(name, read):
    assert at_two(read(PAWS[name])) == PAW


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding, read):
    assert at_two(read(PAWS["spreadsheet"].encode(encoding)), ["é"]) == at_two(
        read(PAWS["plain"]), [0]
    )


@pytest.mark.parametrize(
    "write",
    [nx.write_gml, nx.write_graphml, nx.write_edgelist, nx.write_weighted_edgelist, "savetxt"],
)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_what_networkx_and_numpy_write(write, kind, read):
    graph, file = kind(), io.BytesIO()
    graph.add_weighted_edges_from([(0, 1, 0.1), (1, 2, 1e-7), (2, 3, 3), (3, 0, 2.5), (1, 1, 1)])
    np.savetxt(file, nx.to_numpy_array(graph)) if write == "savetxt" else write(graph, file)
    directed = kind is nx.DiGraph and "edgelist" in str(write)
    assert at_two(read(file.getvalue(), directed=directed), [1]) == at_two(graph, [1])


def test_directions(read):
    text = "0 1 2\n1 0 3\n1 2 1\n2 0 1\n"
    graph = read(text, directed=True)
    assert (at_two(graph, [0]), at_two(graph, [0], "Bd")) == (F(233, 498), F(2984, 8489))
    assert at_two(read("0 2 0\n3 0 1\n1 0 0\n", layout="matrix"), [0]) == F(233, 498)
    assert {(u, v) for u, v, _ in read("&DI?AO?").edges()} == {(0, 2), (0, 4), (3, 1), (3, 4)}


def test_small_square_tables(read):
    assert at_two(read("10 2\n2 1\n"), [2]) == F(5, 9)
    assert read("0 1 1\n1 0 1\n1 1 0\n").is_ring
    assert read("1 2 5\n2 3 5\n1 3 5\n").is_ring
    assert read("0 1 2\n1 0 1\n2 1 0\n", layout="matrix").size == 3


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0 1 2\n1 0 3\n1 2 1\n2 0 1\n", "between 1 and 0 has two weights.*--directed"),
        ("0 1 2\n1 0 3\n2 3 0\n", "--layout edges or --layout matrix"),
        ("a;b;1,500\nb;c;2\n", "--decimal"),
        ("a,b,1\nb,c,-2\n", "line 2.*negative"),
        ("a,b,1\nb,c,nan\n", "line 2.*finite"),
        ("a,b,1\nb,c,\nc,d,2\n", "Line 2 has no weight"),
        ("1,2\n2,3\n3,NA\n3,4\n", "Line 3.*missing"),
        ("source,target,depth,count\na,b,2020,3\n", "--weight NAME"),
        ("0,1,1,0\n1,0,x,0\n1,1,0,1\n0,0,1,0\n", "line 2"),
        ("source,target\n", "no edges"),
        ("", "no graph"),
        ("Cx\nCF\n", "2 graphs"),
        ("~~~~~~~~", "not graph6"),
        (b"PK\3\4...", "workbook"),
        ("<graphml><graph>", "not valid GraphML"),
        ("graph [ node [ id 0 ] edge [ source 0 ] ]", "not valid GML"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(content, words, read):
    with pytest.raises(sdb.InputError, match=words):
        read(content)


def test_graphml_weights_keep_their_digits_and_defaults(read):
    text = """<graphml><key id="w" for="edge" attr.name="Weight" attr.type="double"><default>3</default>
    </key><graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/>
    <edge source="a" target="b"><data key="w">0.10000000000000000000001</data></edge>
    <edge source="b" target="c"/></graph></graphml>"""
    assert [w for _, _, w in read(text).edges()] == [F("0.10000000000000000000001"), 3]


def test_labels_with_commas_on_the_command_line(cli, tmp_path, read):
    (path := tmp_path / "tuples.edgelist").write_text(PAWS["networkx"])
    outcome = cli("value --r 2 --format json --mutants", "(0, 0),(1, 1)", path)
    assert F(outcome.results[0]["exact"]) == at_two(read(PAWS["plain"]), [0, 2])
    assert "4 vertices, 4 edges, unweighted, undirected" in outcome.err


def test_standard_input():
    done = run("classify", "-", "--format", "csv", input="Cx\nC~\n")
    assert [line.split(",")[2] for line in done.stdout.split()] == [
        "class",
        "amplifier",
        "isothermal",
    ]


@pytest.mark.parametrize("slip", ["Lake", "lake."])
def test_labels_that_are_nearly_the_same_are_pointed_out(slip, cli, tmp_path):
    (path := tmp_path / "sites.csv").write_text(f"pond,lake\npond,bay\nbay,{slip}\n")
    assert f"'lake' and '{slip}' (line 3) are two vertices" in cli("value --r 2", path).err
