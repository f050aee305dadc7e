"""Results in other programs: NumPy, pandas, spreadsheets and LaTeX."""

import json
import os
import re
import sys
import tracemalloc
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from flint import fmpz_poly
from support import ROOT, compile_tex, needs_tex, ring_question

import symbolic_db as sdb
from symbolic_db.algebra.names import symbol_latex
from symbolic_db.formats.results import to_results
from symbolic_db.formats.saving import pieces

SAVED = ROOT / "tests/data/format1"


def exported(answer):
    namespace = {}
    exec(sdb.render(answer, "python"), namespace)
    return namespace.get("f") or namespace.get("psi") or namespace["results"]


@pytest.mark.parametrize("size", [6, 18], ids=["short", "long"])
def test_exported_python_is_accurate_on_arrays(size):
    near, far = sdb.formulas([ring_question(size, 1), ring_question(size, 2)])
    gap = near - far  # its terms cancel, and it has a multiple zero at r = 1
    points = np.array([[1e-300, 1e-9, 0.3, 1 - 1e-12], [1.0, 1 + 2**-52, 7.5, 1e150]])
    for f in (near, gap):
        found = exported(f)(points)
        assert found.shape == points.shape and found.dtype == float
        wanted = [float(f(str(x))) for x in points.flat]
        assert found.ravel() == pytest.approx(wanted, rel=1e-15, abs=0)
    function = exported(near)
    assert function(np.arange(1, 4) * 10**5)[2] == float(near(300_000))
    assert function(r=F(3, 2)) == near("3/2") and function([]).shape == (0,)
    assert type(function(1.5)) is float and function(2) == pytest.approx(float(near(2)))


def test_exported_python_at_poles_and_on_other_numbers():
    function = exported(sdb.RationalFunction([1], [-1, 1]))
    assert np.array_equal(function([1.0, 2.0, np.nan]), [np.nan, 1, np.nan], equal_nan=True)
    with pytest.raises(ZeroDivisionError):
        function(1.0)
    assert function(np.array([1 + 1j]))[0] == -1j
    assert function(sympy.Symbol("x")) == 1 / (sympy.Symbol("x") - 1)
    assert list(exported(sdb.RationalFunction([1], [3]))(np.ones(2))) == [1 / 3, 1 / 3]


def test_an_exported_closed_form_takes_large_sizes_and_its_limit():
    namespace = {}
    exec(sdb.render(sdb.load(SAVED / "closed-form.json"), "python"), namespace)
    found = namespace["psi_d0"](np.array([6, 6, 10**6]), np.array([2.0, 1.0, 2.0]))
    assert found == pytest.approx([56 / 79, 1 / 3, 7 / 10], rel=1e-15)


def test_an_exported_matrix_takes_arrays():
    steps = exported(sdb.Model(sdb.star(4)).transition_matrix())
    first = [step["probability"](np.array([0.5, 2.0])) for step in steps if step["from"] == "{0}"]
    assert sum(first) == pytest.approx([1, 1])


