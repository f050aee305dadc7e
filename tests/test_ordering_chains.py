"""Every intermediate claim of the orderings' proofs, on the exact chains of small rings.

The chains are written from the definition of death-birth. Nothing here uses the package.
"""

from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from flint import fmpq, fmpq_mat
from naive import Naive, ring_weights

FITNESS = [Fraction(r) for r in ("1/50", "1/3", "9/10", "1", "11/10", "5/4", "3", "40")]
SIZES = 6, 7, 9


class Ring:
    """The states (a, x, b, y) and (M,) of a ring, with a reflected state kept apart."""

    def __init__(self, size, r):
        self.size, self.r = size, r
        self.split = [s for s in product(range(1, size), repeat=4) if sum(s) == size]
        whole = [(m,) for m in range(1, size)]
        self.rates = {state: list(self.moves(state)) for state in self.split + whole}
        self.psi = self.harmonic(self.rates, lambda s, t: t == (size,))
        self.theta = self.harmonic(self.rates, lambda s, t: 0, self.psi)
        self.D = self.harmonic(self.split, lambda s, t: r ** -t[0] if t[0] < count(s) else 0)
        self.U = self.harmonic(self.split, lambda s, t: r ** -t[0] if t[0] > count(s) else 0)

    def moves(self, state):
        a, x, b = (*state, 0, 0)[:3]
        mutants = frozenset([*range(a), *range(a + x, a + x + b)])
        for v in range(self.size):
            parents = (v - 1) % self.size, (v + 1) % self.size
            fitness = {u: self.r if u in mutants else 1 for u in parents}
            unlike = sum(fitness[u] for u in parents if (u in mutants) != (v in mutants))
            if unlike:
                yield self.runs(mutants ^ {v}), Fraction(unlike) / sum(fitness.values())

    def runs(self, mutants):
        n = self.size
        firsts = sorted(v for v in mutants if (v - 1) % n not in mutants)
        if len(firsts) < 2:
            return (len(mutants),)
        a = next(k for k in range(n) if (firsts[0] + k) % n not in mutants)
        x = firsts[1] - firsts[0] - a
        return a, x, len(mutants) - a, n - len(mutants) - x

    def harmonic(self, states, on_exit, source=None):
        """Solve Lf = −source on some states."""
        place = {state: i for i, state in enumerate(states)}
        left, right = fmpq_mat(len(place), len(place)), fmpq_mat(len(place), 1)
        for s, i in place.items():
            total = Fraction(source[s] if source else 0)
            for t, rate in self.rates[s]:
                left[i, i] += fmpq(*rate.as_integer_ratio())
                if t in place:
                    left[i, place[t]] -= fmpq(*rate.as_integer_ratio())
                else:
                    total += rate * on_exit(s, t)
            right[i, 0] = fmpq(*total.as_integer_ratio())
        solution = left.solve(right).entries()
        return {s: Fraction(int(x.p), int(x.q)) for s, x in zip(place, solution, strict=True)}

    def compared(self):
        """Return each state that can be moved apart, with the state that gives."""
        return [((a, x, b, y), (a, x + 1, b, y - 1)) for a, x, b, y in self.split if x + 2 <= y]

    def narrow(self):
        """Return each of those with x = 1, and the two states of its bracket."""
        states = (s for s, _ in self.compared() if s[1] == 1)
        return [((a, 1, b, y), (a + 1, 1, b, y - 1), (a, 1, b + 1, y - 1)) for a, _, b, y in states]


ring_at = cache(Ring)


def count(state):
    return sum(state[::2])


def sign(x):
    return (x > 0) - (x < 0)


def constants(r):
    return r / (r + 1), 1 / (r + 1), (3 * r - 1) / (r * (r + 1)), r * (3 - r) / (r + 1)


def cases(wanted=lambda r: True):
    pairs = [(size, r) for size in SIZES for r in FITNESS if wanted(r)]
    return pytest.mark.parametrize(("size", "r"), pairs, ids=str)


@cases(lambda r: r != 1)
def test_the_exits_give_the_fixation_probability(size, r):
    ring, (_, _, d, u) = ring_at(size, r), constants(r)
    c = (ring.psi[2,] - ring.psi[1,]) * r**2 / (r - 1)
    top = ring.psi[1,] + c / r
    assert c * (d - u) > 0
    assert all(ring.psi[m,] == top - c * r**-m for m in range(1, size))
    for s in ring.split:
        assert min(ring.D[s], ring.U[s]) > 0
        assert ring.D[s] + ring.U[s] > d * ring.D[s] + u * ring.U[s] == r ** -count(s)
        assert ring.psi[s] == top - c * (ring.D[s] + ring.U[s])
    for near, far in ring.compared():
        assert ring.psi[near] < ring.psi[far]


