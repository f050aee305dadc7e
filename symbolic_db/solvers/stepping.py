"""The mass that has reached an outcome after each step, by pushing it along the chain.

Nothing here is negative. So the result rises with every entry, and rounding compounds relatively.
"""

from collections.abc import Callable, Iterator, Sequence
from math import lcm
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpz
from numpy.typing import NDArray

from ..process.chain import Chain
from ..runtime.progress import progress
from .equations import row_kinds
from .sparse_matrix import Integers, integers

Indices = NDArray[np.intp]
Float = np.floating[Any]
# The formats whose every operation is rounded correctly, by the bits that they store.
_IEEE_MANTISSAS = 52, 63, 112


class Steps(NamedTuple):
    """Mass goes from `sources[k]` to `targets[k]` in the share `chances[kinds[k]]`.

    Targets ascend, and each occurs, as idle steps are included. The last state is the outcome.
    `start` is the mass on each state.
    """

    sources: Indices
    targets: Indices
    kinds: Indices
    chances: list[fmpq]
    start: list[fmpq]


def to_steps(
    chain: Chain, ends: Sequence[int], moving: list[fmpq], leaving: list[fmpq], start: list[fmpq]
) -> Steps:
    """Return a chain's steps. Each kind has the chance `moving`, and takes `leaving` from idling.

    `ends` are the absorbing states that make up the outcome.
    """
    size, (patterns, pattern_of) = len(chain), row_kinds(chain)
    idle = [max(1 - sum((leaving[kind] for kind in row), fmpq()), fmpq()) for row in patterns]
    sources, targets = np.repeat(np.arange(size), np.diff(chain.offsets)), np.array(chain.targets)
    targets[np.isin(targets, ends)] = size
    kept, every = targets >= 0, np.arange(size + 1)
    own = len(moving) + np.array([*pattern_of, len(idle)])
    pairs = (sources, every), (targets, every), (np.asarray(chain.kinds), own)
    sources, targets, kinds = (np.concatenate([steps[kept], idling]) for steps, idling in pairs)
    order = np.argsort(targets, kind="stable")
    return Steps(sources[order], targets[order], kinds[order], [*moving, *idle, fmpq(1)], start)


def unit_of(numbers: list[fmpq]) -> int:
    """Return the common denominator."""
    return lcm(*{int(x.q) for x in numbers})


def exactly(steps: Steps, last: int) -> list[fmpq]:
    """Return the outcome's mass at times 0 to `last`."""
    unit, below = unit_of(steps.chances), fmpz(unit_of(steps.start))
    chances = integers([(x * unit).p for x in steps.chances])
    mass, found = integers([(x * below).p for x in steps.start]), []
    push = _pusher(steps, chances)
    for t in _times(last):
        if t:
            mass, below = push(mass), below * unit
        found.append(fmpq(mass[-1], below))
    return found


def in_fixed_point(steps: Steps, last: int, bits: int, sign: int) -> list[fmpq]:
    """Return lower bounds if `sign` is 1, and upper bounds if it is −1: each rounding is down."""
    unit = fmpz(1) << bits
    chances = integers([sign * int((sign * x * unit).floor()) for x in steps.chances])
    mass, found = integers([int((sign * x * unit).floor()) for x in steps.start]), []
    push = _pusher(steps, chances)
    for t in _times(last):
        if t:
            mass = push(mass) >> bits
        found.append(fmpq(sign * mass[-1], unit))
    return found


def rounding_error(steps: Steps, last: int, dtype: type[Float]) -> fmpq:
    """Return the sum of the relative errors that `in_floats` can make on the way to a result.

    A step has one for each term of its longest sum, and two more for reading a chance.
    """
    info = np.finfo(dtype)
    if info.nmant not in _IEEE_MANTISSAS:
        return fmpq(1)
    longest = int(np.bincount(steps.targets).max())
    return fmpq((last + 1) * (longest + 2), 2 ** min(int(info.nmant), 62))


def in_floats(steps: Steps, last: int, dtype: type[Float]) -> list[fmpq] | None:
    """Return the masses to within `rounding_error`, or None if a number leaves the safe range."""
    from scipy import sparse

    safe = fmpq(2) ** (np.finfo(dtype).maxexp // 2 - 8)
    if any(x and not 1 / safe < x < safe for x in (*steps.chances, *steps.start)):
        return None
    chances, mass = (
        np.array([_to_float(x, dtype) for x in numbers]) for numbers in (steps.chances, steps.start)
    )
    offsets = np.searchsorted(steps.targets, np.arange(len(mass) + 1))
    matrix = sparse.csr_array((chances[steps.kinds], steps.sources, offsets), (len(mass),) * 2)
    least, found = 4 * np.finfo(dtype).tiny / chances[chances > 0].min(), []
    for t in _times(last):
        if t:
            if mass.min(where=mass > 0, initial=1) < least:
                return None
            mass = matrix @ mass
        found.append(fmpq(*map(int, mass[-1].as_integer_ratio())))
    return found


def _to_float(number: fmpq, dtype: type[Float]) -> Float:
    """Cut a number to 63 or 64 bits, and round that to the type."""
    shift = 63 - int(number.p.bit_length()) + int(number.q.bit_length())
    high, low = divmod(int((number * fmpq(2) ** shift).floor()), 1 << 32)
    return dtype(np.ldexp(dtype(high) * dtype(1 << 32) + dtype(low), -shift))


def _pusher(steps: Steps, chances: Integers) -> Callable[[Integers], Integers]:
    values, firsts = chances[steps.kinds], np.flatnonzero(np.diff(steps.targets, prepend=-1))
    return lambda mass: np.add.reduceat(values * mass[steps.sources], firsts)


def _times(last: int) -> Iterator[int]:
    with progress("Steps", last + 1) as advance:
        for t in range(last + 1):
            yield t
            advance(1)
