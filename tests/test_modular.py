"""The modular method proves its results, whatever the primes, the guess or the processor."""

import os
import subprocess
import sys
from math import prod

import networkx as nx
import pytest
from flint import fmpz, fmpz_poly
from support import QUANTITIES, ROOT, ring_question

import symbolic_db as sdb
from symbolic_db.process.mirror import mirror_states
from symbolic_db.solvers.equations import Unknown
from symbolic_db.solvers.fraction_free import FractionFree
from symbolic_db.solvers.modular import batch, batches, denominator, primes, remainders, solver


@pytest.mark.parametrize("quantity", QUANTITIES)
@pytest.mark.parametrize("rule", ["dB", "Bd"])
@pytest.mark.usefixtures("with_and_without_mirror")
def test_both_methods_agree_on_a_ring(quantity, rule):
    question = ring_question(10, 2, quantity, rule)
    assert question.formula("modular") == question.formula("fraction-free")


def test_threads_change_nothing_and_the_sparse_solver_agrees():
    one, two = (ring_question(22, 3).formula("modular", jobs=jobs) for jobs in (1, 2))
    assert one == two
    assert one("7/5") == ring_question(22, 3).exact("7/5")


def chain_of(question):
    return question._query.engine.chain(question._query.shares, "formula_states")


def test_a_mirror_is_checked_step_by_step():
    question = ring_question(8, 1)
    chain, symmetry = chain_of(question), question._query.engine.symmetry
    mirror = mirror_states(chain, symmetry, 255)
    assert [chain.states[i].bit_count() for i in mirror] == [
        8 - m.bit_count() for m in chain.states
    ]
    chain.kinds[0] = (chain.kinds[0] + 1) % len(chain.rates)
    assert mirror_states(chain, symmetry, 255) is None


@pytest.mark.parametrize("size", [9, 12, 13])
@pytest.mark.usefixtures("with_and_without_mirror")
def test_the_bound_on_the_cofactor_holds(size, monkeypatch):
    bits, bounds = solver._cofactor_bits, []

    def watched(guess):
        bounds.append((bits(guess)[0], guess.pencil.bits, (guess.witness, guess.polynomial)))
        return bits(guess)

    monkeypatch.setattr(solver, "_cofactor_bits", watched)
    model = sdb.Model(sdb.ring(size))
    for distance in (1, 2):
        (question := model.fixation_probability(sdb.pair(distance))).formula("modular")
    bound, plain, (numerator, guess) = bounds[-1]
    determinant = FractionFree(chain_of(question)).solve(Unknown.PROBABILITY)[1]
    cofactor, rest = divmod(determinant, guess // guess.gcd(numerator))
    assert rest == 0
    assert sum(map(abs, cofactor.coeffs())) <= 2**bound < 2**plain


@pytest.mark.parametrize(
    "damage",
    [
        lambda d: d + fmpz_poly([0, 1]),
        lambda d: d.truncate(5),
        lambda d: d + fmpz_poly([1] + [0] * (d.degree() - 1) + [1]),  # still a palindrome
    ],
)
@pytest.mark.usefixtures("with_and_without_mirror")
def test_a_wrong_denominator_is_not_believed(damage, monkeypatch):
    guess, attempts = solver.guess_denominator, []

    def spoilt(pencil, program, attempt, *rest):
        attempts.append(attempt)
        found = guess(pencil, program, attempt, *rest)
        return found if attempt else damage(found)

    monkeypatch.setattr(solver, "guess_denominator", spoilt)
    assert ring_question(9, 1).formula("modular") == ring_question(9, 1).formula("fraction-free")
    assert attempts == [0, 1]


@pytest.mark.usefixtures("with_and_without_mirror")
def test_primes_that_divide_the_weights_are_dropped():
    """The wide kernel uses 49 bits, and these weights are multiples of its first primes."""
    p, q = primes.prime_batch(49, 0)[:2]
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, p), (1, 2, p * q - p), (0, 2, q), (2, 3, p * q)])
    for rule in ("dB", "Bd"):
        question = sdb.Model(graph, rule).fixation_time()
        assert question.formula("modular") == question.formula("fraction-free")


