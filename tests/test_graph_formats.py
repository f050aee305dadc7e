"""Each format of graph file, as its specification and its archives have it."""

import bz2
import gzip
import io
import logging
import pickle
import tarfile
from fractions import Fraction as F

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
from flint import fmpq

import symbolic_db as sdb

# Edges are written "u-v" or "u>v", with ":weight" unless it is 1.
KITE = "1-2 1-3 2-3 2-4 3-4 4-5"
HEAVY = "1-2:1/10 2-3:3 1-3 3-4:5/2"
LOOP = "1>2 2>3 3>1 3>4 4>1"
NS = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'

FILES = {
    "pattern.mtx": ("%%MatrixMarket matrix coordinate pattern symmetric\n%----\n% kite\n5 5 6\n2 1\n3 1\n3 2\n4 2\n4 3\n5 4\n", KITE),
    "real.txt": ("%MatrixMarket MATRIX Coordinate Real Symmetric \n 4 4 5\n2 1 .1\n3 2 3.0D+00\n3 1 1\n4 3 2.5e0\n4 1 0\n", HEAVY),
    "general.mtx": ("%%MatrixMarket matrix coordinate integer general\n2 2 3\n1 2 4\n2 1 4\n2 2 7\n", "1-2:4 2-2:7"),
    "array.mtx": ("%%MatrixMarket matrix array real general\n2 2\n0\n3\n5\n0\n", "2>1:3 1>2:5"),
    "sparse.txt": ("# Created by Octave 7.3.0\n# name: S\n# type: sparse matrix\n# nnz: 5\n# rows: 4\n# columns: 4\n3 1 1\n4 1 1\n1 2 1\n2 3 1\n3 4 1\n\n\n", LOOP),
    "remark.txt": ("# type: sparse matrix\n1 2\n2 3\n", "1-2 2-3"),
    "bannerless.mtx": ("5 5 6\n2 1\n3 1\n3 2\n4 2\n4 3\n5 4\n", KITE),
    "out.timed": ("% sym positive\n% 4 3 3\n1 2\t1\t1200000000\n2 1\t2\t1200000050\n2 3 1 7\n1\t2\n", "1-2:4 2-3"),
    "out.arcs": ("% asym posweighted\n1 2 .5 \n2 1 3\n", "1>2:1/2 2>1:3"),
    "out.sides": ("% bip unweighted\n1 1\n2 1\n2 2\n", "1-3 2-3 2-4"),
    "labels.net": ('% a note\n*Network x\n*vertices 3\n1 "Old Mill" 0.1 0.2\n2 "b"\n3 c\n*Arcs\n*Edges\n1 2 0.1 c Blue\n2 3 c Red\n', "Old_Mill-b:1/10 b-c"),
    "mixed.net": ("*Vertices 3\n*Arcs\n1 2 2\n*Edges\n2 3\n3 3\n", "1>2:2 2>3 3>2 3>3"),
    "lists.net": ("*Vertices 4\n*Arcslist\n1 2\n2 3\n3 1 4\n4 1\n", LOOP),
    "matrix.paj": ("*Vertices 2\n*Matrix\n0 2\n3 0\n*Partition p\n*Vertices 2\n1\n2\n", "1>2:2 2>1:3"),
    "modes.net": ("*Vertices 3 1\n*Matrix\n2 3\n", "1-2:2 1-3:3"),
    "both.col": ("c\nc twice\np edge 3 4\nn 1 9\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", "1-2 2-3"),
    "roads.gr": ("p sp 2 2\na 1 2 7\na 2 1 9\n", "1>2:7 2>1:9"),
    "weights.graph": ("% METIS\n3 2 001\n2 5\n1 5 3 7\n2 7\n", "1-2:5 2-3:7"),
    "edges.graph": ("1 2\n2 3\n", "1-2 2-3"),
    "names.tgf": ("1 Old Mill\n2 b\n3 c\n#\n1 2 4\n2 3 5\n", "Old_Mill-b:4 b-c:5"),
    "old.d6": ("+BP?\n", "1>0 2>1"),
    "new.d6": ("&BP?\n", "0>1 1>2"),
    "scope.graphml": (NS + '<key id="n" for="node" attr.name="weight"><default>9</default></key><key id="w" attr.name="Weight"><default>4</default></key><graph edgedefault="undirected"><edge source="a" target="b"><data key="w">0.1</data></edge><edge source="b" target="c" directed="true"/><node id="a"/><node id="b"/><node id="c"/></graph></graphml>', "a>b:1/10 b>a:1/10 b>c:4"),
    "groups.xml": ('<?xml version="1.0"?><!-- yEd -->' + NS + '<graph edgedefault="undirected"><node id="g"><graph edgedefault="directed"><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></node><node id="c"/><edge id="e" source="b" target="c"/><edge id="e" source="c" target="b"/></graph></graphml>', "a>b b>c:2 c>b:2"),
    "kinds.gexf": ('<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" title="weight"/></attributes><nodes><node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes><edges><edge source="0" target="1" weight="0.1"/><edge source="1" target="2" type="mutual"><attvalues><attvalue for="0" value="3"/></attvalues></edge></edges></graph></gexf>', "a>b:1/10 b>c:3 c>b:3"),
    "newman.txt": ('Creator "x [" graph\n[\n# a note ]\n directed 1 node [ id 7 label "a&amp;" ] node [ id 8 label "b" graphics [ x 1 ] ]\nedge [ source 7 target 8 value 1e-1 ] edge [ source 7 target 8 value 2 ] ]', "a&>b:21/10"),
    "colons.txt": ("1: 2 3\n2: 1, 3, 4\n3: 1 2 4\n4: 2 3 5\n5: 4\n", KITE),
    "once.txt": ("1 2 3\n2 3 4\n3 4\n4 5\n5\n", KITE),
    "mutual.txt": ("1 2 3\n2 1 3 4\n3 1 2 4\n4 2 3 5\n5 4\n", KITE),
    "by-place.txt": ("2 3\n1 3 4\n1 2 4\n2 3 5\n4\n", KITE),
    "counted-places.txt": ("5 6\n2 3\n1 3 4\n1 2 4\n2 3 5\n4\n", KITE),
    "counts.txt": ("4 4\n1 2 0.1\n2 3 3\n1 3 1\n3 4 2.5\n", HEAVY),
    "more-edges.txt": ("5 6\n1 2\n1 3\n2 3\n2 4\n3 4\n4 5\n", KITE),
    "backwards.txt": ("4 3\n3 2\n2 1\n1 0\n", "0-1 1-2 2-3 3-4"),
    "r-subset.txt": ('"giver" "taker"\n"4" 1 2\n"7" 2 3\n', "1-2 2-3"),
    "r-bare.txt": ("from to\n1 1 2\n2 1 3\n3 2 3\n4 2 4\n5 3 4\n6 4 5\n", KITE),
    "r-words.txt": ('"from" "to" "n"\n"1" "a" "b" 2\n"2" "b" "c" 3\n', "a-b:2 b-c:3"),
    "r.csv": ('"","V1","V2"\n"1",1,2\n"2",2,3\n"3",2,4\n', "1-2 2-3 2-4"),
    "short-header.txt": ("from to\n1 2 5\n2 3 1\n3 4 7\n", "1-2:5 2-3 3-4:7"),
    "years.csv": ("year,giver,taker,EdgeID,visits\n2001,a,b,1,2\n2002,b,c,2,3\n", "a-b:2 b-c:3"),
    "ids.csv": ("id,giver,taker\n1,1,2\n2,1,3\n3,3,4\n", "1-2 1-3 3-4"),
    "partners.csv": ("id,partner,count\n1,2,3\n2,3,1\n3,4,2\n", "1-2:3 2-3 3-4:2"),
    "friends.csv": ("id,friend,ties\n1,2,3\n2,3,4\n3,4,3\n", "1-2:3 2-3:4 3-4:3"),
    "halves.csv": ("source,target\n1,2,0.5\n2,3,0.5\n3,4,2\n", "1-2:1/2 2-3:1/2 3-4:2"),
    "columns.csv": ("n0,n1,n2\n0,1,1\n1,0,0\n1,0,0\n", "n0-n1 n0-n2"),
    "spells.csv": ("id1,id2,start,end\n1,2,10,20\n2,3,15,30\n", "1-2 2-3"),
    "index.csv": (",0,1\n0,1,2\n1,2,3\n2,2,4\n", "1-2 2-3 2-4"),
    "floats.csv": ("0,1\n1.0,2.0\n2.0,3.0\n", "1-2 2-3"),
    "mixed.csv": ("1,2.0\n2,3.0\n3,1.0\n3,4.0\n", "1-2 2-3 1-3 3-4"),
    "savetxt.txt": ("# time source target\n5 1 2\n9 2 3\n", "1-2 2-3"),
    "clock.txt": ("1 2 1500000007 4\n2 3 1500000019 5\n", "1-2:4 2-3:5"),
    "large.txt": ("1 2 1000000000\n2 3 2000000000\n", "1-2:1000000000 2-3:2000000000"),
    "tabs.txt": ("1 2\t0.1\n2\t3 3\n1 3\t1\n3 4\t2.5\n", HEAVY),
    "snap.txt": ("# Directed graph (each unordered pair of nodes is saved once)\n1\t2\n2\t1\n2\t3\n3\t2\n", "1-2 2-3"),
    "arrows.txt": ("1 -> 2\n2 -> 3\n3 -> 1\n3 -> 4\n4 -> 1\n", LOOP),
    "tags.csv": ("from,to\nx,#a\n#a,#b\n#c,x\n", "x-#a #a-#b #c-x"),
    "struck-out.csv": ("from,to\na,b\n#a,c\nb,c\n", "a-b b-c"),
    "totals.csv": (",a,b,Sum\na,0,2,2\nb,2,0,2\nSum,2,2,4\n", "a-b:2"),
    "truths.csv": (",a,b,c\na,False,True,False\nb,True,False,True\nc,False,True,False\n", "a-b b-c"),
    "tuples.py": ("edges = [(1, 2, 0.1), (2, 3, 3),\n (1, 3, 1), (3, 4, Fraction(5, 2))]\n", HEAVY),
    "data.py": ("EdgeDataView([((0, 0), 'b', {'weight': np.float64(0.5)}), ('b', 'c', {})])", "(0,_0)-b:1/2 b-c"),
    "lines.txt": ("(1, 2)\n(2, 3)\n", "1-2 2-3"),
    "dictionary.py": ("{1: {2: {'weight': 3}}, 2: {1: {'weight': 3}, 3: {}}, 3: {2: {}}}", "1-2:3 2-3"),
    "printed.txt": ("[[0.  2.  0. ]\n [2.  0.  0.5]\n [0.  0.5 0. ]]\n", "0-1:2 1-2:1/2"),
    "repr.txt": ("array([[0, 1],\n       [3, 0]], dtype=int8)", "0>1 1>0:3"),
    "matrix.m": ("A = [0 1 0; 1 0 2; 0 2 0];", "0-1 1-2:2"),
    "matrix.wl": ("{{0, 1/3, 0}, {1/3, 0, 2.*^-1}, {0, 0.2`, 0}}", "0-1:1/3 1-2:1/5"),
    "rules.wl": ("{1->2, 2 -> 3, DirectedEdge[3, 1], 3 \\[DirectedEdge] 4, 4->1}", LOOP),
    "graph.wl": ('Graph[{a, b, "c"}, {UndirectedEdge[a, b], b <-> "c"}, {EdgeWeight -> {2, 1/3}}]', "a-b:2 b-c:1/3"),
    "sets.txt": ("{1,2} {3,4}\n{3,4} {1,5}\n", "{1,2}-{3,4} {3,4}-{1,5}"),
}  # fmt: skip


