"""What the questions on one model share: the symmetry, the chains, and their solutions."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from ..process.chain import Chain, walk
from ..process.connectivity import source_vertices
from ..process.found_symmetry import FoundSymmetry
from ..process.process import Process
from ..process.ring_symmetry import RingSymmetry
from ..process.starts import Shares, Start, distribution
from ..process.symmetry import Symmetry
from ..runtime.limits import check_limit, current_limits

Solution = TypeVar("Solution")

_KINDS = {
    "formula_states": "a formula",
    "exact_states": "an exact value or series",
    "digits_states": "certified digits",
    "matrix_states": "a printed matrix",
}
_SOLUTIONS_KEPT = 6
_BITS_OF_TEN_DIGITS = 48


class Engine:
    """One process. All that it remembers is touched only inside `working`."""

    def __init__(self, process: Process) -> None:
        self.process, self.graph = process, process.graph
        self.full = (1 << self.graph.size) - 1
        self.sources = self.full if self.graph.is_ring else source_vertices(self.graph)
        self.root = (self.sources & -self.sources).bit_length() - 1  # a vertex that can take over
        self.asks_every_vertex = False  # so that single mutants share one chain
        self._lock = threading.RLock()
        self._symmetry: Symmetry | None = None
        self._shares: dict[Start, Shares] = {}
        # Each chain, with the states from which all of it is known to be reachable.
        self._chains: list[tuple[Chain, set[int], set[int]]] = []
        self._solutions: dict[Hashable, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, (self.process,)

    @contextmanager
    def working(self) -> Iterator[None]:
        """Keep other threads out. An exception drops the solutions, which may be half grown."""
        with self._lock:
            try:
                yield
            except BaseException:
                self._solutions.clear()
                raise

    @property
    def symmetry(self) -> Symmetry:
        """The automorphisms of the process."""
        if self._symmetry is None:
            if self.process.is_ring:
                self._symmetry = RingSymmetry(self.graph.size)
            else:
                self._symmetry = FoundSymmetry(self.process.shape, self.graph)
        return self._symmetry

    def shares(self, start: Start) -> Shares:
        """Return the start's share of each state."""
        if start not in self._shares:
            result: dict[int, Any] = {}
            for mask, share in distribution(self.process, start).items():
                state = self.symmetry.canonical(mask)
                result[state] = result[state] + share if state in result else share
            self._shares[start] = result
        return self._shares[start]

    def estimate_states(self, states: Iterable[int]) -> int:
        """Estimate the size of the chain from some states; 0 if there is no telling."""
        transient = [state for state in states if 0 < state < self.full]
        if not self.process.is_ring:
            del transient[1:]  # the estimate is the same for all of them
        return max(map(self.symmetry.estimate_states, transient), default=0)

    def chain(
        self, states: Iterable[int], limit: str, watch: Callable[[int], None] = lambda count: None
    ) -> Chain:
        """Return the chain reachable from some states, if it is within the named limit.

        `watch` hears the number of states before the limit is checked, and may raise.
        """
        seeds = [state for state in states if 0 < state < self.full]
        is_single = len(seeds) == 1 and seeds[0].bit_count() == 1
        if is_single and self.asks_every_vertex and limit != "matrix_states":
            seeds = list(self.shares("uniform"))

        def check(count: int, how: str = "at least") -> None:
            watch(count)
            if count > getattr(current_limits(), limit):
                what = f"From this start {self.graph.name} has {how} {{}} states"
                check_limit(
                    limit, count, f"{what}, too many for {_KINDS[limit]}", self.advice(count, limit)
                )

        chain = self._known_chain(seeds)
        if chain is None:
            check(estimate := self.estimate_states(seeds), "about")
            check(max(map(self.symmetry.least_states, seeds[:3]), default=0))
            expected = estimate or min(self.full, getattr(current_limits(), limit))
            chain = walk(self.process, self.symmetry, seeds, check, expected)
            origins = {chain.index[seed] for seed in seeds}
            self._chains.append((chain, origins, set(origins) if len(origins) == 1 else set()))
        check(len(chain), "exactly")
        return chain

    def _known_chain(self, seeds: list[int]) -> Chain | None:
        """Return a chain already built that holds the seeds and nothing they cannot reach."""
        for chain, origins, spanning in self._chains:
            if not all(seed in chain.index for seed in seeds):
                continue
            queue = [chain.index[seed] for seed in seeds]
            seen = set(queue)
            for state in queue:
                if state in spanning or origins <= seen:
                    if len(seeds) == 1:
                        spanning.add(queue[0])
                    return chain
                for target, _ in chain.steps(state):
                    if target >= 0 and target not in seen:
                        seen.add(target)
                        queue.append(target)
        return None

    def solution(self, key: Hashable, make: Callable[[], Solution]) -> Solution:
        """Return a recent solution by its key, or make it. Old ones are dropped to save memory."""
        result: Solution = self._solutions.pop(key) if key in self._solutions else make()
        self._solutions[key] = result
        if len(self._solutions) > _SOLUTIONS_KEPT:
            del self._solutions[next(iter(self._solutions))]
        return result

    def known_solution(self, key: Hashable) -> Any:
        """Return a recent solution, or None if there is none."""
        return self._solutions.get(key)

    def advice(self, states: int, refused: str) -> str:
        """Name the kinds of answer that would work where one was refused."""
        from ..solvers.lineages.sizing import fits_pairs

        limits, kinds = current_limits(), []
        if refused == "formula_states" and states <= limits.exact_states:
            kinds.append("an exact value at one r (value --r R, or .exact)")
        if refused != "digits_states" and (states <= limits.digits_states or self._cube_fits()):
            kinds.append("certified digits (value --r R --digits 12, or .enclose)")
        if self.symmetry.estimate_sets(2) <= limits.lineage_sets:
            kinds.append("the probability's exact slope at r = 1 (taylor --order 1, or .taylor)")
        elif not self.process.symbols and fits_pairs(self.process, 1, _BITS_OF_TEN_DIGITS):
            kinds.append("the probability's certified slope (taylor --order 1 --digits 10)")
        kinds.append("an estimate (simulate)")
        return f"These would work: {'; '.join(kinds)}."

    def _cube_fits(self) -> bool:
        """Whether certified digits could do without a stored chain."""
        from ..solvers.cube.plan import best_plan

        memory = current_limits().memory
        plan = None if self.process.symbols else best_plan(self.process, self.symmetry, memory)
        return plan is not None and plan.mebibytes(1) <= memory