@pytest.mark.parametrize("numbers", [[0], [0, 1]])
@pytest.mark.parametrize("rule", ["dB", "Bd"])
@pytest.mark.usefixtures("with_and_without_mirror")
def test_whole_batches_of_unlucky_primes(numbers, rule):
    """They divide a weight, a sum of weights, or the difference that keeps two rates apart."""
    product = prod(p for number in numbers for p in primes.prime_batch(49, number))
    for weight in (product, product - 1, product + 1):
        graph = nx.Graph([(0, 1, {"weight": weight}), (1, 2), (0, 2), (2, 3)])
        question = sdb.Model(graph, rule).fixation_probability()
        assert question.formula("modular") == question.formula("fraction-free")


@pytest.fixture
def large_lifts(monkeypatch):
    """Make small chains lift by matrix products, and start with too few primes."""
    monkeypatch.setattr(remainders, "_MOST_BYTES_FOR_FLINT", 0)
    monkeypatch.setattr(remainders, "_TERMS_A_PIECE", 7)
    monkeypatch.setattr(denominator, "_FEWEST_BATCHES_TO_SPARE", 0)
    monkeypatch.setattr(denominator, "_PERCENT_TRIED_FIRST", 1)


@pytest.mark.parametrize("quantity", QUANTITIES)
@pytest.mark.usefixtures("with_and_without_mirror", "large_lifts")
def test_large_lifts_agree_with_elimination(quantity):
    p = primes.prime_batch(49, 0)[3]
    graph = nx.Graph([(0, 1, {"weight": p}), (1, 2, {"weight": 10**40}), (0, 2), (2, 3)])
    model = sdb.Model(graph)
    questions = [model.question(quantity, [vertex]) for vertex in graph]
    assert sdb.formulas(questions, "modular") == sdb.formulas(questions, "fraction-free")


@pytest.mark.parametrize(
    ("name", "size", "quantity"), [("ring18", 18, "probability"), ("ring7-time", 7, "time")]
)
def test_released_checkpoints_supply_every_piece(name, size, quantity, tmp_path):
    saved = (ROOT / f"tests/data/formula-{name}.ckpt").read_bytes()
    (path := tmp_path / "old.ckpt").write_bytes(saved)
    found = ring_question(size, 1, quantity).formula("modular", checkpoint=path)
    assert found("7/5") == ring_question(size, 1, quantity).exact("7/5")
    assert path.read_bytes() == saved


@pytest.mark.usefixtures("with_and_without_mirror")
def test_small_primes_are_often_unlucky_and_do_no_harm(monkeypatch):
    small = [n for n in range(1000, 60_000) if fmpz(n).is_prime()]
    monkeypatch.setattr(batches, "prime_batch", lambda bits, k: tuple(small[16 * k : 16 * k + 16]))
    combine, dropped = batch._Batch.combine, []
    monkeypatch.setattr(
        batch._Batch, "combine", lambda b, *a: dropped.append(not b.lucky.all()) or combine(b, *a)
    )
    found = ring_question(12, 1).formula("modular")
    assert any(dropped)
    assert found == ring_question(12, 1).formula("fraction-free")


def test_a_generic_processor_and_a_read_only_install():
    """Numba's generic target has no AVX and no FMA. Here it also has nowhere for its cache."""
    script = """
import numba.core.caching, networkx as nx, symbolic_db as sdb
def refuse(self):
    raise PermissionError
numba.core.caching._CacheLocator.ensure_cache_path = refuse
print(sdb.Model(sdb.ring(18)).fixation_time(sdb.pair(1)).formula("modular"))
graph = nx.Graph([(0, 1, {"weight": 10**12}), (1, 2), (0, 2), (2, 3)])
print(sdb.Model(graph).fixation_probability().formula("modular"))
"""
    generic = {**os.environ, "NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    out = subprocess.check_output([sys.executable, "-c", script], env=generic, text=True, cwd=ROOT)
    graph = nx.Graph([(0, 1, {"weight": 10**12}), (1, 2), (0, 2), (2, 3)])
    wide = sdb.Model(graph).fixation_probability().formula("fraction-free")
    assert out.splitlines() == [str(ring_question(18, 1, "time").formula("modular")), str(wide)]
