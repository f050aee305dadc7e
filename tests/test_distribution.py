"""The whole distribution of a time: exact, certified and simulated."""

from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from support import EVERY_FITNESS, EVERY_RULE, TIMES, model_and_naive, random_digraph, ring_question

import symbolic_db as sdb
from symbolic_db.model.distribution import narrow


@pytest.mark.parametrize("seed", range(18))
def test_against_the_naive_solver(seed):
    rule, kind = list(EVERY_RULE)[seed % 9], EVERY_FITNESS[seed % 6]
    graph = random_digraph(300 + seed, 4)
    graph.add_edges_from((v, 0) for v in range(1, len(graph)))
    model, naive = model_and_naive(graph, rule, kind)
    start, average = ["uniform", "temperature", [0]][seed // 6], ["pooled", "plain"][seed // 3 % 2]
    for quantity in TIMES:
        question = model.question(quantity, start, average)
        expected = naive.cdf(quantity, start, 6, average)
        assert question.cdf(naive.at, 6) == expected
        for digits in (6, 14, 40):
            for exact, ball in zip(expected, question.cdf(naive.at, 6, digits), strict=True):
                assert exact in ball
                assert ball.error <= exact / 10**digits


def test_exponential_fitness():
    model, naive = model_and_naive(
        random_digraph(3, 4), "Bd", "game exponential", at=Fraction(1, 5)
    )
    question = model.absorption_time("temperature")
    found = question.cdf(delta="1/5", steps=5, digits=20)
    assert list(map(float, found)) == pytest.approx(naive.cdf(TIMES[1], "temperature", 5), 1e-13)
    with pytest.raises(sdb.InputError, match="certified digits"):
        question.cdf("1/5", 5)


def test_the_reference_value(cli):
    assert str(ring_question(6, 0, "time").cdf(2, 4)[4]) == "79/30618"
    assert "79/30618" in cli("cdf ring:6 --distance 0 --r 2 --steps 4").out


def test_chances_too_small_for_doubles_keep_their_digits():
    question = sdb.Model(sdb.ring(250)).fixation_time([0])
    exact, found = question.cdf(2, 250), question.cdf(2, 250, 8)
    assert 0 < exact[249] < Fraction(1, 10**400)
    assert all(x in ball and ball.error <= x / 10**8 for x, ball in zip(exact, found, strict=True))


def test_a_start_that_has_already_ended():
    model = sdb.Model(sdb.ring(4))
    assert model.fixation_time(range(4)).cdf(2, 2) == model.extinction_time([]).cdf(2, 2) == [1] * 3
    assert 1 in model.absorption_time([]).cdf(2, 1, 5)[1]


def test_bounds_that_are_too_far_apart_are_rejected():
    third = fmpq(1, 3)
    assert narrow([third], [third], fmpq(1, 10**12), 10)
    assert narrow([third], [third], fmpq(1, 10**10), 10) is None
    assert narrow([third], [third + fmpq(1, 10**9)], fmpq(), 10) is None
    [ball] = narrow([third], [third], fmpq(1, 10**11 + 1), 10)
    assert Fraction(1, 3) * (1 + Fraction(1, 10**11 + 1)) in ball


@pytest.mark.parametrize("quantity", TIMES)
def test_samples_follow_the_distribution(quantity):
    question = ring_question(6, 1, quantity)
    found = question.simulate(2, 20_000, samples=True)
    assert found == question.simulate(2, 20_000)
    assert found.samples.mean() == pytest.approx(float(found))
    for t, chance in enumerate(question.cdf(2, 80, 6)):
        assert abs(np.mean(found.samples <= t) - float(chance)) < 2 / len(found.samples) ** 0.5
    assert f"{found:.1f}" == f"{found.estimate:.1f}"


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda m: m.fixation_probability().cdf(2, 3), "belongs to a time"),
        (lambda m: m.fixation_probability().variance(), "belongs to a time"),
        (lambda m: m.fixation_time().moment(2).variance(), "the time itself"),
        (lambda m: m.fixation_time().moment(0), "at least 1"),
        (lambda m: m.fixation_time().cdf(2, -1), "at least 0"),
        (lambda m: m.fixation_time().cdf(2, 10**9), "limit"),
        (lambda m: m.extinction_time(range(4)), "no residents"),
        (lambda m: m.fixation_time(average="plain").simulate(2, samples=True), "pooled"),
    ],
)
def test_what_has_no_answer(ask, message):
    with pytest.raises(sdb.Error, match=message):
        ask(sdb.Model(sdb.ring(4)))
