"""The steps of the orderings' proofs. docs/proof.md has the argument, and its notation.

Each function checks one part. The generator L always comes from the rule's own rates, and the other
side of each identity from what the argument states.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from ..algebra.expression import parse
from ..algebra.rational_function import RationalFunction
from .moves import (
    CLOSING,
    DEATH,
    SHAPES,
    STAY,
    A,
    B,
    Shape,
    Shift,
    X,
    Y,
    moves,
    rate_to,
    total_rate,
    transfer,
)
from .rates import NEIGHBOURHOODS, Rates
from .steps import (
    EVERY_R,
    ONE,
    ZERO,
    Interval,
    R,
    Step,
    Terms,
    identity,
    same_terms,
    scaled,
    sign,
)


@dataclass(frozen=True)
class Stated:
    """The constants that the argument states. None is trusted: a wrong one makes a step fail."""

    p: RationalFunction = R / (R + 1)
    q: RationalFunction = 1 / (R + 1)
    lone_drift: RationalFunction = (R - 1) ** 2 / (R + 1)
    u: RationalFunction = R * (3 - R) / (R + 1)
    d: RationalFunction = (3 * R - 1) / (R * (R + 1))
    # The argument follows D up to this r, and U from there on.
    threshold: Fraction = Fraction(5, 4)
    # Bounds on the total rate of the states in the bracket of S, and of the state (a, 1, b, y).
    bracket_rate: RationalFunction = 4 * ONE
    narrow_rate: RationalFunction = 3 + 2 * R / (R + 1)
    most_v: RationalFunction = 1 / R + 2 * (R - 1) / (R**2 * (R + 1))
    least_s: RationalFunction = 2 * (R - 1) * (3 * R**2 + 3 * R - 8) / (R * (R + 1) * (5 * R + 3))
    one_group_time: str = "M(N^2 - M^2)/6N"


# With x + 2 <= y the gap y has at least three sites, so it is not lone in either copy.
_LEAST_Y = 3
_COMPARED = [shape for shape in SHAPES if not shape[Y]]
_NARROW = [shape for shape in _COMPARED if shape[X]]
_APART = transfer(Y, X)


def rates_of_change(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check the table of rates, and that the process ends."""
    p, q = stated.p, stated.q
    table = ZERO, p, ONE, q, p, ONE, q, ZERO  # from 000 to 111
    cases = (rates[site] == rate for site, rate in zip(NEIGHBOURHOODS, table, strict=True))
    yield identity("rates", "the rates are 0, p, q and 1, as stated", cases)
    mixed = (rates[site] for site in NEIGHBOURHOODS if len(set(site)) > 1)
    yield sign("ends", "a site with an unlike neighbour can change", mixed, EVERY_R)


