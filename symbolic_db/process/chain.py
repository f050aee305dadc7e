"""The lumped Markov chain, found by walking out from the start."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ..runtime.progress import progress
from .graph import Graph
from .rules import Rate, Rule
from .symmetry import Symmetry

EXTINCT, FIXED = -1, -2


@dataclass(frozen=True, eq=False)
class Chain:
    """The transient states, one for each orbit, and the steps that leave them.

    State i has the mutants `states[i]`. Its steps are those k from `offsets[i]` up to
    `offsets[i + 1]`: each goes to `targets[k]` (a state, EXTINCT or FIXED) at `rates[kinds[k]]`.
    A target may occur more than once, and idle steps are left out.
    """

    states: list[int]
    index: dict[int, int]
    offsets: "array[int]"
    targets: "array[int]"
    kinds: "array[int]"
    rates: list[Rate]

    def __len__(self) -> int:
        return len(self.states)

    def steps(self, state: int) -> Iterator[tuple[int, int]]:
        """Yield (target, kind of rate) for each step that leaves a state."""
        span = slice(self.offsets[state], self.offsets[state + 1])
        return zip(self.targets[span], self.kinds[span], strict=True)


def walk(
    graph: Graph,
    rule: Rule,
    symmetry: Symmetry,
    seeds: Iterable[int],
    check_states: Callable[[int], None] = lambda count: None,
) -> Chain:
    """Return the chain of all states reachable from some canonical sets of mutants.

    `check_states` hears the number of states found so far, and may stop the walk by raising.
    """
    index = {0: EXTINCT, (1 << graph.size) - 1: FIXED}
    states = [mask for mask in dict.fromkeys(seeds) if mask not in index]
    index.update((mask, i) for i, mask in enumerate(states))
    offsets, targets, kinds = array("q", [0]), array("i"), array("i")
    numbers: dict[Rate, int] = {}
    # A vertex's rates depend on its surroundings alone, so most are looked up.
    surroundings = _Surroundings(graph)
    known: dict[tuple[int, int, int, int], list[int]] = {}
    is_global, canonical = rule.birth_death != 0, symmetry.canonical
    with progress("Finding states") as advance:
        for done, mask in enumerate(states, 1):
            mutants = mask.bit_count() if is_global else 0
            for vertex, count in symmetry.frontier(mask):
                key = vertex, mask & surroundings[vertex], count, mutants
                found = known.get(key)
                if found is None:
                    rates = (rate.times(count) for rate in rule.flip_rates(graph, mask, vertex))
                    found = known[key] = [numbers.setdefault(rate, len(numbers)) for rate in rates]
                if not found:
                    continue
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
    return Chain(states, index, offsets, targets, kinds, list(numbers))


class _Surroundings(dict[int, int]):
    """The mask of each vertex and its in-neighbours, made when first needed."""

    def __init__(self, graph: Graph) -> None:
        self._incoming = graph.incoming

    def __missing__(self, vertex: int) -> int:
        self[vertex] = mask = sum(1 << u for u in {vertex, *self._incoming[vertex]})
        return mask
