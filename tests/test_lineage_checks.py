"""The checks that prove the lineages' digits: they hold the truth, and reject a spoiled guess."""

import random
from itertools import product

import networkx as nx
import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from support import EVERY_FITNESS, EVERY_RULE, model_and_naive, random_digraph

import symbolic_db as sdb
from symbolic_db.solvers.lineages.exact import Lineages
from symbolic_db.solvers.lineages.pairs import checking, guessing, solving
from symbolic_db.solvers.lineages.pairs.fixed import Fixed, Sparse, to_fixed, unit
from symbolic_db.solvers.lineages.pairs.slopes import EveryStart
from symbolic_db.solvers.lineages.pairs.threads import Threads
from symbolic_db.solvers.lineages.pairs.walk import Walk
from symbolic_db.solvers.lineages.refining import StalledError, bound_imbalance, bound_stay
from symbolic_db.solvers.lineages.rounded import RoundedLineages
from symbolic_db.solvers.lineages.sizing import has_only_pairs
from symbolic_db.solvers.sparse_matrix import SparseMatrix, integers

SIZE, LOWEST = 7, -3
PAIRS = [(i, j) for i in range(SIZE) for j in range(i)]


@pytest.fixture
def walk():
    graph = nx.cycle_graph(SIZE, nx.DiGraph)
    graph.add_weighted_edges_from([(0, 3, 5), (4, 2, "1/3"), (5, 1, 7)])
    engine = sdb.Model(graph, "Bd").fixation_probability()._query.engine
    return Walk(engine.process, engine.sources)


def assembled(walk):
    """Return A, from its definition."""
    matrix = fmpq_mat(len(PAIRS), len(PAIRS))
    for row, pair in enumerate(PAIRS):
        for mover, other in pair, pair[::-1]:
            for parent, rate in walk.rates[mover].items():
                matrix[row, row] += rate
                if parent != other:
                    matrix[row, PAIRS.index((max(parent, other), min(parent, other)))] -= rate
    return matrix


def fixed(values):
    return Fixed.of([to_fixed(fmpq(value), LOWEST) for value in values], LOWEST, fmpq())


def numbers(array):
    return [value * unit(array.lowest) for value in array.join(array.limbs)]


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("harm", [0, fmpq(1, 10**15), fmpq(1, 1000), -(10**12)])
def test_the_bound_grows_with_a_spoiled_solution(walk, transposed, harm):
    matrix, ones = assembled(walk), fmpq_mat(len(PAIRS), 1, [1] * len(PAIRS))
    longest = max(matrix.solve(ones).entries())
    truth = (matrix.transpose() if transposed else matrix).solve(ones).entries()
    guess = fixed([value + harm * (k == 5) for k, value in enumerate(truth)])
    generator = checking.generator(walk, transposed, LOWEST - 1)
    residual = checking.find_residual(generator, fixed(ones.entries()), guess, Threads(SIZE))
    errors = [abs(a - b) for a, b in zip(numbers(guess), truth, strict=True)]
    error = sum(errors) if transposed else max(errors)
    bound = longest * residual.bound(total=transposed)
    assert abs(harm) * fmpq(1, 2) <= error <= bound <= 1000 * abs(harm) + fmpq(1, 10**20)


def test_the_bound_on_a_residual_has_every_term(walk):
    count = 200_000  # several of the runs in which sizes are added
    residual = checking.Residual(np.full(count, -2.0), fmpq(1))
    assert 3 < residual.bound(total=False) < fmpq(3001, 1000)
    assert 3 < residual.bound(total=True) / count < fmpq(3001, 1000)
    generator = checking.generator(walk, False, LOWEST)
    assert generator.entries.radius == 2 * unit(LOWEST)  # a total adds at most two rounded rates
    guess = fixed([10**6] * len(PAIRS))
    radii = [
        checking.find_residual(generator, Fixed(guess.limbs, LOWEST, own), guess, Threads(SIZE))
        for own in (fmpq(0), fmpq(1))
    ]
    assert radii[0].radius > 10**6 * unit(LOWEST)
    assert radii[1].radius == radii[0].radius + 1


