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
from symbolic_db.cli.parser import _EXAMPLES
from symbolic_db.paper import reproducing
from symbolic_db.paper.comparison import compare_decimal
from symbolic_db.paper.findings import Findings

RESULTS = ROOT / "results"


@pytest.fixture(scope="module")
def findings():
    return Findings()


@pytest.fixture
def no_long_run(findings, monkeypatch):
    """Share the findings between tests, and fail if the long sizes are computed."""
    monkeypatch.setattr(reproducing, "Findings", lambda: findings)
    monkeypatch.setattr(reproducing, "verify", lambda *_: pytest.fail("the long run was started"))


def test_the_committed_files_are_current_and_a_stale_one_is_noticed(cli, tmp_path, no_long_run):
    shutil.copytree(RESULTS, copy := tmp_path / "results")
    outcome = cli("reproduce --quick -o", copy)
    assert outcome.status == 0, outcome.err
    assert "N = 26 to 40 are read" in outcome.err
    (copy / "exact/derivatives.csv").write_text("changed")
    outcome = cli("reproduce --quick -o", copy)
    assert outcome.status == 1
    assert "exact/derivatives.csv" in outcome.err


def test_a_quick_run_claims_only_the_sizes_it_computed(cli, tmp_path, no_long_run, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli(f"reproduce {_EXAMPLES['reproduce'][1]}").status == 0
    folder = tmp_path / "results-quick"
    assert Counter(p.suffix for p in folder.glob("figures/*")) == {".png": 8, ".pdf": 8}
    assert sdb.load(folder / "exact/claim-time-order.json")[-1].size == 25
    assert "proved, 6 to 40" not in (folder / "README.md").read_text("utf-8")


def test_a_full_run_computes_the_long_sizes_that_the_folder_lacks(tmp_path, findings, monkeypatch):
    monkeypatch.setattr(reproducing, "Findings", lambda: findings)
    monkeypatch.setattr(reproducing, "figures", lambda *_: [])
    monkeypatch.setattr(reproducing, "LONG_SIZES", range(4, 6))  # stand-ins that cost nothing
    reproducing.reproduce(tmp_path, quick=False)
    assert [x.size for x in reproducing.recorded_long_run(tmp_path)] == [4, 5]


def test_the_results_say_which_claims_are_theorems():
    saved = sdb.load(RESULTS / "exact/claim-time-order.json")
    assert [(x.size, x.verdict) for x in saved] == [(n, "proved") for n in range(6, 41)]
    page = (RESULTS / "README.md").read_text("utf-8")
    standing = dict(re.findall(r"^\| ([a-z-]+) \| .* \| (theorem|open)", page, re.M))
    assert standing.pop("time-order") == "open"
    assert list(standing.values()) == ["theorem"] * 5


@pytest.mark.parametrize(
    ("printed", "verdict"), [("0.667", "agrees"), ("0.666", "rounding"), ("0.668", "misprint")]
)
def test_only_the_last_digit_counts_as_rounding(printed, verdict):
    assert compare_decimal("", printed, sdb.Rational(2, 3)).verdict == verdict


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
    assert verdicts["Psi''(1), N = 100, d = 2"] == "rounding"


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
