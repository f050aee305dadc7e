"""The substitutions that prove a closed form. They know nothing of how it was found.

Each is an identity of rational functions in r, the sizes, the level k and the powers, so it holds
for every size and level at which no denominator vanishes. The equations of an absorbing chain have
only one solution.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from ..algebra.symbolic import Scalar
from .ladders import Function, Ladder, State


class Visits(NamedTuple):
    """The mean number of steps spent in a state, by where the start lies.

    It is `from_below` · ψ(start) if the start is below the cut that the state crosses when it
    changes level, and `from_above` · (1 − ψ(start)) if it is above.
    """

    from_below: Scalar
    from_above: Scalar


def drift(ladder: Ladder, x: Function, state: State) -> Scalar:
    """Return the mean change of a function in one step."""
    return sum((rate * (x(to) - x(state)) for to, rate in ladder.moves(state).items()), fmpq())


def is_fixation_probability(ladder: Ladder, psi: Function) -> bool:
    """Whether a function is 0 and 1 at the absorbing states, and has no drift at any other."""
    if psi(ladder.lost) != 0 or psi(ladder.fixed) != 1:
        return False
    return not any(drift(ladder, psi, state) for state in ladder.cases)


def counts_visits(ladder: Ladder, psi: Function, state: State, visits: Visits) -> bool:
    """Whether the visits, as a function of the start, have the drift −1 at the state and else 0.

    On each side of the cut they are a multiple of ψ or of 1 − ψ, which has no drift and vanishes
    at that side's absorbing state. So only the two moves across the cut are left to check.
    """

    def jump(to: State) -> Scalar:
        return visits.from_above * (1 - psi(to)) - visits.from_below * psi(to)

    onward, back = ladder.crossings(state)
    direction = onward.level - state.level
    return jump(back) == 0 and ladder.moves(state)[onward] * jump(onward) * direction == -1


def is_martingale(rates: Mapping[tuple[int, int], Scalar], bases: Sequence[Scalar]) -> bool:
    """Whether Π base^(mutants on its side) has no drift, given the rates by side and by ±1."""
    return not sum(
        (rate * (bases[side] ** step - 1) for (side, step), rate in rates.items()), fmpq()
    )
