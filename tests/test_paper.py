"""The committed results: current, compiling, and right about the misprints."""

import csv
import re
import shutil
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest
from support import ROOT, compile_tex, needs_tex

import symbolic_db as sdb
from symbolic_db.paper import reproducing

RESULTS = ROOT / "results"


def test_a_quick_run_makes_the_committed_files_and_a_stale_one_is_noticed(
    cli, tmp_path, monkeypatch
):
    assert cli("reproduce --quick -o", tmp_path).status == 0
    assert len(list(tmp_path.glob("figures/*.png"))) == 8
    files = (p for p in tmp_path.rglob("*.*") if p.suffix != ".png")
    made = {p.relative_to(tmp_path).as_posix(): p.read_text("utf-8") for p in files}
    assert made == {name: (RESULTS / name).read_text("utf-8") for name in made}

    monkeypatch.setattr(reproducing, "exact_files", lambda findings: made)
    assert cli("reproduce --quick -o", tmp_path).status == 0
    (tmp_path / "exact/derivatives.csv").write_text("changed")
    outcome = cli("reproduce --quick -o", tmp_path)
    assert outcome.status == 1
    assert "exact/derivatives.csv" in outcome.err


def test_another_readme_is_not_overwritten(cli, tmp_path):
    (readme := tmp_path / "README.md").write_text("mine")
    assert cli("reproduce -o", tmp_path).status == 2
    assert (list(tmp_path.iterdir()), readme.read_text()) == ([readme], "mine")


@needs_tex
def test_the_report_compiles(tmp_path):
    shutil.copytree(RESULTS, copy := tmp_path / "results")
    assert compile_tex(copy / "report.tex", tmp_path).stat().st_size > 100_000


def test_misprints_are_marked_and_sound_values_are_not():
    rows = (RESULTS / "comparison.md").read_text("utf-8").split("\n")
    verdicts = {cells[1]: cells[-2] for row in rows if len(cells := re.split(r" ?\| ?", row)) == 6}
    assert verdicts["Definition of r"] == verdicts["Number of two-group states"] == "**misprint**"
    assert verdicts["Psi, d = 0"] == verdicts["Psi'(1), N = 100, d = 1"] == "agrees"


@pytest.mark.parametrize("size", [6, 7, 8])
def test_the_census_page_counts_its_files_and_each_class_is_current(size):
    with (RESULTS / f"census/vertices{size}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    page = (RESULTS / "census/README.md").read_text("utf-8").replace(",", "")
    table = re.findall(r"^\| ([a-z-]+) \| (\d+) \| (\d+) \| (\d+) \|", page, re.M)
    stated = Counter({line[0]: int(line[size - 5]) for line in table})
    assert stated == Counter(row["class"] for row in rows) + Counter(all=len(rows))
    for kind, row in {row["class"]: row for row in rows}.items():
        graph = nx.from_graph6_bytes(row["graph"].encode())
        assert sdb.classify(graph).kind == kind
        # The sparse solver, which made no formula, must see the sign change at each crossing.
        psi = sdb.Model(graph, "Bd").fixation_probability()
        for bounds in re.findall(r"\[(.*?), (.*?)\]", row["crossings"]):
            low, high = (psi.exact(r) - (1 - 1 / r) / (1 - r**-size) for r in map(Fraction, bounds))
            assert low * high <= 0
