"""The paper's names and numbers for the states of a ring.

F_w is one group of w mutants. S_{x,a,b} is two groups of sizes a ≤ b, with x residents in the
shorter gap between them. The S states are numbered from 1, by a + b, then a, then x.
"""

from ..algebra.rational import to_count
from ..runtime.errors import InputError, quoted
from .graph import check_size
from .ring_symmetry import RingSymmetry


def state_number(size: int, triplet: tuple[int, int, int]) -> int:
    """Return the number of the state S_{x,a,b} on a ring. Either gap and either order will do.

    >>> state_number(6, (1, 1, 3))
    4
    """
    n = _ring_size(size)
    if not isinstance(triplet, tuple | list) or len(triplet) != 3:
        raise InputError(f"A triplet is three numbers (x, a, b), not {quoted(triplet)}.")
    x, a, b = (to_count(value, name, 1) for value, name in zip(triplet, "xab", strict=True))
    if x + a + b >= n:
        raise InputError(f"{quoted(triplet)} does not leave two separate groups on a ring of {n}.")
    earlier = sum(_count(n, mutants) for mutants in range(a + b))
    return earlier + (min(a, b) - 1) * ((n - a - b) // 2) + min(x, n - a - b - x)


def state_triplet(size: int, number: int) -> tuple[int, int, int]:
    """Return (x, a, b) for the state with the given number on a ring.

    >>> state_triplet(6, 4)
    (1, 1, 3)
    """
    n, rest = _ring_size(size), to_count(number, "A state's number", 1) - 1
    for mutants in range(n):
        if rest < _count(n, mutants):
            a, x = divmod(rest, (n - mutants) // 2)
            return x + 1, a + 1, mutants - a - 1
        rest -= _count(n, mutants)
    total = sum(_count(n, mutants) for mutants in range(n))
    raise InputError(f"A ring of {n} has {total} two-group states, so no state {quoted(number)}.")


def describe_state(size: int, mask: int) -> tuple[tuple[int, ...], str]:
    """Return a key that sorts states as the paper does, and the state's name.

    Three or more groups are named G, by the lengths of the runs of mutants and residents in turn.
    """
    mutants = mask.bit_count()
    runs = min(RingSymmetry(size).readings(mask)) if 0 < mutants < size else []
    if len(runs) <= 2:
        return (-1, mutants), f"F_{mutants}"
    if len(runs) == 4:
        a, x, b, _ = runs
        return (-2, mutants, a, x), f"S_{{{x},{a},{b}}}"
    return (-len(runs) // 2, mutants, *runs), f"G_{{{','.join(map(str, runs))}}}"


def _ring_size(size: int) -> int:
    n = to_count(size, "The size of a ring", 3)
    check_size(n, n)
    return n


def _count(size: int, mutants: int) -> int:
    return (mutants // 2) * ((size - mutants) // 2)
