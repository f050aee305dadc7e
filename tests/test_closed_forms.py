"""Formulas in N agree with the definitions, and their proofs can say no."""

import math
from fractions import Fraction as F

import numpy
import pytest
import sympy
from flint import fmpq
from naive import Naive
from support import compile_tex, needs_tex, weights_of

import symbolic_db as sdb
from symbolic_db.algebra.atoms import Atoms
from symbolic_db.algebra.rearranging import put
from symbolic_db.algebra.symbolic import Symbolic
from symbolic_db.algebra.telescoping import K
from symbolic_db.closed_forms import checks, solving
from symbolic_db.closed_forms.ladders import State, complete_ladder, ring_ladder, star_ladder
from symbolic_db.closed_forms.lumping import Twins, changes
from symbolic_db.process.families import member
from symbolic_db.process.process import Process
from symbolic_db.process.rules import DEFINITIONS, Rule

N, r = sympy.symbols("N r")
SIZE, R = Symbolic.named("N"), Symbolic.named("r")
RULES = [*DEFINITIONS, ("mix:1/3", "birth")]
TIMES = "time", "absorption-time", "extinction-time"
# Their recurrences have products that are not geometric.
WITHOUT = {
    "star": {("imitation", "birth"), ("mix:1/3", "birth")},
    "complete": {("Bd", "death"), ("mix:1/3", "birth")},
    "directed-ring": {("mix:1/3", "birth")},
    "ring": set(),
}


def naive(graph, rule, selection, quantity, start, average="pooled", at=F(5, 3)):
    rule = {"dB": 0, "Bd": 1, "mix:1/3": F(1, 3)}.get(rule, rule)
    solver = Naive(graph.size, weights_of(graph.to_networkx()), rule, at, selection=selection)
    return solver.answer(quantity, start, average)[0]


@pytest.mark.parametrize(("rule", "selection"), RULES)
def test_symbolic_rates_are_those_of_the_process(rule, selection):
    rule, n = Rule.parse(rule, selection), 7
    ladders = {
        "complete": complete_ladder(SIZE, rule),
        "ring": ring_ladder(SIZE, rule, False),
        "directed-ring": ring_ladder(SIZE, rule, True),
    }
    for name, ladder in ladders.items():
        process = Process(member(name, n), rule)
        for j in range(1, n):
            state = State(0, {1: fmpq(1), n - 1: SIZE - 1}.get(j, K))
            for step, flipping in (1, range(j, n)), (-1, range(j)):
                rate = put(ladder.moves(state)[state.above(step)], {"N": fmpq(n), "k": fmpq(j)})
                assert rate == sum(process.flip_chance(2**j - 1, v) for v in flipping).scalar()


@pytest.mark.parametrize("family", WITHOUT)
@pytest.mark.parametrize(("rule", "selection"), RULES)
def test_every_rule_agrees_with_the_naive_solver_or_is_refused(family, rule, selection):
    if (rule, selection) in WITHOUT[family]:
        with pytest.raises(sdb.InputError, match="guess"):
            sdb.closed_form(family, rule=rule, selection=selection)
        return
    time = TIMES[RULES.index((rule, selection)) % 3]
    for quantity, start in ("probability", "temperature"), (time, "uniform"):
        form = sdb.closed_form(family, quantity, rule, start=start, selection=selection)
        for n in (3, 5):
            expected = naive(member(family, n), rule, selection, quantity, start)
            assert form(N=n, r="5/3") == expected


@pytest.mark.parametrize(
    ("family", "rule", "quantity", "start", "average"),
    [
        ("star", "dB", "time", "temperature", "plain"),
        ("star", "Bd", "time", "uniform", "pooled"),
        ("star", "Bd", "extinction-time", [0], "pooled"),
        ("star", "dB", "absorption-time", [1], "pooled"),
        ("star", "dB", "time", [0, 1, 2], "pooled"),
        ("complete", "dB", "time", [0, 1, 2], "pooled"),
        ("ring", "dB", "extinction-time", [0, 1], "pooled"),
        ("ring", "imitation", "time", [0, 1, 2], "pooled"),
    ],
)
def test_times_from_the_least_size_on(family, rule, quantity, start, average):
    form = sdb.closed_form(family, quantity, rule, start=start, average=average)
    for n in (form.least, form.least + 1):
        expected = naive(member(family, n), rule, "birth", quantity, start, average)
        assert form(n, "5/3") == expected == form.sympy().subs({N: n, r: F(5, 3)}).doit()
    assert form.neutral()(N=n) == naive(
        member(family, n), rule, "birth", quantity, start, average, 1
    )
    assert form.limit() == (math.inf,) * 3


