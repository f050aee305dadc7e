"""The ring's quick canonical form: its run lengths, up to rotation and reflection."""

from math import comb

from .graph import members


class RingSymmetry:
    """The dihedral group on a cycle whose positions are in order."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._full = (1 << size) - 1

    def _boundaries(self, mask: int) -> int:
        """Return the positions whose type differs from the one before."""
        return mask ^ (mask << 1 & self._full | mask >> self._size - 1)

    def _runs(self, mask: int) -> list[int]:
        """Return the run lengths (mutants, residents, ...) once round the ring."""
        boundaries, runs = self._boundaries(mask), []
        first = above = boundaries.bit_length() - 1
        boundaries ^= 1 << first
        while boundaries:
            below = boundaries.bit_length() - 1
            runs.append(above - below)
            boundaries ^= 1 << below
            above = below
        runs.insert(0 if mask >> first & 1 else len(runs), above + self._size - first)
        return runs

    def readings(self, mask: int) -> list[list[int]]:
        """Return the run lengths from each group of mutants, in both directions."""
        runs = self._runs(mask)
        backwards = runs[:1] + runs[:0:-1]
        return [way[k:] + way[:k] for way in (runs, backwards) for k in range(0, len(runs), 2)]

    def canonical(self, mask: int) -> int:
        if mask == 0 or mask == self._full:
            return mask
        runs = self._runs(mask)
        if len(runs) == 4:  # two groups are the usual case, and this is the walk's inner loop
            a, x, b, y = runs
            if a > b:
                a, b = b, a
            return (1 << a) - 1 | (1 << b) - 1 << a + (x if x < y else y)
        least = iter(min(self.readings(mask)))
        result = position = 0
        for mutants in least:
            result |= (1 << mutants) - 1 << position
            position += mutants + next(least)
        return result

    def orbit_size(self, mask: int) -> int:
        if mask in (0, self._full):
            return 1
        readings = self.readings(mask)
        return 2 * self._size // readings.count(readings[0])

    def frontier(self, mask: int) -> list[tuple[int, int]]:
        after = self._boundaries(mask)
        return [(v, 1) for v in members(after | after >> 1 | (after & 1) << self._size - 1)]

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
