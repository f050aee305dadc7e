"""A model is right under threads and after any exception, and finds all of its symmetry."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations
from math import factorial

import igraph
import networkx as nx
import pytest
from support import model_and_naive

import symbolic_db as sdb
from symbolic_db.process import found_symmetry, twins

ANSWERS = {
    "lineages": lambda model, d: model.fixation_probability(sdb.pair(d)).taylor(3),
    "chain": lambda model, d: model.fixation_time(sdb.pair(d)).taylor(1),
    "digits": lambda model, d: model.fixation_time(sdb.pair(d)).enclose(2, 20).decimals()[0][:18],
    "formula": lambda model, d: model.fixation_probability(sdb.pair(d)).formula(jobs=1),
}


@pytest.fixture
def eager_switching():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


@pytest.mark.usefixtures("eager_switching")
@pytest.mark.parametrize("kind", ANSWERS)
def test_threads_that_share_a_model(kind):
    answer, distances = ANSWERS[kind], range(1, 5)
    expected = [answer(sdb.Model(sdb.ring(14)), d) for d in distances]
    shared = sdb.Model(sdb.ring(14))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda d: answer(shared, d), distances)) == expected
    assert [answer(shared, d) for d in distances] == expected


@pytest.mark.usefixtures("eager_switching")
def test_a_false_claim_on_a_shared_model_is_refuted():
    model = sdb.Model(sdb.ring(30))

    def claim(d):
        return sdb.check(model.fixation_probability(sdb.pair(d)).derivative(3), ">", 0)

    with ThreadPoolExecutor(2) as pool:
        report = sdb.verify(claim, range(1, 5), executor=pool)
    assert {result.verdict for result in report.results} == {"refuted"}


def interrupted(work, at=None):
    """Raise KeyboardInterrupt at the given call inside the package. Return the number of calls."""
    calls = 0

    def trace(frame, event, argument):
        nonlocal calls
        calls += "symbolic_db" in frame.f_code.co_filename
        if calls == at:
            raise KeyboardInterrupt

    sys.settrace(trace)
    try:
        work()
    except KeyboardInterrupt:
        pass
    finally:
        sys.settrace(None)
    return calls


@pytest.mark.parametrize("kind", ANSWERS)
def test_ctrl_c_at_any_stage_leaves_the_model_right(kind):
    answer = ANSWERS[kind]
    expected = answer(sdb.Model(sdb.ring(13)), 1)
    calls = interrupted(lambda: answer(sdb.Model(sdb.ring(13)), 1))
    for at in [*range(calls // 8, calls, calls // 8), *range(calls - 200, calls, 25)]:
        model = sdb.Model(sdb.ring(13))
        interrupted(lambda model=model: answer(model, 1), at)
        assert answer(model, 1) == expected


def test_a_question_that_travels_finds_its_states_again():
    model = sdb.Model(nx.petersen_graph())
    model.fixation_probability([9, 7]).taylor(1)
    question = model.fixation_probability([0, 1])
    expected = question.exact(2)
    assert pickle.loads(pickle.dumps(question)).exact(2) == expected


@pytest.mark.parametrize("colliding", [False, True])
def test_twins_are_found_in_any_order_of_the_vertices(colliding, monkeypatch):
    if colliding:
        monkeypatch.setattr(twins.Random, "getrandbits", lambda self, bits: 1)
    for order in list(permutations(range(6)))[::7]:
        graph = nx.empty_graph(order)
        pairs = permutations(range(6), 2)
        graph.add_weighted_edges_from((u, v, 3 if u // 3 == v // 3 else 4) for u, v in pairs)
        assert len(sdb.Model(graph).transition_matrix("uniform")) == 10


def test_a_group_whose_order_has_thousands_of_digits():
    """One hub has too many blades to list, and igraph cannot return so long a number by itself."""
    psi = sdb.Model(nx.windmill_graph(1600, 3)).fixation_probability()
    with pytest.raises(sdb.LimitError, match="too many for a formula"):
        psi.formula()
    before = sys.get_int_max_str_digits()
    try:
        sys.set_int_max_str_digits(640)
        star = igraph.Graph.Star(330)
        assert found_symmetry._group_order(star, [0] * 330) == factorial(329)
        assert sys.get_int_max_str_digits() == 640
    finally:
        sys.set_int_max_str_digits(before)


@pytest.mark.parametrize("rule", ["mix:1/3", "Bd on death"])
@pytest.mark.parametrize(
    "graph", [nx.windmill_graph(2, 3), nx.cycle_graph(4), nx.octahedral_graph()]
)
def test_classes_of_twins_that_are_twins_in_their_turn(graph, rule):
    model, naive = model_and_naive(graph, rule, "constant", order=2, neutral=True)
    for start in ("uniform", [1, 3], [1, 2, 3]):
        psi = model.fixation_probability(start)
        expected = naive.answer("probability", start)
        assert psi.taylor(2, method="chain") == psi.taylor(2, method="lineages") == expected