@pytest.mark.parametrize("start", ["uniform", "temperature", [0]])
@pytest.mark.parametrize("rule", ["Bd", "pairwise", "link"])
def test_bipartite_graphs(rule, start):
    form = sdb.closed_form("bipartite:A,N", rule=rule, start=start)
    for a, n in (1, 1), (1, 3), (3, 2):
        expected = naive(sdb.bipartite(a, n), rule, "birth", "probability", start)
        assert form(A=a, N=n, r="5/3") == form(A=a)(r="5/3")(N=n) == expected
    for family, sizes in ("6,N", (6, 2)), ("N,2", (2, 2)), ("N,N", (2, 2)):
        exact = sdb.Model(sdb.bipartite(*sizes), rule).fixation_probability(start).formula()
        assert sdb.closed_form(f"bipartite:{family}", rule=rule, start=start)(N=2) == exact


def test_the_known_formulas():
    star = ((N - 1) * r + 1) / (N * (r + 1)) * (1 / N + r / (N + 2 * r - 2))
    assert sympy.cancel(sdb.closed_form("star:N").sympy() - star) == 0
    assert sdb.closed_form("star", rule="Bd")(N=6, r=2) == F(1320352, 2180787)
    assert sdb.closed_form("complete", "time", "Bd")(N=4, r=2) == F(83, 10)
    assert sdb.closed_form("complete", "time", "Bd").neutral().sympy() == sympy.expand((N - 1) ** 2)
    assert sdb.closed_form("bipartite:1,N")(N=5, r=2) == F(55, 216)
    assert sdb.closed_form("ring", rule="mix:p")(5, "5/3", "1/3") == naive(
        sdb.ring(5), "mix:1/3", "birth", "probability", "uniform"
    )


@pytest.mark.parametrize("ladder", [star_ladder, complete_ladder])
def test_the_proofs_reject_wrong_candidates(ladder):
    chain, other = (ladder(SIZE, Rule(name)) for name in ("dB", "Bd"))
    psi = solving.fixation_probability(chain, Atoms())
    assert checks.is_fixation_probability(chain, psi)
    assert not checks.is_fixation_probability(other, psi)
    assert not checks.is_fixation_probability(chain, lambda state: 2 * psi(state))
    assert not checks.is_fixation_probability(chain, lambda state: 2 * psi(state) - 1)
    for wrong in chain.cases:
        assert not checks.is_fixation_probability(chain, lambda s, w=wrong: psi(s) + int(s == w))
    state = State(0, K)
    below, above = right = solving._visits(chain, psi, state)
    assert checks.counts_visits(chain, psi, state, right)
    onward = psi(chain.crossings(state)[0])
    same_jump = below + 1 - onward, above + onward
    for wrong in (2 * below, 2 * above), (below, above + 1), same_jump:
        assert not checks.counts_visits(chain, psi, state, checks.Visits(*wrong))


def test_a_wrong_martingale_is_rejected():
    sample = Twins([Symbolic.named("A"), SIZE], [Symbolic.named("i"), Symbolic.named("j")])
    assert checks.is_martingale(changes(sample, Rule("link")), [1 / R, 1 / R])
    assert not checks.is_martingale(changes(sample, Rule("Bd")), [1 / R, 1 / R])


@pytest.mark.parametrize(
    ("family", "rule", "start", "above"),
    [
        ("star", "Bd", "uniform", 1 - r**-2),
        ("star", "Bd", "temperature", 0),
        ("star", "dB", [0], 1),
        ("complete", "dB", "uniform", 1 - 1 / r),
        ("ring", "dB", "uniform", 2 * (r - 1) / (3 * r - 1)),
        ("bipartite:3,N", "Bd", "uniform", 1 - r**-2),
    ],
)
def test_limits(family, rule, start, above):
    form = sdb.closed_form(family, rule=rule, start=start)
    limits = form.limit()
    if (family, rule) != ("star", "dB"):
        assert sympy.cancel(limits.above.sympy() - above) == 0
    for limit, at in (limits.above, 2), (limits.below, F(1, 2)):
        assert limit(at) == form.limit(at)
        assert abs(limit(at) - form(N=2000, r=at)) < F(1, 200)
    assert abs(limits.neutral - form(N=2000, r=1)) < F(1, 200)