def arcs(graph):
    if not isinstance(graph, str):
        found = {(str(u), str(v), w) for u, v, w in graph.edges()}
        assert {v for arc in found for v in arc[:2]} == set(map(str, graph.labels))
        return found if graph.directed else found | {(v, u, w) for u, v, w in found}
    found = set()
    for word in graph.split():
        ends, _, weight = word.replace("_", " ").partition(":")
        u, v = ends.replace(">", "-").split("-")
        found |= {(u, v, F(weight or 1)), *([] if ">" in ends else [(v, u, F(weight or 1))])}
    return found


@pytest.fixture
def read(tmp_path):
    def read(content, name="graph.txt", **options):
        (path := tmp_path / name).write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return sdb.read_graph(path, **options)

    return read


@pytest.mark.parametrize("name", FILES)
def test_each_kind_of_file(name, read):
    text, expected = FILES[name]
    graph = read(text, name)
    assert arcs(graph) == arcs(expected) and graph.directed == (">" in expected)
    packed = gzip.compress(text.replace("\n", "\r\n").encode("utf-8-sig"))
    assert arcs(read(packed, name + ".gz")) == arcs(expected)
    assert arcs(read(text, name, weight=None)) == {(u, v, 1) for u, v, _ in arcs(expected)}
    with pytest.raises(sdb.InputError):
        read(text, name, weight="wieght")


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


