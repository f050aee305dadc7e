"""The modular method takes any rational rates, and gives every quantity and moment."""

import logging

import networkx as nx
import pytest
from flint import fmpz_poly
from support import EVERY_RULE, TIMES, model_and_naive, random_digraph, ring_question

import symbolic_db as sdb
from symbolic_db.model import chain_formulas
from symbolic_db.solvers import fraction_free
from symbolic_db.solvers.equations import Outcome, Row, Unknown, clear_row
from symbolic_db.solvers.fraction_free import FractionFree
from symbolic_db.solvers.modular import solver
from symbolic_db.solvers.modular.pencil import build_pencil

PAW = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3)])
# Fitness that is zero, infinite or negative at r = 0 and r = 1, or whose sums share factors.
AWKWARD = [
    ({0: "r - 1", 1: "r^2"}, {}),
    ({0: "1/r", 3: "r/(r + 1)"}, {2: "1/(r - 1)"}),
    ({0: "2r - 1", 1: "3 - 4r"}, {3: "1 - r"}),
    ({0: "(r + 1)^2", 1: "r + 1", 2: "(r + 1)*(r + 2)"}, {0: "r + 1", 3: "r^2 + r"}),
    (dict.fromkeys(range(4), "r"), dict.fromkeys(range(4), "2 - r")),
    (dict.fromkeys(range(4), 2), {}),
]


@pytest.fixture(autouse=True)
def few_attempts(monkeypatch):
    """A series that cannot end would otherwise be retried for ever."""
    guess = solver._guess

    def counted(pencil, unknown, attempt, *rest):
        assert attempt < 8
        return guess(pencil, unknown, attempt, *rest)

    monkeypatch.setattr(solver, "_guess", counted)


def clear_by_least_multiple(rates):
    """The bounds are for rows cleared so. Elimination multiplies by every distinct denominator."""
    row, least = clear_row(rates), fmpz_poly([1])
    for rate in rates:
        below = fmpz_poly(list(rate.denominator))
        least *= below // below.gcd(least)
    spare = row.scale // (least * row.scale.content())
    return Row(row.scale // spare, row.diagonal // spare, [rate // spare for rate in row.rates])


def chain_of(question):
    return question._query.engine.chain(question._query.shares, "formula_states")


@pytest.mark.parametrize("kind", ["constant", "sites", "game", "game total", "game elsewhere"])
@pytest.mark.parametrize("rule", EVERY_RULE)
def test_every_process_agrees_with_the_naive_solver(rule, kind):
    model, naive = model_and_naive(random_digraph(len(rule + kind), 4), rule, kind)
    for quantity in ("probability", "time", "absorption-time"):
        formula = model.question(quantity, [0]).formula("modular")
        assert [formula(naive.at)] == naive.answer(quantity, [0])


@pytest.mark.parametrize("rule", ["dB", "Bd", "pairwise"])
@pytest.mark.parametrize(("mutant", "resident"), AWKWARD)
def test_awkward_fitness_agrees_with_elimination(mutant, resident, rule):
    for selection in ("birth",) if rule == "pairwise" else ("birth", "death"):
        model = sdb.Model(PAW, rule, selection=selection, fitness=sdb.sites(mutant, resident))
        question = model.absorption_time([0])
        assert question.formula("modular") == question.formula("fraction-free")


@pytest.mark.parametrize("quantity", TIMES)
@pytest.mark.parametrize("fitness", ["r", "r^2"])
@pytest.mark.usefixtures("with_and_without_mirror")
def test_moments_agree_with_elimination(quantity, fitness):
    sites = sdb.sites(dict.fromkeys(range(4), fitness))
    question = sdb.Model(nx.path_graph(4), "mix:1/2", fitness=sites).question(quantity, [0])
    third = question.moment(3)
    assert third.formula("modular") == third.formula("fraction-free")


@pytest.mark.parametrize(
    "fitness", [None, sdb.game([[3, -9], [-5, 1]]), *(sdb.sites(*pair) for pair in AWKWARD[:4])]
)
def test_the_bounds_hold_whatever_the_signs(fitness, monkeypatch):
    monkeypatch.setattr(fraction_free, "clear_row", clear_by_least_multiple)
    chain = chain_of(sdb.Model(PAW, "Bd", fitness=fitness).fixation_probability())
    pencil, exact = build_pencil(chain), FractionFree(chain)
    shift = fmpz_poly([pencil.origin, 1])
    for depth in range(3):
        numerators, denominator = exact.solve(Unknown.of(Outcome.FIXATION, depth))
        largest = max(sum(map(abs, f(shift).coeffs())) for f in [*numerators, denominator])
        assert largest <= 2 ** ((depth + 1) * pencil.bits + depth * pencil.time_bits)
        assert denominator.degree() <= (depth + 1) * pencil.degree
    assert not pencil.positive or min(denominator(shift).coeffs()) >= 0


def test_a_game_on_a_large_block():
    model = sdb.Model(sdb.ring(9), fitness=sdb.game([[3, -1], [5, 1]]))
    question = model.fixation_time(sdb.pair(1))
    assert build_pencil(chain_of(question)).factors
    formula = question.formula("modular")
    assert (formula.variable, formula("1/7")) == ("delta", question.exact("1/7"))


def test_long_work_says_so_once_and_names_a_quicker_answer(monkeypatch, caplog):
    with caplog.at_level(logging.WARNING, "symbolic_db"):
        ring_question(8, 1, "time").formula("modular")
        assert not caplog.messages
        monkeypatch.setattr(chain_formulas, "_WORK_A_SECOND", 1)
        ring_question(8, 1, "time").formula("modular")
    (message,) = caplog.messages
    assert "may take about" in message and "certified digits" in message