def test_a_limit_with_an_exponential():
    form = sdb.closed_form("star", rule="pairwise", start=[0])
    limit = float(form.limit().above.sympy().subs(r, 2))
    assert limit == float(form.limit(2)) == pytest.approx(float(form(3000, 2)), abs=1e-3)


@pytest.mark.parametrize("at", [0, math.inf])
@pytest.mark.parametrize(
    "question",
    [
        ("star", "probability", "Bd"),
        ("complete",),
        ("ring", "time"),
        ("complete", "time", "Bd"),
        ("star", "absorption-time"),
        ("star", "extinction-time", "Bd"),
        ("bipartite:4,N", "probability", "Bd"),
    ],
)
def test_expansions_match_those_at_one_size(question, at):
    form = sdb.closed_form(*question)
    expansion = form.expansion(2, at)
    for n in (expansion.least, expansion.least + 1):
        scale = 1 if expansion.scale == 1 else expansion.scale(N=n)
        exact = (form(N=n) / scale).expansion(2, at).sympy()
        assert sympy.expand(expansion.series.sympy().subs(N, n).doit() - exact) == 0


def test_evaluation():
    form = sdb.closed_form("complete")
    assert form(N=5) == sdb.Model(sdb.complete(5)).fixation_probability().formula()
    assert form(r=2).symbols == ("N",)
    assert list(form(4, numpy.array([1.0, 2.0]))) == [1 / 4, 3 / 7]
    for bad in {"N": 2}, {"N": 3.5}, {"r": 0}, {"x": 1}, {}, {"N": 10**15, "r": 3}:
        with pytest.raises(sdb.Error):
            form(**bad)


@pytest.mark.parametrize(
    "line", ["star:N --quantity absorption-time", "bipartite:A,N --rule Bd", "cycle:N --rule mix:p"]
)
def test_formats(cli, line, tmp_path):
    assert cli(f"formula {line} -o", tmp_path / "form.json").status == 0
    loaded = sdb.load(tmp_path / "form.json")
    [form], namespace = loaded, {}
    values = {name: {"r": F(3, 2), "p": F(1, 3)}.get(name, 4) for name in form.symbols}
    exec(sdb.render(loaded, "python"), namespace)
    function = namespace["t" if "time" in line else "psi"]
    assert function(**values | {"r": 1.5}) == pytest.approx(float(form(**values)))
    letters = {name: sympy.Symbol(name) for name in form.symbols}
    assert sympy.sympify(form.formula, letters).subs(values).doit() == form(**values)
    assert all(sdb.render(loaded, name) for name in ("text", "latex", "csv", "mathematica"))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("wheel:N", "guess"),
        ("bipartite:A,N", "guess"),
        ("bipartite:2,N --rule Bd --quantity time", "guess"),
        ("star:N --quantity time --moment 2", "--moment"),
        ("star:N --donation 5,1", "guess"),
        ("star:N --sites x.csv", "--sites"),
        ("star:N --each-vertex", "--mutants 0"),
        ("star:N --method modular", "--method"),
        ("star:N --checkpoint x", "--checkpoint"),
        ("star:N --directed", "--directed"),
        ("star:N --symbols w", "--symbols"),
        ("star:N --distance 0", "needs a ring"),
        ("star:N --mutants 1,1", "twice"),
        ("star:N,N", "Write star:N"),
    ],
)
def test_refusals(cli, line, words):
    outcome = cli(f"formula {line}")
    assert outcome.status == 2
    assert words in outcome.err


@needs_tex
@pytest.mark.parametrize(
    "line", ["star:N --quantity time", "bipartite:A,N --rule pairwise --mutants 0"]
)
def test_latex_compiles_within_the_margins(cli, line, tmp_path):
    cli(f"formula {line} --standalone -o", tmp_path / "page.tex")
    assert compile_tex(tmp_path / "page.tex", tmp_path).exists()
