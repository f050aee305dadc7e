"""The simulation against exact values."""

import math

import pytest
from naive import Naive
from support import QUANTITIES, RULES, random_digraph, ring_question, weights_of

import symbolic_db as sdb
from symbolic_db.solvers.simulation import abreast, tree


@pytest.fixture(params=[abreast, tree], ids=["abreast", "tree"])
def each_kernel(request, monkeypatch):
    for name in ("new_work", "run_events"):
        chosen = getattr(request.param, name)
        monkeypatch.setattr(abreast, name, chosen)
        monkeypatch.setattr(tree, name, chosen)


@pytest.mark.parametrize("seed", range(9))
def test_estimates_lie_near_the_naive_values(seed, each_kernel):
    graph, rule = random_digraph(seed), list(RULES)[seed % 3]
    naive, model = Naive(len(graph), weights_of(graph), RULES[rule], 2), sdb.Model(graph, rule)
    start = ["uniform", "temperature", [0]][seed // 3]
    for quantity, average in [*((q, "pooled") for q in QUANTITIES), ("time", "plain")]:
        if expected := naive.answer(quantity, start, average):
            found = model.question(quantity, start, average).simulate(2, 100_000, seed)
            assert abs(found.estimate - expected[0]) <= 4.5 * found.stderr


def test_standard_errors_are_honest(each_kernel):
    question = ring_question(25, 1, "time")
    exact = float(question.exact("1.1"))
    runs = (question.simulate("1.1", 2000, seed) for seed in range(200))
    scores = [(found.estimate - exact) / found.stderr for found in runs]
    assert abs(sum(scores) / 200) < 0.3
    assert 0.8 < math.sqrt(sum(z * z for z in scores) / 200) < 1.2


def test_the_seed_fixes_the_result_on_any_number_of_cores():
    first, second, other = (
        ring_question(12, 1, "time").simulate(2, 30_000, seed, jobs=jobs)
        for seed, jobs in ((1, 1), (1, 3), (2, 1))
    )
    assert first == second != other


def test_it_says_so_when_no_run_fixed(cli):
    line = "simulate ring:25 --distance 1 --r 0.01 --runs 100"
    assert "no run fixed" in cli(line).out
    [entry] = cli(f"{line} --quantity time --format json").results
    assert entry["estimate"] is entry["stderr"] is None