def neutral_walk(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check that at r = 1 each wall moves either way at rate 1/2, so that Ψ = M/N."""
    cases = (2 * rates[a, b, c](1) == (a ^ b) + (b ^ c) for a, b, c in NEIGHBOURHOODS)
    yield identity("neutral", "at r = 1 each wall moves either way at rate 1/2", cases)


def drift(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check L r^−M site by site. The sides differ by h(a, b) − h(b, c), which cancels on a ring."""
    wall = stated.q * (R - 1)
    h = {(0, 0): ZERO, (0, 1): wall, (1, 0): -wall, (1, 1): ZERO}
    lone = {(0, 1, 0): stated.lone_drift, (1, 0, 1): stated.lone_drift / R}
    cases = (
        rates[a, b, c] * (R ** (2 * b - 1) - 1) == lone.get((a, b, c), ZERO) + h[a, b] - h[b, c]
        for a, b, c in NEIGHBOURHOODS
    )
    yield identity("drift", "the drift of r to the power -M, site by site", cases)
    for name, side in (("drift-below", Interval(Fraction(0), Fraction(1))),
                       ("drift-above", Interval(Fraction(1), None))):  # fmt: skip
        yield sign(name, "that drift is upward", lone.values(), side)


def exits(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check that d·D + u·U = r^−M, and the sign of d − u."""
    weights: dict[Shift | str, RationalFunction] = {DEATH: stated.d, CLOSING: stated.u}

    def weighted_drift(shape: Shape) -> RationalFunction:
        changes = (
            move.rate * (weights.get(move.target, ONE) * R**-move.gain - 1)
            for move in moves(rates, shape)
        )
        return sum(changes, ZERO)

    cases = (weighted_drift(shape) == 0 for shape in SHAPES)
    yield identity("exits", "weighting the exits by d and u removes the drift", cases)
    gap = stated.d - stated.u == (R - 1) ** 3 / (R * (R + 1))
    yield identity("weights", "d - u = (r - 1)^3/(r(r + 1))", [gap])


def two_copies(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check the equation for Δ, with the values of f as unknowns, and that it has one solution."""
    cases = (_copies_agree(rates, stated.p, shape) for shape in _COMPARED)
    yield identity("copies", "the equation for the difference of two copies", cases)
    cases = (
        all(abs(shift[Y] - shift[X]) == 1 for shift, _ in _shared_moves(rates, shape))
        for shape in _COMPARED
    )
    yield identity("domain", "a shared move changes y - x by one", cases, "inspection")
    towards = (
        rate_to(rates, shape, transfer(X, A)) if not shape[X] else 2 * stated.p
        for shape in _COMPARED
    )
    yield sign("reach", "the gap x can shrink to 1, where the walk can be killed", towards, EVERY_R)


def _copies_agree(rates: Rates, p: RationalFunction, shape: Shape) -> bool:
    """Whether Lf(second copy) − Lf(first copy) is κΔ + Σ rate · (Δ − Δ′) − S, for every f."""

    def generator(shape: Shape, start: Shift) -> Terms:
        # Both copies have the same M, so a death leaves both with the same single group.
        terms: Terms = [(start, -total_rate(rates, shape))]
        for _, target, rate in moves(rates, shape):
            terms.append((target if isinstance(target, str) else _add(start, target), rate))
        return terms

    def delta(shift: Shift) -> Terms:
        return [(shift, ONE), (_add(shift, _APART), -ONE)]

    second = shape[A], False, shape[B], False
    derived = generator(second, _APART) + scaled(generator(shape, STAY), -ONE)
    claimed = scaled(delta(STAY), ONE * (shape[A] + shape[B]))
    for shift, rate in _shared_moves(rates, shape):
        claimed += scaled(delta(STAY), rate) + scaled(delta(shift), -rate)
    if shape[X]:
        source: Terms = [(CLOSING, ONE), (STAY, 2 * p - 1)]
        source += [(transfer(Y, A), -p), (transfer(Y, B), -p)]
        claimed += scaled(delta(STAY), 2 * p) + scaled(source, -ONE)
    return same_terms(derived, claimed)


def _shared_moves(rates: Rates, shape: Shape) -> list[tuple[Shift, RationalFunction]]:
    return [(to, rate) for _, to, rate in moves(rates, shape) if not isinstance(to, str)]


def _add(first: Shift, second: Shift) -> Shift:
    return tuple(a + b for a, b in zip(first, second, strict=True))


def weak_mutants(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check that S < 0 for f = D when r ≤ 1."""
    span = Interval(Fraction(0), Fraction(1), high_closed=True)
    yield sign("low-weight", "u > 0", [stated.u], span)
    yield sign("low-source", "2p - 1 <= 0", [1 - 2 * stated.p], span, or_zero=True)


def slightly_fitter_mutants(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check that S < 0 for f = D between r = 1 and the threshold."""
    p, q, most = stated.p, stated.q, stated.bracket_rate
    span = Interval(Fraction(1), stated.threshold, high_closed=True)
    # In a state of the bracket, the group that has just grown is not lone.
    bracket = [(shape, group) for shape in _NARROW for group in (A, B) if not shape[group]]
    yield sign("middle-weight", "u > 0", [stated.u], span)
    cases = (rate_to(rates, shape, transfer(group, Y)) == q for shape, group in bracket)
    yield identity("middle-return", "each state of the bracket steps back at rate q", cases)
    spare = (most - total_rate(rates, shape) for shape, _ in bracket)
    yield sign("middle-rate", f"its total rate is at most {most}", spare, span, or_zero=True)
    yield sign("middle-source", "so S < 0", [2 * p * q / most - (2 * p - 1)], span)


def fitter_mutants(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check that S > 0 for f = U from the threshold on."""
    p, u, most = stated.p, stated.u, stated.narrow_rate
    span = Interval(stated.threshold, None, low_closed=True)
    yield sign("high-weight", "d > 0, r > 1 and 2p > 1", [stated.d, R - 1, 2 * p - 1], span)
    cases = (_barrier_agrees(rates, stated, shape) for shape in SHAPES)
    yield identity("barrier", "only lone mutants give h a drift, as stated", cases)
    # As r^x and r^y are at least r, the first of these makes h positive.
    parts = [R - u, stated.q * (R - 1)]
    yield sign("barrier-sign", "u < r, so h > 0 and that drift is downward", parts, span)
    widest = 1 / R + (R - u) / R**_LEAST_Y
    yield identity("bracket", "at y = 3, h gives the bound on V", [widest == stated.most_v])
    cases = (
        [rate_to(rates, shape, to) for to in (CLOSING, transfer(Y, A), transfer(Y, B))] == [1, p, p]
        for shape in _NARROW
    )
    yield identity("high-moves", "(a, 1, b, y) has the moves of rates 1, p and p", cases)
    spare = (most - total_rate(rates, shape) for shape in _NARROW)
    yield sign("high-rate", "its total rate is within the bound", spare, span, or_zero=True)

    def least_source(v: RationalFunction) -> RationalFunction:
        source: RationalFunction = 1 + (2 * p - 1) * (1 + 2 * p * v) / most - 2 * p * v
        return source

    fall = least_source(ZERO) - least_source(ONE)  # it is linear in V
    yield sign("high-falls", "the bound on S falls as V rises", [fall], span)
    agrees = least_source(stated.most_v) == stated.least_s
    yield identity("high-bound", "at the bound on V it is the fraction stated", [agrees])
    yield sign("high-source", "so S > 0", [stated.least_s], span)


def _barrier_agrees(rates: Rates, stated: Stated, shape: Shape) -> bool:
    """Whether Lh is −h − q(r − 1)(r^x + r^y)/r^N for each lone mutant. All is times r^N here."""

    def power(gap: int, more: int = 0) -> Terms:
        unknown: Hashable = 1 if shape[gap] else f"r^(run {gap})"
        return [(unknown, R ** (more + 1 if shape[gap] else more))]

    def h(shift: Shift) -> Terms:
        return [*power(X, shift[X]), *power(Y, shift[Y]), (1, -stated.u)]

    derived = scaled(h(STAY), -total_rate(rates, shape))
    for run, target, rate in moves(rates, shape):
        if target == CLOSING:  # then r^(N − M) is r to the length of the other gap
            derived += scaled(power(Y if run == X else X), rate)
        elif not isinstance(target, str):
            derived += scaled(h(target), rate)
    each = h(STAY) + scaled(power(X) + power(Y), stated.q * (R - 1))
    return same_terms(derived, scaled(each, -ONE * (shape[A] + shape[B])))


def second_order(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check that (d − u)/u starts as (r − 1)³/2, which makes δΨ″ = δD/N at r = 1."""
    series = list(((stated.d - stated.u) / stated.u).taylor(3))
    agrees = series == [0, 0, 0, Fraction(1, 2)]
    yield identity("curvature", "(d - u)/u starts as (r - 1)^3/2", [agrees])


def neutral_times(rates: Rates, stated: Stated) -> Iterator[Step]:
    """Check the time of one group, identically in M and N, and the source S at r = 1."""
    import sympy

    m, n = sympy.symbols("M N")
    theta = parse(stated.one_group_time, "MN").sympy()
    second_difference = theta.subs(m, m + 1) - 2 * theta + theta.subs(m, m - 1)
    zeros = second_difference + m / n, theta.subs(m, 0), theta.subs(m, n)
    statement = "theta_1 has the second difference -M/N, and is 0 at both ends"
    yield identity("one-group-time", statement, (sympy.cancel(x) == 0 for x in zeros))
    yield identity("time-source", "2p = 1 at r = 1, so S > 0", [2 * stated.p(1) == 1])
