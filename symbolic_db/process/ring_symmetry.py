"""The ring's quick canonical form: its run lengths, up to rotation and reflection."""

from itertools import pairwise
from math import comb

from .graph import members


class RingSymmetry:
    """The dihedral group on a cycle whose positions are in order."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._full = (1 << size) - 1

    @property
    def generators(self) -> list[list[int]]:
        bits = [1 << v for v in range(self._size)]
        return [bits[1:] + bits[:1], bits[::-1]]

    @property
    def orbits(self) -> int:
        return self._full // (2 * self._size) + 1

    def _boundaries(self, mask: int) -> int:
        """Return the positions whose type differs from the one before."""
        return mask ^ (mask << 1 & self._full | mask >> self._size - 1)

    def readings(self, mask: int) -> list[list[int]]:
        """Return the run lengths (mutants, residents, ...) from each group, in both directions."""
        places = list(members(self._boundaries(mask)))
        runs = [above - below for above, below in pairwise(places)]
        runs.insert(0 if mask >> places[0] & 1 else len(runs), places[-1] + self._size - places[0])
        backwards = runs[:1] + runs[:0:-1]
        return [way[k:] + way[:k] for way in (runs, backwards) for k in range(0, len(runs), 2)]

    def canonical(self, mask: int) -> int:
        rest = self._boundaries(mask)
        if rest.bit_count() == 4:  # two groups are the usual case, and the walk's inner loop
            p = rest.bit_length() - 1
            q = (rest := rest ^ 1 << p).bit_length() - 1
            s = (rest := rest ^ 1 << q).bit_length() - 1
            t = (rest ^ 1 << s).bit_length() - 1
            if mask >> p & 1:
                a, x, b, y = q - s, s - t, t + self._size - p, p - q
            else:
                a, x, b, y = p - q, q - s, s - t, t + self._size - p
            if a > b:
                a, b = b, a
            return (1 << a) - 1 | (1 << b) - 1 << a + (x if x < y else y)
        if rest.bit_count() <= 2:  # at most one group
            return (1 << mask.bit_count()) - 1
        runs = iter(min(self.readings(mask)))
        result = position = 0
        for mutants in runs:
            result |= (1 << mutants) - 1 << position
            position += mutants + next(runs)
        return result

    def orbit_size(self, mask: int) -> int:
        if mask in (0, self._full):
            return 1
        readings = self.readings(mask)
        return 2 * self._size // readings.count(readings[0])

    def frontier(self, mask: int) -> list[tuple[int, int]]:
        after = self._boundaries(mask)
        rest, vertices = after | after >> 1 | (after & 1) << self._size - 1, []
        while rest:  # as `members` does, without a generator's cost in the walk's inner loop
            vertex = rest.bit_length() - 1
            vertices.append((vertex, 1))
            rest ^= 1 << vertex
        return vertices

    def estimate_states(self, mask: int) -> int:
        # Groups never split, and 2·C(N, 2g) sets have g groups. Past 64 groups any limit is met.
        groups = min(self._boundaries(mask).bit_count() // 2, 64)
        return sum(comb(self._size, 2 * g) for g in range(2, groups + 1)) // self._size + (
            self._size - 1 if groups else 0
        )

    def least_states(self, mask: int) -> int:
        return self._size - 1

    def estimate_sets(self, size: int) -> int:
        return comb(self._size, size) // (self._size if size == 2 else 2 * self._size) + 1
