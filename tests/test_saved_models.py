"""Results record and show their whole model, and their variable."""

import json
from fractions import Fraction as F
from math import inf

import numpy as np
import pytest
import sympy
from support import compile_tex, needs_tex

import symbolic_db as sdb
from symbolic_db.formats.saving import FORMATS

LINES = {
    "formula star:4 --selection death": "rule dB, selection on death, uniform",
    "formula ring:4 --donation 5,1": "game [[4, -1], [5, 0]] (average payoff, linear fitness)",
    "formula ring:4 --game 1,2,3,4 --payoff total": "Psi(delta) = ",
    "matrix star:3 --donation 5,1": "delta",
    "taylor ring:4 --donation 5,1 --order 2": "O(delta^3)",
    "taylor ring:4 --order 2 --digits 60": "+/-",
    "value ring:4 --donation 5,1 --delta 0,1/10,1/5": "Psi(1/10) = ",
    "value ring:4 --r 2 --quantity time --moment 3": "<tau^3>(2) = ",
    "value ring:4 --r 2 --quantity time --variance --distance 0,1": "Var tau[d=1](2) = ",
    "formula ring:4 --quantity extinction-time": "Conditional extinction time",
    "cdf ring:4 --r 2 --steps 3 --distance 0,1": "P(T <= t)",
    "cdf ring:4 --r 2 --steps 50 --digits 8": "+/-",
}


def reloaded(answers, tmp_path):
    sdb.save(answers, tmp_path / "again.json")
    return sdb.load(tmp_path / "again.json")


def executed(results):
    namespace = {}
    exec(sdb.render(results, "python"), namespace)
    return namespace


def variable(name):
    return sdb.RationalFunction([0, 1], variable=name)


@pytest.mark.parametrize(("line", "words"), LINES.items())
def test_what_an_older_release_would_misread_is_format_2_and_loads_whole(
    cli, line, words, tmp_path
):
    path = tmp_path / "a.json"
    assert cli(f"{line} -o", path).status == 0
    assert json.loads(path.read_text())["format"] == 2
    results = sdb.load(path)
    assert words in sdb.render(results)
    assert sdb.render(results, "json") == path.read_text()
    assert sdb.render(results) == cli(line).out
    assert all(sdb.render(results, format).isascii() for format in FORMATS)
    assert executed(results)


@pytest.mark.parametrize("line", ["formula star:4 --rule link", "value star:4 --each-vertex --r 2"])
def test_what_an_older_release_reads_rightly_stays_format_1(cli, line):
    assert json.loads(cli(f"{line} --format json").out)["format"] == 1


def test_models_that_differ_are_told_apart(tmp_path):
    fitnesses = [None, sdb.sites(mutant={0: "2r"}), sdb.donation(3, 1)]
    questions = [sdb.Model(sdb.star(3), fitness=x).fixation_probability() for x in fitnesses]
    sdb.save(sdb.formulas(questions), tmp_path / "a.json", questions=questions)
    loaded = sdb.load(tmp_path / "a.json")
    text = sdb.render(loaded)
    assert "by site (0: 2*r, 1)" in text and "Psi[3](delta)" in text and "Psi[1](r)" in text
    assert loaded[2].domain == questions[2].domain
    assert executed(loaded)["psi_3"](delta=F(1, 4)) == questions[2].exact("1/4")


@pytest.mark.parametrize("power", [1, 14], ids=["short", "long"])
def test_symbols_with_awkward_names_go_to_every_format(power, tmp_path):
    r, w, x = map(variable, ["r", "w_1", "lambda"])
    f = ((r + w + x + 1) ** power + r) / (r * w + 2)
    assert list(reloaded([f, w], tmp_path)) == [f, w]
    found = executed(f)["f"](r=np.array([2.0, 1e20]), w_1=3, lambda_=0.5)
    wanted = [f(r=point, w_1=3, **{"lambda": "1/2"}) for point in (2, 10**20)]
    assert found == pytest.approx(list(map(float, wanted)), rel=1e-15)
    assert r"f(r, \lambda, w_{1})" in sdb.render(f, "latex")
    assert "f[r_, lambda_, w$1_] :=" in sdb.render(f, "mathematica")
    assert sdb.render(f, "csv").startswith("power of r,power of lambda,power of w_1,")


def test_expansions_at_infinity_and_with_symbols_load(tmp_path):
    r, w = variable("r"), variable("w")
    series = ((r * r + w) / (r + 1)).expansion(2, at=inf)
    [loaded] = reloaded(series, tmp_path)
    assert (list(loaded), loaded.at, loaded.first) == (list(series), inf, -1)
    assert "(w + 1)*r^-1" in sdb.render(loaded) and executed(loaded)["results"][0]["order"] == -1


def test_a_matrix_goes_to_sympy():
    matrix = sdb.Model(sdb.ring(5), fitness=sdb.donation(3, 1)).transition_matrix()
    whole = matrix.sympy()
    assert whole.free_symbols == {sympy.Symbol("delta")}
    assert (whole * sympy.ones(len(matrix), 1)).applyfunc(sympy.cancel) == sympy.ones(
        len(matrix), 1
    )
    assert matrix.sympy("Q2") == whole[: matrix.middle, matrix.middle :]


@needs_tex
def test_the_new_results_fit_the_standard_article(cli, tmp_path):
    lines = [*LINES, "taylor path:4 --each-vertex --order 3", "formula path:4 --each-vertex"]
    body = [cli(f"{line} --format latex").out for line in lines]
    r, w = variable("r"), variable("alpha_1")
    f = ((r + w + 1) ** 9 + r) / (r * w + 2)
    body += [sdb.render(x, "latex") for x in (f, f.taylor(2))]
    for graph in sdb.ring(6), sdb.star(4):
        body.append(f"\\[ {sdb.Model(graph).transition_matrix().latex()} \\]")
    head = r"\documentclass{article}\usepackage{amsmath,longtable}\begin{document}"
    (path := tmp_path / "page.tex").write_text("\n".join([head, *body, r"\end{document}"]))
    assert compile_tex(path, tmp_path).exists()
