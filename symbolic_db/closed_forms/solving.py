"""Solves the recurrences with the sizes symbolic. Each result must then pass `checks`."""

from collections.abc import Callable, Sequence
from functools import cache

from flint import fmpq

from ..algebra.atoms import Atoms
from ..algebra.symbolic import Scalar, Symbolic, symbols_of
from ..algebra.telescoping import K, product, shifted
from ..process.rules import Rule
from . import checks
from .checks import Visits
from .ladders import Function, Ladder, State
from .lumping import Twins, changes


def fixation_probability(ladder: Ladder, atoms: Atoms) -> Function | None:
    """Return ψ on a ladder, or None if its recurrence does not telescope."""
    if (shape := _without_drift(ladder, atoms)) is None:
        return None

    def function(offset: Scalar, scale: Scalar, fixed: int) -> Function:
        @cache
        def x(state: State) -> Scalar:
            if state in (ladder.lost, ladder.fixed):
                return fmpq(fixed if state == ladder.fixed else 0)
            return offset + scale * atoms.at(shape[state.phase], state.level)

        return x

    # The equations next to the absorbing states are linear in the offset and the scale.
    ends = ladder.span(ladder.phases - 1)[0], ladder.span(0)[1]
    zero, one = fmpq(0), fmpq(1)
    (a, c), (b, d), (e, f) = (
        [checks.drift(ladder, x, state) for state in ends]
        for x in (function(one, zero, 0), function(zero, one, 0), function(zero, zero, 1))
    )
    determinant = a * d - b * c
    psi = function((b * f - d * e) / determinant, (c * e - a * f) / determinant, 1)
    require(checks.is_fixation_probability(ladder, psi))
    return psi


def _without_drift(ladder: Ladder, atoms: Atoms) -> list[Scalar] | None:
    """Return, for each phase, a function of k that is not constant and has no drift at level k."""
    high, low = State(ladder.phases - 1, K), State(0, K)
    up, down = ladder.moves(high)[high.above(1)], ladder.moves(low)[low.above(-1)]
    rise: Scalar = fmpq(1)
    if ladder.phases == 1:  # the unknown is x[k + 1] − x[k]
        ratio = shifted(down / up, 1)
    else:  # it is the gap between the phases, and each phase rises by a multiple of that
        rise = ladder.moves(high)[low] / up
        ratio = (1 + rise) / shifted(1 + ladder.moves(low)[high] / down, 1)
    if (found := product(ratio)) is None:
        return None
    gap = found[0] * atoms.power(1 / found[1], -K)
    if (upper := atoms.antidifference(rise * gap)) is None:
        return None
    return [upper] if ladder.phases == 1 else [upper - gap, upper]


def time_spent(
    ladder: Ladder, atoms: Atoms, psi: Function, start: State, worth: Function
) -> Scalar:
    """Return the mean of the sum of `worth` over all steps before absorption."""

    def term(state: State, is_start_above: bool) -> Scalar:
        visits = _visits(ladder, psi, state)
        if is_start_above:
            return visits.from_above * (1 - psi(start)) * worth(state)
        return visits.from_below * psi(start) * worth(state)

    total: Scalar = fmpq()
    for phase in range(ladder.phases):
        low, high = ladder.span(phase)
        # The first state whose cut is above the start. Phase 0 of a star crosses the cut below it.
        split = State(phase, start.level + ladder.phases - 1 - phase)
        if split != low:
            total += _over(atoms, lambda s: term(s, True), low, split.above(-1), [low])
        elif start.level == 0:  # so that the hub shares its sums with a leaf
            total, split = total + term(low, False), low.above(1)
        ends = [low, high] if split == low else [high]
        total += _over(atoms, lambda s: term(s, False), split, high, ends)
    return total


def _over(atoms: Atoms, term: Function, first: State, last: State, ends: list[State]) -> Scalar:
    """Sum over some states of a phase. Those of the `ends` may not follow the general term."""
    general = term(State(first.phase, K))
    low, high = first.level, last.level
    apart: Scalar = fmpq()
    for end in ends:
        try:
            is_general = atoms.at(general, end.level) == term(end)
        except ZeroDivisionError:
            is_general = False
        if not is_general:
            apart += term(end)
            low, high = (low + 1, high) if end == first else (low, high - 1)
    return apart + atoms.sum(general, low, high)


def _visits(ladder: Ladder, psi: Function, state: State) -> Visits:
    onward, back = ladder.crossings(state)
    flow = ladder.moves(state)[onward] * (psi(onward) - psi(back)) * (onward.level - state.level)
    visits = Visits((1 - psi(back)) / flow, psi(back) / flow)
    require(checks.counts_visits(ladder, psi, state, visits))
    return visits


def bipartite_probability(
    sizes: Sequence[Scalar], rule: Rule, atoms: Atoms
) -> Callable[[Sequence[Scalar]], Scalar] | None:
    """Return ψ by the mutants on each side, if some x^i·y^j has no drift."""
    counts = [Symbolic.named("i"), Symbolic.named("j")]
    rates = changes(Twins(sizes, counts), rule)
    # Across an edge between the types, one side gains a mutant or the other loses one.
    p, q = rates[0, -1] / rates[1, 1], rates[1, -1] / rates[0, 1]
    if symbols_of(p, q) & symbols_of(*counts):
        return None
    bases = p * (1 + q) / (1 + p), q * (1 + p) / (1 + q)
    require(checks.is_martingale(rates, bases))

    def martingale(mutants: Sequence[Scalar]) -> Scalar:
        return atoms.power(1 / bases[0], -mutants[0]) * atoms.power(1 / bases[1], -mutants[1])

    if martingale(sizes) == 1:
        return None
    return lambda mutants: (1 - martingale(mutants)) / (1 - martingale(sizes))


def require(is_proved: bool) -> None:
    """Stop, unless a check has passed."""
    if not is_proved:
        raise ArithmeticError("the closed form does not satisfy the recurrence")
