"""Tables of fitness by site."""

import networkx as nx
import pytest
from test_graph_formats import workbook

import symbolic_db as sdb
from symbolic_db.readers.objects import as_graph
from symbolic_db.readers.sites import read_sites

GRAPH = as_graph(nx.path_graph([0, 1, "pond", (2, 3)]))


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "sites.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_sites(path, GRAPH)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "vertex,mutant,resident\n0,1.5r,\npond,3,1/2\n",
        "Sites\nResident fitness;depth;Site;Mutants\n;4;0.0;1,5r\n1/2;5;pond;3\n",
        ",mutant,resident\n0,1.5r\npond,3,1/2\n",
        '"mutant" "resident"\n"0" "1.5r"\n"pond" 3 "1/2"\n',
        workbook(sites=[["node", "mutant", "resident"], [0, "1.5r"], ["pond", 3, "1/2"]]),
    ],
    ids=["plain", "spreadsheet", "pandas", "R", "xlsx"],
)
def test_cells_stay_text_under_the_labels(content, read):
    assert read(content) == ({0: "1.5r", "pond": "3"}, {"pond": "1/2"})


def test_one_type_alone(read):
    assert read("vertex,resident\n(2,3),2\n") == ({}, {(2, 3): "2"})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0,2r\n", "needs a header"),
        ("vertex,mutant\n7,2\n", "Line 2 has the vertex '7', which is not in the graph"),
        ("vertex,mutant\n0,2\n1,2\n0.0,3\n", "vertex 0 is on lines 2 and 4"),
        ("vertex,mutant,resdient\n0,2,3\n", "resdient"),
        ("vertex,mutant\n0,1,5\n", "more cells"),
        ("vertex;mutant\n0;1,500\n", "--decimal"),
    ],
)
def test_a_bad_table_is_refused(content, words, read):
    with pytest.raises(sdb.InputError, match=words):
        read(content)