MATRIX = np.array([[0, 0.1, 0, 0], [0, 0, 3, 0], [1, 0, 0, 2.5], [1, 0, 0, 0]])
SPARSE = scipy.sparse.csc_matrix(MATRIX)
DIGRAPH = nx.from_numpy_array(MATRIX, create_using=nx.DiGraph)
ARCS = "0>1:1/10 1>2:3 2>0 2>3:5/2 3>0"
WRITERS = {
    "npy": lambda file: np.save(file, MATRIX.astype(np.float32)),
    "npz": lambda file: np.savez_compressed(file, sizes=[1, 2], A=MATRIX),
    "sparse npz": lambda file: scipy.sparse.save_npz(file, SPARSE),
    "mat": lambda file: scipy.io.savemat(file, {"n": 4, "A": MATRIX, "xy": np.ones((4, 2))}),
    "mat 4": lambda file: scipy.io.savemat(file, {"A": SPARSE}, format="4"),
    "struct": lambda file: scipy.io.savemat(file, {"Problem": {"A": SPARSE}}, do_compression=True),
    "gexf": lambda file: nx.write_gexf(DIGRAPH, file),
    "pajek": lambda file: nx.write_pajek(DIGRAPH, file),
    "xlsx": lambda file: file.write(workbook(notes=[["By us"]], data=MATRIX.tolist())),
}


