"""Every output format, saving and loading, and plots."""

import csv
import io
import json
import re
import shutil
import subprocess
from fractions import Fraction as F

import pytest
import sympy
from matplotlib.figure import Figure
from support import ROOT, compile_tex, needs_tex, ring_question
from sympy.parsing.mathematica import parse_mathematica

import symbolic_db as sdb
from symbolic_db.formats.saving import FORMATS

SAVED = ROOT / "tests/data/format1"
AWKWARD = ["a_b", "50%", "$x$", "c\\input{d}", "R&D", "n#1", "=1+1", "Étang[α]", "中"]


@pytest.fixture
def awkward_file(tmp_path):
    path = tmp_path / "my_graph & 5% #$1.csv"
    path.write_text("".join(f"{AWKWARD[0]},{label}\n" for label in AWKWARD[1:]), "utf-8")
    return path


def executed(source):
    namespace = {}
    exec(source, namespace)
    return namespace


@pytest.mark.parametrize(
    ("name", "holds"),
    [
        ("formula", lambda x: x[1](1) == F(383, 13) and x.labels[1] == {"distance": 1}),
        ("closed-form", lambda x: x[0].sympy().subs({sympy.Symbol("N"): 6, "r": 2}) == F(56, 79)),
        ("matrix", lambda x: x[0]["F_1", "F_0"] == F(1, 4)),
        ("taylor", lambda x: x[0] == [F(1, 3), F(1, 2), F(-49, 288)]),
        ("value", lambda x: x[0] == F(41, 105) and x.question["graph"]["edges"][0][2] == "1/10"),
        ("digits", lambda x: F(12436098834196, 19639884225929) in x[0]),
        ("simulate", lambda x: abs(x[0].estimate - 56 / 79) < 4 * x[0].stderr),
        ("verify", lambda x: [v.verdict for v in x] == ["proved", "refuted", "undecided"]),
        ("prove", lambda x: x[0].verdict == "proved" and x[0].identities[2].isolated == -2),
        ("guess", lambda x: x[0].formula == "(N - 3)/N"),
        ("classify", lambda x: [c.kind for c in x] == ["suppressor-amplifier", None]),
    ],
)  # fmt: skip
def test_files_of_format_1_open_whole_and_render(name, holds):
    path = SAVED / f"{name}.json"
    results = sdb.load(path)
    assert holds(results)
    outputs = {kind: sdb.render(results, kind) for kind in FORMATS}
    saved, again = json.loads(path.read_text()), json.loads(outputs["json"])
    assert all(again[key] == saved[key] for key in ("question", "results"))
    assert len({len(row) for row in csv.reader(io.StringIO(outputs["csv"]))}) == 1
    assert executed(outputs["python"]).keys() - {"__builtins__", "Fraction", "Decimal"}
    assert all(text.isascii() for text in outputs.values())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"format": 1, "results": [', "damaged"),
        ("[1, 2]", "not a result saved by symbolic-db"),
        ('{"format": 2, "results": []}', "newer"),
        ("[" * 200_000, "nested too deeply"),
        ((SAVED / "taylor.json").read_text().replace("1/2", "1/0"), "damaged"),
        ((SAVED / "guess.json").read_text().replace("(N - 3)", "exit()"), "damaged"),
    ],
    ids=range(6),
)
def test_a_bad_saved_file_gets_a_clear_message(content, words, tmp_path):
    (path := tmp_path / "bad.json").write_text(content)
    with pytest.raises(sdb.InputError, match=words):
        sdb.load(path)


@pytest.mark.parametrize("size", [6, 18])
def test_python_and_csv_hold_the_formula(cli, size):
    line, tau = (
        f"formula ring:{size} --distance 1 --quantity time",
        ring_question(size, 1, "time").formula(),
    )
    function = executed(cli(f"{line} --format python").out)["tau_d1"]
    assert function(F(3, 2)) == tau(1.5)
    assert function(1.5) == pytest.approx(float(tau(1.5)))
    rows = list(csv.DictReader(io.StringIO(cli(f"{line} --format csv").out)))
    assert (
        sdb.RationalFunction(*([row[k] for row in rows] for k in ("numerator", "denominator")))
        == tau
    )


def test_mathematica_holds_the_formula(cli):
    body = re.search(
        r"psiD1\[r_\] := (.*);", cli("formula ring:6 --distance 1 --format mathematica").out
    )[1]
    assert parse_mathematica(body).subs("r", 2) == ring_question(6, 1).exact(2)


def test_broken_lines_of_latex_lose_no_digit():
    top = [7**130 + 1, -(3**200), 0, 5]
    latex = sdb.RationalFunction(top).latex()
    joined = re.sub(r"\\backslash \\\\\n& |\\\\\n& ", "", latex)
    assert f"5r^{{3}} - {3**200}r + {7**130 + 1}".replace(" ", "") in joined.replace(" ", "")