@cases()
def test_the_difference_of_two_copies_solves_its_equation(size, r):
    ring, p = ring_at(size, r), r / (r + 1)
    for name in ("D", "U", "theta") if r == 1 else ("D", "U"):
        f = getattr(ring, name)

        def delta(a, x, b, y, f=f):
            assert x < y
            return f[a, x, b, y] - f[a, x + 1, b, y - 1]

        for s, _ in ring.compared():
            a, x, b, y = s
            # The chain may name a target from its other group, with the gaps exchanged.
            shared = [
                (t if t[1] < t[3] else t[2:] + t[:2], w) for t, w in ring.rates[s] if len(t) > 1
            ]
            kappa = (a == 1) + (b == 1) + 2 * p * (x == 1)
            left = kappa * delta(*s) + sum(w * (delta(*s) - delta(*t)) for t, w in shared)
            source = 0
            if x == 1:
                e = {"D": 0, "U": r ** -(a + b + 1), "theta": ring.theta[a + b + 1,]}[name]
                bracket = f[a + 1, 1, b, y - 1] + f[a, 1, b + 1, y - 1]
                source = e + (2 * p - 1) * f[s] - p * bracket
            assert left == source


@cases(lambda r: r <= Fraction(5, 4))
def test_up_to_the_threshold_moving_apart_makes_a_death_weigh_more(size, r):
    ring, (p, q, _, u) = ring_at(size, r), constants(r)
    assert u > 0
    for s, *bracket in ring.narrow():
        if r > 1:
            assert all(sum(rate for _, rate in ring.rates[t]) <= 4 for t in bracket)
            assert all(ring.D[t] >= q / 4 * ring.D[s] for t in bracket)
        assert (2 * p - 1) * ring.D[s] - p * sum(ring.D[t] for t in bracket) < 0
    assert all(ring.D[near] < ring.D[far] for near, far in ring.compared())


@cases(lambda r: r >= Fraction(5, 4))
def test_from_the_threshold_on_moving_apart_makes_a_closing_weigh_less(size, r):
    ring, (p, _, _, u) = ring_at(size, r), constants(r)
    assert all(ring.U[s] <= r**-size * (r ** s[1] + r ** s[3] - u) for s in ring.split)
    for s, *bracket in ring.narrow():
        scale = r ** (count(s) + 1)
        v = scale * sum(ring.U[t] for t in bracket) / 2
        assert v <= 1 / r + 2 * (r - 1) / (r**2 * (r + 1))
        assert sum(rate for _, rate in ring.rates[s]) <= 3 + 2 * p
        assert scale * ring.U[s] >= (1 + 2 * p * v) / (3 + 2 * p)
        least = 2 * (r - 1) * (3 * r**2 + 3 * r - 8) / (r * (r + 1) * (5 * r + 3))
        assert 1 + (2 * p - 1) * scale * ring.U[s] - 2 * p * v >= least > 0
    assert all(ring.U[near] > ring.U[far] for near, far in ring.compared())


@pytest.mark.parametrize("size", SIZES)
def test_at_neutrality_moving_apart_shortens_the_time(size):
    ring = ring_at(size, Fraction(1))
    assert all(ring.theta[m,] == Fraction(m * (size**2 - m**2), 6 * size) for m in range(1, size))
    assert all(ring.theta[s] < ring.theta[count(s),] for s in ring.split)
    assert all(ring.theta[near] > ring.theta[far] for near, far in ring.compared())


def test_the_second_derivative_changes_as_the_chance_of_a_death_does():
    size = 7
    ring, naive = ring_at(size, Fraction(1)), Naive(size, ring_weights(size), 0, 1, order=2)
    second = {ring.runs(mutants): 2 * naive.psi[mutants][2] for mutants in naive.states}
    for near, far in ring.compared():
        assert second[far] - second[near] == (ring.D[far] - ring.D[near]) / size > 0


@pytest.mark.parametrize("r", [Fraction(1, 3), Fraction(1), Fraction(2)], ids=str)
@pytest.mark.parametrize("size", [4, 5, 6])
def test_one_group_against_every_split_of_it(size, r):
    naive = Naive(size, ring_weights(size), 0, r)
    for s in naive.states:
        lone = [
            v for v in range(size) if ((v - 1) % size in s) == ((v + 1) % size in s) != (v in s)
        ]
        drift = size * sum(w * (r ** (len(s) - len(t)) - 1) for t, [w] in naive.steps[s].items())
        assert drift == (r - 1) ** 2 / (r + 1) * sum(1 if v in s else 1 / r for v in lone)
        if sum((v + 1) % size not in s for v in s) > 1:
            whole = frozenset(range(len(s)))
            assert sign(naive.psi[whole][0] - naive.psi[s][0]) == sign(r - 1)
            assert r != 1 or naive.answer("time", whole) > naive.answer("time", s)


@pytest.mark.parametrize(("size", "r"), [(4, 5), (5, 13)])
def test_on_the_smallest_rings_a_large_r_reverses_the_order_of_the_times(size, r):
    naive = Naive(size, ring_weights(size), 0, r)
    assert naive.answer("time", [0, 1]) < naive.answer("time", [0, 2])