@pytest.mark.parametrize("name", WRITERS)
def test_what_libraries_write(name, read):
    content = saved(WRITERS[name])
    assert arcs(read(content, "graph.mat")) == arcs(ARCS)
    assert arcs(read(bz2.compress(content), "graph.mat.bz2")) == arcs(ARCS)


@pytest.mark.parametrize("kind", ["graphml", "gml"])
def test_igraph_names_its_vertices(kind, tmp_path):
    igraph.Graph.TupleList([("a", "b", 0.1), ("b", "c", 2)], weights=True).write(
        str(path := tmp_path / f"graph.{kind}")
    )
    assert arcs(sdb.read_graph(path)) == arcs("a-b:1/10 b-c:2")


@pytest.mark.parametrize("write", [nx.write_adjlist, nx.write_multiline_adjlist])
def test_adjacency_lists_of_networkx(write, read):
    content = saved(lambda file: write(nx.DiGraph([(1, 2), (1, 3), (2, 3), (3, 1)]), file))
    assert arcs(read(content, directed=True)) == arcs("1>2 1>3 2>3 3>1")
    with pytest.raises(sdb.InputError, match="--directed or --undirected"):
        read(content)


SHEETS = workbook(
    nodes=[["id", "label"], [1, "a"], [2, "b"], [3, "c"]],
    edges=[[], [None, "from", "to", "weight"], [None, 1, 2.0, 0.1], [None, 2, 3, 2], [None, 3, 4, 1]],
)  # fmt: skip


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (SHEETS, {}, "1-2:1/10 2-3:2 3-4"),
        (SHEETS, {"part": "nodes", "header": True}, "1-a 2-b 3-c"),
        (saved(lambda file: np.save(file, [[1, 2], [2, 3], [3, 4]])), {}, "1-2 2-3 3-4"),
        ("a,b,1\nb,a,2\nb,c,1\n", {"sum_repeats": True}, "a-b:3 b-c"),
        ("20 1 2\n40 1 2\n40 2 3\n", {"columns": (2, 3), "sum_repeats": True}, "1-2:2 2-3"),
        ("x,p,q\n5,a,b\n6,b,c\n", {"columns": "q,p", "directed": True}, "b>a:5 c>b:6"),
        ("a b nan x y\nb c -1 x y\n", {"weight": None}, "a-b b-c"),
        ("a b 1 2 3\nb c 4 5 6\n", {"weight": 5}, "a-b:3 b-c:6"),
        ("# Directed graph\n1 2\n2 3\n", {"undirected": True}, "1-2 2-3"),
        ("0,1\n1,2\n2,3\n", {"header": True}, "1-2 2-3"),
        ("a b\n#c b\n", {"comments": False}, "a-b #c-b"),
        ("2\n3\n1\n", {"layout": "neighbours", "directed": True}, "1>2 2>3 3>1"),
        ("[[0, 1, 2], [1, 2, 3], [2, 0, 0]]", {"layout": "edges"}, "0-1:2 1-2:3"),
    ],
    ids=lambda value: None if isinstance(value, str) else "",
)
def test_options(content, options, expected, read):
    assert arcs(read(content, **options)) == arcs(expected)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("0,1\n1,2\n2,3\n", "--header"),
        ("4 3\n0 1\n0 2\n0 3\n", "--no-header"),
        ("1 2 1500000007\n2 3 1500000019\n", "--weight 3"),
        ("# Directed graph\n1 2\n2 1\n2 3\n", "--undirected"),
        ("1 2 3\n0 2 3\n0 1 3\n0 1 2\n", "--layout edges"),
        ("1 2\n2 3\n#4 3\n", "--no-comments"),
        ("from,to,year\na,b,1999\nb,c,2001\n", "--weight NAME"),
    ],
)
def test_a_choice_between_readings_names_the_other(text, option, read, caplog):
    with caplog.at_level(logging.INFO, "symbolic_db"):
        read(text)
    assert option in caplog.text


