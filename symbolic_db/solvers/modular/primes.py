"""The primes of the modular method, in batches that share one vector."""

from functools import cache

from flint import fmpz

from ..lanes import LANES

# A residue and a few sums of them must fit the 53 bits of a double.
MOST_BITS = 49


@cache
def prime_batch(bits: int, number: int) -> tuple[int, ...]:
    """Return the given batch of the primes below 2^bits. Batches never overlap.

    Each has a window of its own, so a worker finds its primes without listing earlier ones.
    The window holds about four times as many primes as it needs to.
    """
    width = 3 * bits * LANES
    top = (1 << bits) - number * width - 1
    found = []
    for candidate in range(top, max(top - width, 2), -2):
        if fmpz(candidate).is_prime():
            found.append(candidate)
            if len(found) == LANES:
                return tuple(found)
    raise ArithmeticError(f"batch {number} of the {bits}-bit primes is short")
