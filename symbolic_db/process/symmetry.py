"""What the rest of the package needs to know of a graph's automorphisms."""

from collections.abc import Iterable
from typing import Protocol


class Symmetry(Protocol):
    """A group of automorphisms, acting on sets of vertices given as bit masks."""

    @property
    def generators(self) -> list[list[int]]:
        """Generators of the group, each as the bit that every vertex goes to."""

    @property
    def orbits(self) -> int:
        """About how many orbits all the sets of vertices fall into."""

    def canonical(self, mask: int) -> int:
        """Return the one set that stands for the orbit of this one."""

    def orbit_size(self, mask: int) -> int:
        """Return the number of sets in the orbit."""

    def frontier(self, mask: int) -> Iterable[tuple[int, int]]:
        """For a canonical set of mutants, list (vertex, count) to cover all that can change.

        Each vertex stands for `count` vertices whose flips have the same rate and outcome.
        """

    def estimate_states(self, mask: int) -> int:
        """Estimate how many orbits the process can reach from a set; 0 if there is no telling."""

    def least_states(self, mask: int) -> int:
        """Return a quick lower bound on the number of orbits that a set can reach."""

    def estimate_sets(self, size: int) -> int:
        """Estimate how many orbits of sets of the given size there are."""