def test_a_number_of_over_4300_digits(cli, tmp_path):
    line, exact = "value ring:1200 --distance 0 --r 0.9999", ring_question(1200, 0).exact("0.9999")
    top, bottom = str(exact).split("/")
    assert len(bottom) > 4300 and f"{exact}" == repr(exact) and str(exact + 1) and exact.latex()
    assert cli(f"{line} -o", tmp_path / "big.json").status == 0
    results = sdb.load(tmp_path / "big.json")
    assert results[0] == exact
    for kind in ("text", "json", "csv", "mathematica"):
        assert f"{top}/{bottom}" in sdb.render(results, kind)
    assert top[:48] in sdb.render(results, "latex")
    assert executed(sdb.render(results, "python"))["results"][0]["exact"] == exact


def test_answers_from_python_save_and_load(tmp_path):
    questions = [ring_question(6, 1), ring_question(7, 1, "time", "Bd")]
    functions = sdb.formulas(questions)
    sdb.save(functions, tmp_path / "two.json", questions=questions)
    loaded = sdb.load(tmp_path / "two.json")
    assert list(loaded) == functions
    assert loaded.labels[1] == {"graph": "ring:7", "distance": 1, "rule": "Bd", "quantity": "time"}
    assert len([x for x in executed(sdb.render(loaded, "python")).values() if callable(x)]) == 2
    with pytest.raises(sdb.InputError, match="one kind"):
        sdb.render([functions[0], 3])


@needs_tex
@pytest.mark.parametrize(
    "line",
    [
        "formula ring:6 --distance all --quantity time",
        "formula ring:11 --distance all --quantity time",
        "formula ring:16 --distance 1 --quantity time",
        "formula complete:30 --quantity absorption-time",
        "formula ring:N --mutants 0,1,2,3,4,5 --quantity time --rule Bd",
        "matrix ring:6",
        "matrix ring:9 --rule mix:1/3",
        "taylor ring:25 --distance 1 --order 3 --quantity time",
        "value ring:1200 --distance 0 --r 0.9999",
        "value ring:9 --r 1e-30 --digits 200",
        "verify curvature --sizes 6..8,2000",
    ],
)
def test_standalone_latex_compiles_within_the_margins(cli, line, tmp_path):
    cli(f"{line} --standalone -o", tmp_path / "page.tex")
    assert compile_tex(tmp_path / "page.tex", tmp_path).exists()


@needs_tex
def test_fragments_fit_the_standard_article(tmp_path):
    fragments = "\n".join(sdb.render(sdb.load(path), "latex") for path in sorted(SAVED.iterdir()))
    fragments += f"\\[ \\tau = {ring_question(8, 1, 'time').formula().latex()} \\]"
    preamble = r"\documentclass{article}\usepackage{amsmath,array,longtable}\begin{document}"
    (path := tmp_path / "page.tex").write_text(f"{preamble}\n{fragments}\n\\end{{document}}\n")
    assert compile_tex(path, tmp_path).exists()


@needs_tex
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_users_text_prints_as_written_in_latex(cli, awkward_file, tmp_path):
    cli("matrix --standalone -o", tmp_path / "page.tex", awkward_file)
    pdf = compile_tex(tmp_path / "page.tex", tmp_path)
    text = re.sub(r"\s", "", subprocess.check_output(["pdftotext", pdf, "-"], encoding="utf-8"))
    assert all(label in text for label in [*AWKWARD[:7], "my_graph&5%#$1.csv"])


def test_users_text_is_no_formula_in_a_spreadsheet_or_a_program(cli, awkward_file):
    [row] = csv.DictReader(
        io.StringIO(cli("value --r 2 --format csv --mutants =1+1", awkward_file).out)
    )
    assert row["mutants"] == "'=1+1"
    report = sdb.verify(lambda n: sdb.check(0, "==", 1, start='"\nraise SystemExit *)'), [1])
    assert executed(sdb.render(report, "python"))["results"][0]["start"] == '"\nraise SystemExit *)'


@pytest.mark.parametrize(
    ("options", "ending", "magic"),
    [
        ("--runs 100 --mutants $x$ --mutants a_b --difference", "png", b"\x89PNG"),
        ("--configuration --mutants $x$", "svg", b"<?xml"),
        ("--chain", "pdf", b"%PDF"),
    ],
)
def test_plots_take_users_text_as_text(cli, awkward_file, tmp_path, options, ending, magic):
    path = tmp_path / f"figure.{ending}"
    assert cli(f"plot {options} -o", path, awkward_file).status == 0
    assert path.read_bytes().startswith(magic)


@pytest.mark.parametrize("states", [15_000, 1], ids=["by formula", "by digits"])
def test_a_plot_draws_the_exact_difference_on_the_users_axes(states):
    ax, questions = Figure().subplots(), [ring_question(6, d) for d in range(3)]
    with sdb.limits(formula_states=states):
        assert sdb.plot(questions, (1, 2), ax=ax, difference=True) is ax
    for line, question in zip(ax.get_lines(), questions[1:], strict=False):
        assert line.get_ydata()[-1] == pytest.approx(
            float(question.exact(2) - questions[0].exact(2))
        )
    assert [text.get_text().strip() for text in ax.get_legend().get_texts()] == ["d = 1", "d = 2"]