def test_a_workbook_keeps_fractions_and_long_numbers(cli, tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    values = [F(1, 3), 10**15 + 1, 12, F(7**40_000, 3)]
    sdb.save(
        dict(zip(["=1+1", "<a&b>", "_x0041_", "1/2"], values, strict=True)), tmp_path / "a.xlsx"
    )
    head, *rows = openpyxl.load_workbook(tmp_path / "a.xlsx").active.iter_rows()
    column = {cell.value: k for k, cell in enumerate(head)}
    assert [row[column["exact"]].value for row in rows[:3]] == ["1/3", "1000000000000001", 12]
    assert [row[column["vertex"]].value for row in rows[:2]] == ["=1+1", "<a&b>"]
    assert rows[0][column["vertex"]].data_type == "s"
    assert rows[0][column["rounded"]].value == pytest.approx(1 / 3)
    whole = "".join(rows[3][column[name]].value for name in ("exact", "exact, continued"))
    assert whole == str(sdb.Rational(values[3]))
    assert "not text" in cli("value ring:4 --r 2 --format xlsx").err


def test_csv_stays_plain_and_says_when_a_spreadsheet_would_misread_it(cli, tmp_path):
    assert ".xlsx" in cli("value ring:3 --r 1 -o", tmp_path / "a.csv").err
    assert ",1/3," in (tmp_path / "a.csv").read_text()
    assert cli("formula ring:3 -o", tmp_path / "b.csv").err == ""


def test_the_input_is_not_overwritten_under_another_name(cli, tmp_path):
    (graph := tmp_path / "g.csv").write_text("a,b\n")
    if not (other := tmp_path / "G.csv").exists():
        os.link(graph, other)  # as a file system that ignores case sees it
    assert "cannot write the results there" in cli("formula -o", other, graph).err
    assert graph.read_text() == "a,b\n"


def test_results_go_into_pandas():
    pytest.importorskip("pandas")
    psi = ring_question(6, 0)
    frame = sdb.dataframe([psi.exact(r) for r in ("1/3", 2)], questions=psi, r=["1/3", 2])
    assert list(frame.exact_r) == [F(1, 3), 2] and frame.r.dtype == frame.rounded.dtype == float
    assert frame.exact[1] == F(56, 79)
    [row] = sdb.dataframe(psi.enclose(2, 40)).itertuples()
    assert abs(F(row.value) - F(56, 79)) <= row.radius < 1e-15
    assert list(sdb.dataframe([psi.taylor(1), psi.taylor(1)]).answer) == [0, 0, 1, 1]
    assert list(sdb.dataframe([psi.formula()]).formula) == [psi.formula()]
    assert all(len(sdb.dataframe(sdb.load(path))) for path in SAVED.iterdir())


def test_a_missing_pandas_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(sdb.Error, match="pip install pandas"):
        sdb.dataframe([1])


def test_many_values_make_a_table_in_which_each_keeps_its_r(cli):
    latex = cli("value ring:6 --distance 0,1 --r 1/2 --r 2 --format latex").out
    assert "align" not in latex and "0 & $2$ & $0.7088607595$ & $56/79$" in latex
    psi = ring_question(6, 0)
    latex = sdb.render([psi.exact(r) for r in (1, 2, 3)], "latex", questions=psi, r=range(1, 4))
    assert "$2$ & $0.7088607595$" in latex and "distance 0" in latex
    with pytest.raises(sdb.InputError, match="one for each"):
        sdb.render([1, 2], r=[1, 2, 3])


def test_values_by_vertex_make_a_table_and_load_again(tmp_path):
    model = sdb.Model(sdb.star(3))
    values = {v: model.fixation_probability([v]).exact(2) for v in range(3)}
    sdb.save(values, tmp_path / "a.json", questions=model.fixation_probability(), r=2)
    loaded = sdb.load(tmp_path / "a.json")
    assert loaded.labels[1] == {"vertex": 1, "mutants": [1], "r": "2"}
    _, _, head, _, second, _ = sdb.render(loaded).splitlines()
    assert head.split() == ["vertex", "r", "Psi(r)", "exactly"]
    assert second.split() == ["1", "2", values[1].decimal(10), str(values[1])]


@pytest.mark.parametrize(
    ("graph", "blocks"), [("ring:6", True), ("star:5", False), ("path:4", False)]
)
def test_a_small_matrix_is_a_matrix_with_blocks_only_on_a_ring(cli, graph, blocks):
    latex, text = cli(f"matrix {graph} --format latex").out, cli(f"matrix {graph}").out
    assert latex.count(r"\begin{array}") == (3 if blocks else 1)
    assert ("Q_1" in latex, "Q1" in text) == (blocks, blocks)


@needs_tex
@pytest.mark.parametrize(
    "lines",
    [
        [
            "matrix star:5 --rule mix:1/3",
            "matrix ring:6",
            "matrix ring:7",
            "value ring:8 --distance 0,1 --r 1/2 --r 1.23456789012345678901234567890123",
            "value ring:6 --distance all --r 1e-30 --digits 90",
            "simulate ring:6 --distance all --r 2 --runs 10",
            "verify slope --sizes 6 --expect 1/N",
        ],
        ["verify slope --sizes 6..30", "matrix ring:10"],
    ],
    ids=["amsmath", "longtable"],
)
def test_fragments_compile_with_just_the_packages_they_name(cli, lines, tmp_path):
    fragments = [cli(f"{line} --format latex").out for line in lines]
    [needs] = {re.search("% Needs (.*)[.]", text)[1] for text in fragments}
    assert f"`{needs.split()[-1]}`" in (ROOT / "docs/export.md").read_text("utf-8")
    names = ["w_1", "alpha", "a_b_c", "_", "x}\\input{y", "é", "Gamma2"]
    body = "\n".join([*fragments, *(f"${symbol_latex(name)}^2$" for name in names)])
    head = rf"\documentclass{{article}}\usepackage{{{needs.replace(' and ', ',')}}}"
    (path := tmp_path / "page.tex").write_text(
        f"{head}\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
    assert compile_tex(path, tmp_path).exists()


@pytest.mark.parametrize("format", ["text", "json"])
def test_a_huge_formula_is_never_held_as_one_text(format):
    top = fmpz_poly([3**3000 + k for k in range(2000)])
    results = to_results(sdb.RationalFunction(top, [1, 1]))
    tracemalloc.start()
    try:
        length = sum(map(len, pieces(results, format)))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert length > 2_800_000 > 10 * peak


def test_a_saved_result_still_rests_on_its_computed_float(tmp_path):
    sdb.save([sdb.RationalFunction([1 / 3]), sdb.RationalFunction([2])], tmp_path / "a.json")
    assert [f.rounded for f in sdb.load(tmp_path / "a.json")] == [True, False]
    assert json.loads((tmp_path / "a.json").read_text())["format"] == 1