def tar(file):
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("out.graph"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("// x\ndigraph G {\n graph [ rankdir=LR ]\n a -> b }", "DOT.*gv2gml"),
        ('{"directed": false, "nodes": []}', "JSON.*node_link_graph"),
        ("DL n=2\ndata:\n0 1\n1 0\n", "UCINET"),
        ('<?xml version="1.0"?><gxl/>', "<gxl>.*GraphML"),
        (pickle.dumps([1]), "pickle"),
        (saved(lambda file: np.save(file, np.array([[None]]))), "pickled"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (b"Octave-1-L\0\1\0\0\0A", "Octave.*-v7"),
        (FILES["sparse.txt"][0] * 2, "one real sparse matrix"),
        ("     [,1] [,2]\n[1,]    0    1\n[2,]    1    0\n", "R prints.*write.csv"),
        (saved(tar), "tar archive.*Unpack"),
        (gzip.compress(b"1 2\n2 3\n")[:-6], "not valid gzip"),
        (saved(lambda file: np.savez(file, A=MATRIX, B=MATRIX)), "--part"),
        (workbook(edges=[["a", "b", "=1+1"]]), "formula in row 1"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "2 entries, but it has 1"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", "square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 1\n", "run from 1"),
        ("% sym dynamic\n1 2 +1 5\n", "over time"),
        ("*Vertices 2\n*Arcs :1\n1 2\n*Arcs :2\n2 1\n", "2 relations"),
        ("p edge 4 5\ne 1 2\n", "declares 5 edges"),
        (NS + "<graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("[[0, 1, ..., 1],\n [1, 0, ..., 0]]", "leaves entries out"),
        ("a b nan\nb c 1\n", "--unweighted"),
        ("a b w\nb c 1\n", "--symbols"),
        ("20 1 2\n40 2 3\n40 1 3\n60 3 4\n", "--columns 2,3"),
        ("1 2 1500000019\n2 3 1400000007\n", "--unweighted or --weight 3"),
        ("5 4\n0 3\n0 1\n2 4\n1 2\n", "--header skips it"),
        ("0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n0 0 1 0\n", "must be square"),
        (",x,y,z\na,1,2,3\nb,2,3,4\n", "must be square"),
    ],
    ids=lambda value: None if isinstance(value, str) else "bytes",
)  # fmt: skip
def test_a_refusal_names_the_cause_and_a_way_through(content, words, read):
    with pytest.raises(sdb.InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    "write",
    [
        lambda file: file.write(gzip.compress(b"1 2\n" * 10**5)),
        lambda file: np.savez_compressed(file, np.zeros((200, 200))),
        lambda file: scipy.io.savemat(file, {"A": np.zeros((200, 200))}, do_compression=True),
        lambda file: file.write(workbook(edges=[["a" * 30_000 + str(k), "b"] for k in range(9)])),
    ],
)
def test_the_limit_on_size_applies_after_unpacking(write, read):
    with sdb.limits(file_bytes=100_000), pytest.raises(sdb.LimitError, match="Unpacked"):
        read(saved(write))


@pytest.mark.parametrize(
    ("weight", "value", "rounded"),
    [
        ("0.3333333333333333", "0.3333333333333333", True),
        ("3.333333333333333148e-01", "0.3333333333333333", True),
        ("1.000000000000000056e-01", "0.1", False),
        ("0.333", "0.333", False),
    ],
)
@pytest.mark.parametrize("form", ["a b {}\n", "0 {0}\n{0} 0\n"])
def test_a_rounded_double_keeps_its_digits_and_is_marked(form, weight, value, rounded, read):
    graph = read(form.format(weight))
    assert [w for _, _, w in graph.edges()] == [F(value)] and graph.rounded == rounded


@pytest.mark.parametrize(
    "text",
    [
        "0 1 w\n1 2 (1-p)/2\n",
        "u,v,w\n0,1,w\n1,2,1/2 - p/2\n",
        "0 w 0\nw 0 (1-p)/2\n0 (1-p)/2 0\n",
        "{{0, w, 0}, {w, 0, (1 - p)/2}, {0, (1 - p)/2, 0}}",
        'graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] edge [ source 0 target 1 weight "w" ] edge [ source 1 target 2 weight "(1-p)/2" ] ]',
    ],
)  # fmt: skip
def test_a_letter_is_a_symbol_only_if_named(text, read):
    graph = read(text, symbols="w,p").substitute({"w": fmpq(3), "p": fmpq(1, 2)})
    assert arcs(graph) == arcs("0-1:3 1-2:1/4")
    with pytest.raises(sdb.InputError):
        read(text, symbols="w")


def test_the_options_reach_the_command_line(cli, tmp_path):
    (path := tmp_path / "contacts.csv").write_text("t,p,q\n1,a,b\n2,b,a\n3,b,c\n")
    outcome = cli("value --r 2 --format json --columns p,q --sum-repeats", path)
    expected = sdb.Model(nx.Graph([(0, 1, {"weight": 2}), (1, 2)])).fixation_probability()
    assert F(outcome.results[0]["exact"]) == expected.exact(2)
