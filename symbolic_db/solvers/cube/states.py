"""All the states, or one from each orbit, laid out by parity, row and lane.

Every change of state changes the parity of the number of mutants, so a half reads only the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...runtime.progress import progress
from ..compiled import bare_kernel
from .tables import LANES, Words

_UNSEEN = 0xFFFFFFFF
_STATES_AT_ONCE = 1 << 20  # between chances to hear Ctrl-C


@dataclass(frozen=True, eq=False)
class States:
    """`masks` holds the mutants of each state. Lanes left over hold the state with none.

    On the whole cube a state's place in its half is its mask without vertex 0. For orbits `places`
    gives it by mask, and `targets` by parity, row, the vertex that changes, and lane.
    """

    size: int
    masks: Words
    targets: Words
    places: Words | None = None

    def find(self, mask: int) -> tuple[int, int, int]:
        """Return the parity, the row and the lane of a set of mutants."""
        place = mask >> 1 if self.places is None else int(self.places[mask])
        return mask.bit_count() % 2, place // LANES, place % LANES


def whole_cube(size: int) -> States:
    """Return all the states of a graph, which must fill a row."""
    masks = np.zeros((2, 1 << size - 1), np.uint32)
    masks[1, 0] = 1
    for v in range(1, size):
        half = 1 << v - 1
        masks[:, half : 2 * half] = masks[::-1, :half] | np.uint32(1 << v)
    return States(size, masks.reshape(2, -1, LANES), np.empty((2, 0, size, LANES), np.uint32))


def orbits(size: int, generators: Sequence[Sequence[int]]) -> States:
    """Return the least state of each orbit. A generator gives the bit that each vertex goes to."""
    images = np.zeros((len(generators), 4, 256), np.uint32)  # of each byte of a mask
    for image, generator in zip(images, generators, strict=True):
        for v, bit in enumerate(generator):
            image[v // 8, np.arange(256) >> v % 8 & 1 == 1] |= np.uint32(bit)
    places, counts = np.full(1 << size, _UNSEEN, np.uint32), np.zeros(2, np.int64)
    # Only the pages that get written take memory.
    least, queue = np.zeros((2, 1 << size - 1), np.uint32), np.empty(1 << size, np.uint32)
    with progress("Listing orbits", 1 << size) as advance:
        for first in range(0, 1 << size, _STATES_AT_ONCE):
            last = min(first + _STATES_AT_ONCE, 1 << size)
            advance(_list_orbits(first, last, images, places, least, counts, queue))
    rows = -(-int(counts.max()) // LANES)
    masks = least[:, : rows * LANES].reshape(2, rows, LANES).copy()
    targets = np.empty((2, rows, size, LANES), np.uint32)
    for v in range(size):
        targets[:, :, v] = places[masks ^ np.uint32(1 << v)]
    return States(size, masks, targets, places)


@bare_kernel
def _list_orbits(
    first: int, last: int, images: Any, places: Any, least: Any, counts: Any, queue: Any
) -> int:
    """Number the orbits whose least states lie in a range, and return how many states they hold."""
    found = 0
    for state in range(first, last):
        if places[state] != _UNSEEN:
            continue
        parity, rest = 0, state
        while rest:
            parity, rest = parity ^ 1, rest & rest - 1
        place = places[state] = counts[parity]
        least[parity, place] = queue[0] = state
        counts[parity] += 1
        done, waiting = 0, 1
        while done < waiting:
            mask = queue[done]
            done += 1
            for g in range(len(images)):
                moved = images[g, 0, mask & 255] | images[g, 1, mask >> 8 & 255]
                moved |= images[g, 2, mask >> 16 & 255] | images[g, 3, mask >> 24]
                if places[moved] == _UNSEEN:
                    places[moved], queue[waiting] = place, moved
                    waiting += 1
        found += done
    return found
