"""The lumped Markov chain, found by walking out from the start."""

from array import array
from collections.abc import Callable, Iterable, Iterator, MutableMapping
from dataclasses import dataclass
from functools import cached_property

from ..runtime.progress import progress
from .fitness import Fitness
from .process import Process
from .rates import Odds, Rate, to_rates
from .symmetry import Symmetry

EXTINCT, FIXED = -1, -2
# Python hashes an int modulo 2^61 − 1, so far longer masks with a few runs of ones collide.
_LONGEST_PLAIN_MASK = 500


@dataclass(frozen=True, eq=False)
class Chain:
    """The transient states, one for each orbit, and the steps that leave them.

    State i has the mutants `states[i]`. Its steps are those k from `offsets[i]` up to
    `offsets[i + 1]`: each goes to `targets[k]` (a state, EXTINCT or FIXED) with `odds[kinds[k]]`.
    A target may occur more than once, and idle steps are left out.
    """

    states: list[int]
    index: MutableMapping[int, int]
    offsets: "array[int]"
    targets: "array[int]"
    kinds: "array[int]"
    odds: list[Odds]
    fitness: Fitness

    @cached_property
    def rates(self) -> list[Rate]:
        """The odds as functions of the variable, if they hold no other symbol."""
        return to_rates(self.odds, self.fitness)

    def __len__(self) -> int:
        return len(self.states)

    def steps(self, state: int) -> Iterator[tuple[int, int]]:
        """Yield (target, kind of rate) for each step that leaves a state."""
        span = slice(self.offsets[state], self.offsets[state + 1])
        return zip(self.targets[span], self.kinds[span], strict=True)


def walk(
    process: Process,
    symmetry: Symmetry,
    seeds: Iterable[int],
    check_states: Callable[[int], None],
    expected: int,
) -> Chain:
    """Return the chain of all states reachable from some canonical sets of mutants.

    `check_states` hears the number of states found so far, and may stop the walk by raising.
    `expected` estimates that number, or bounds it, for the progress bar.
    """
    size = process.graph.size
    index: MutableMapping[int, int] = {} if size <= _LONGEST_PLAIN_MASK else _LongMasks()
    index.update({0: EXTINCT, (1 << size) - 1: FIXED})
    states = [mask for mask in dict.fromkeys(seeds) if mask not in index]
    index.update((mask, i) for i, mask in enumerate(states))
    offsets, targets, kinds = array("q", [0]), array("i"), array("i")
    flips, canonical = process.flips(), symmetry.canonical
    with progress("Finding states", expected) as advance:
        for done, mask in enumerate(states, 1):
            for vertex, found in flips.changes(mask, symmetry.frontier(mask)):
                flipped = mask ^ 1 << vertex
                target = index.get(flipped)
                if target is None:
                    flipped = canonical(flipped)
                    target = index.setdefault(flipped, len(states))
                    if target == len(states):
                        states.append(flipped)
                for kind in found:
                    targets.append(target)
                    kinds.append(kind)
            offsets.append(len(targets))
            if done % 32 == 0:
                check_states(len(states))
                advance(32)
    check_states(len(states))
    return Chain(states, index, offsets, targets, kinds, flips.odds, process.fitness)


class _LongMasks(MutableMapping[int, int]):
    """A dict of long masks, whose lengths keep their hashes apart."""

    def __init__(self) -> None:
        self._items: dict[tuple[int, int], int] = {}

    def __getitem__(self, mask: int) -> int:
        return self._items[mask, mask.bit_length()]

    def __setitem__(self, mask: int, value: int) -> None:
        self._items[mask, mask.bit_length()] = value

    def __delitem__(self, mask: int) -> None:
        del self._items[mask, mask.bit_length()]

    def __iter__(self) -> Iterator[int]:
        return (mask for mask, _ in self._items)

    def __len__(self) -> int:
        return len(self._items)
