"""Graph files that were damaged, or saved untidily, give the right graph or a clear error."""

import gzip
import io
import random
import struct
import zipfile
from contextlib import suppress

import numpy as np
import pytest
import scipy.io
from test_graph_formats import SPARSE, WRITERS, arcs, read, saved  # noqa: F401

import symbolic_db as sdb

# ruff: noqa: F811
# `read` is a fixture.

ROUNDS = 60
BINARY = {name: WRITERS[name] for name in WRITERS.keys() - {"gexf", "pajek"}} | {
    "plain struct": lambda file: scipy.io.savemat(file, {"P": {"A": SPARSE, "title": "four"}}),
    "gz": lambda file: file.write(gzip.compress(b"a b 0.5\nb c 2\nc a 3\n", mtime=0)),
}


def damaged(content, rng):
    at = rng.randrange(len(content))
    if rng.random() < 0.15:
        return content[:at]
    return content[:at] + bytes([rng.choice([0, 1, 8, 14, 48, 127, 255])]) + content[at + 1 :]


def with_damaged_member(content, rng):
    """Damage a file inside a zip archive, where the checksum would not show it."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        chosen = rng.choice(old.namelist())
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), rng) if name == chosen else old.read(name))
    return packed.getvalue()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", sorted(BINARY))
def test_a_damaged_binary_file(name, read):
    rng, content, refused = random.Random(name), saved(BINARY[name]), ROUNDS
    for k in range(ROUNDS):
        damage = with_damaged_member if content.startswith(b"PK") and k % 2 else damaged
        with suppress(sdb.Error):
            graph = read(damage(content, rng), "graph.mat")
            assert all(weight > 0 for _, _, weight in graph.edges())
            refused -= 1
    assert refused > 0


@pytest.mark.parametrize("kind", [0, 8, 14, 255])
def test_matlab_entries_of_no_known_type(kind, read):
    content = saved(lambda file: scipy.io.savemat(file, {"A": np.ones((3, 3))}))
    content = content.replace(struct.pack("=II", 9, 72), struct.pack("=II", kind, 72))
    with pytest.raises(sdb.InputError, match="entries of an array are damaged"):
        read(content, "graph.mat")


def test_a_sparse_matrix_whose_rows_are_out_of_order(read):
    parts = {"data": np.ones(0), "indices": np.zeros(0, int), "indptr": [0, 10**6, 0, 0]}
    with pytest.raises(sdb.InputError, match="not valid"):
        read(saved(lambda file: np.savez(file, format="csr", shape=[3, 3], **parts)))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('from,to,note\na,b,"seen by\nc,d"\nb,c,\n', "a-b b-c"),
        ('from,to,"weight\n(days)"\na,b,2\n"b","c\n\n""d""",3\n', 'a-b:2 b-c_"d":3'),
        ('from,to,note\na,"b\nc","x\ny"\na,d,\n', "a-b_c a-d"),
        ('a,5"\na,6"\n', 'a-5" a-6"'),
        ("Zoë,b\nb,c\n".encode() + "c,Zoë\n".encode("cp1252"), "Zoë-b b-c c-Zoë"),
        ('a,b,"1,250.5"\nb,c,0.125\n', "a-b:2501/2 b-c:1/8"),
        ("a;b;1.250,5\nb;c;0,125\n", "a-b:2501/2 b-c:1/8"),
    ],
)
def test_an_untidy_table(content, expected, read):
    assert arcs(read(content, "graph.csv")) == arcs(expected)


def test_marks_that_contradict_each_other(read):
    with pytest.raises(sdb.InputError, match="not a number with a decimal point"):
        read("a;b;1,250.5\nb;c;0,5\n")


def test_matrix_market_is_refused_by_its_stated_size(read):
    with pytest.raises(sdb.LimitError, match="1,000,000 edges"):
        read("%%MatrixMarket matrix coordinate real symmetric\n% big\n\n9000 9000 1000000\n2 1 1\n")


def test_mirrored_entries_and_zeros_do_not_count_against_the_limit(read):
    text = "%%MatrixMarket matrix coordinate real general\n4 4 5\n"
    with sdb.limits(edges=3):
        assert read(text + "1 2 1\n2 1 1\n2 3 1\n3 2 1\n1 4 0\n", undirected=True).size == 4
        with pytest.raises(sdb.LimitError, match="at least 5 edges"):
            read(text + "1 2 1\n1 3 1\n1 4 1\n2 3 1\n2 4 1\n")


def test_the_decimal_mark_and_the_encoding_apply_to_a_table_of_sites(cli, tmp_path):
    edges, sites, plain = (tmp_path / name for name in ("edges.csv", "sites.csv", "plain.csv"))
    edges.write_text("пруд;b\nb;c\n", "cp1251")
    sites.write_text("vertex;mutant\nпруд;1,250\n", "cp1251")
    plain.write_text("vertex;mutant\nпруд;5/4\n", "cp1251")
    command = f"value {edges} --r 2 --encoding cp1251 --decimal comma --format csv --sites"
    found, expected = cli(f"{command} {sites}"), cli(f"{command} {plain}")
    assert found.status == 0 and found.out == expected.out