def test_the_meeting_time_is_bounded_or_the_guess_is_rejected(walk):
    times = assembled(walk).solve(fmpq_mat(len(PAIRS), 1, [1] * len(PAIRS))).entries()

    def bound(guess):
        generator, ones = checking.generator(walk, False, LOWEST), fixed([1] * len(PAIRS))
        residual = checking.find_residual(generator, ones, fixed(guess), Threads(SIZE))
        return checking.bound_meeting_time(fixed(guess), residual.bound(total=False))

    assert max(times) <= bound([time / 10 for time in times]) <= 2 * max(times)
    assert bound([0, *times[1:]]) is None
    assert bound([0] * len(times)) is None


@pytest.mark.parametrize("spoil", [np.zeros_like, np.negative, lambda x: x * np.nan])
def test_a_broken_solver_gives_no_answer(walk, spoil):
    equations = solving.Equations(walk, False, guessing.Notice(walk, "graph"))
    honest = equations.guesser.methods[0]
    equations.guesser.methods = [lambda *arguments: spoil(honest(*arguments))]
    with pytest.raises(StalledError):
        solving.longest_meeting_time(equations, Threads(SIZE))


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_products_hold_the_truth(seed, dense):
    """Rows are long, and with seed 0 every limb is extreme, so a missing carry would overflow."""
    rng, inner, extreme = random.Random(seed), 300, -sum(1 << 29 * k + 28 for k in range(3))

    def entry():
        return rng.randrange(-(1 << 100), 1 << 100) if seed else extreme

    left = [{k: entry() for k in range(inner)} for _ in range(2)]
    right = [{j: entry() for j in range(3)} for _ in range(inner)]
    other = Sparse.of(right, LOWEST, 5 * unit(LOWEST))
    found = Sparse.of(left, LOWEST, 7 * unit(LOWEST)).times(
        other.entries if dense else other, 3, LOWEST, Threads(SIZE)
    )
    for (i, j), value in zip(product(range(2), range(3)), numbers(found), strict=True):
        for a, b in (0, 0), (-7, -5), (7, 5):
            truth = sum((left[i][k] + a) * (right[k][j] + b) for k in range(inner))
            assert abs(value - truth * unit(2 * LOWEST)) <= (found.radius if a else unit(LOWEST))


def test_the_balance_of_sets_rejects_spoiled_guesses():
    """Two states pass lineages to each other at rate 3, and each loses them at rate 1."""
    matrix = SparseMatrix(integers([4, 4]), np.array([0, 1]), np.array([1, 0]), integers([3, 3]))
    assert bound_stay(matrix, 0, integers([5, 5])) == 1
    assert bound_stay(matrix, 0, integers([10, 11])) > 1
    assert bound_stay(matrix, 0, integers([5, 9])) is None
    assert bound_stay(matrix, 1, integers([5, 5])) is None
    assert bound_imbalance(matrix, 0, integers([4, 3]), integers([7, 0])) == 0
    assert bound_imbalance(matrix, 0, integers([4, 4]), integers([7, 0])) == 7
    assert bound_imbalance(matrix, 1, integers([4, 3]), integers([7, 0])) == 14


@pytest.mark.parametrize("seed", range(18))
def test_coarse_series_lie_within_their_radii(seed):
    """With few bits the errors are large, so a term left out of a radius would show."""
    graph = random_digraph(seed, 6)
    graph.add_edges_from((v, 0) for v in list(graph)[1:])
    rule, kind = list(EVERY_RULE)[seed % 9], EVERY_FITNESS[seed // 3]
    model = model_and_naive(graph, rule, kind, neutral=True)[0]
    engine = model.fixation_probability()._query.engine
    process, point = engine.process, engine.process.fitness.neutral
    exact = Lineages(process, point, engine.symmetry, 0)
    rounded = RoundedLineages(process, point, engine.symmetry, 0, 20)
    pairs = EveryStart(process, engine.sources, point) if has_only_pairs(process.fitness) else None
    for mask in range(1, engine.full):
        truth, found = exact.coefficients(mask, 2), rounded.coefficients(mask, 2)
        assert all(abs(truth[k] - found[k]) <= rounded.radius(k) for k in range(3))
        if pairs:
            low, high = pairs.slope({mask: fmpq(1)}, 2).bounds()
            assert low <= truth[1] <= high
