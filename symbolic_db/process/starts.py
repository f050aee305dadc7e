"""Where the mutants begin."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from flint import fmpq

from ..algebra.rational import to_count
from ..algebra.symbolic import symbols_of
from ..runtime.errors import InputError, quoted
from .graph import Graph, mask_of
from .rates import Odds

if TYPE_CHECKING:
    from .process import Process


@dataclass(frozen=True)
class Pair:
    """Two mutants on a ring with `distance` residents between them."""

    distance: int


# What a user may give, and the same once checked: a pair, a word, or a tuple of labels.
StartLike = Pair | str | Iterable[Hashable]
Start = Pair | str | tuple[Hashable, ...]
# The probability of each set. If these vary with the fitness or a symbol, each is instead in
# proportion to a sum of odds.
Shares = dict[int, fmpq] | dict[int, list[Odds]]


def pair(distance: int) -> Pair:
    """Return the start of two mutants on a ring with `distance` residents between them."""
    return Pair(to_count(distance, "The distance"))


def distances(graph: Graph) -> range:
    """Return the distinct distances on a ring: d and N − 2 − d are the same start."""
    _require_ring(graph)
    return range(graph.size // 2)


def check_start(graph: Graph, start: StartLike) -> Start:
    """Return a start that fits the graph, or say why it does not."""
    if isinstance(start, Pair):
        _require_ring(graph)
        if not 0 <= start.distance <= graph.size - 2:
            raise InputError(
                f"The distance {quoted(start.distance)} does not fit on a ring of {graph.size}: "
                f"it must lie between 0 and {graph.size - 2}."
            )
        return start
    if isinstance(start, str) and start.lower() in ("uniform", "temperature"):
        return start.lower()
    if isinstance(start, str) or not isinstance(start, Iterable):
        raise InputError(
            f"{quoted(start)} is not a start. Give a list of vertices, sdb.pair(d), "
            "'uniform' or 'temperature'."
        )
    mutants: dict[Hashable, None] = {}
    for label in start:
        known = graph.labels[graph.position(label)]
        if known in mutants:
            raise InputError(f"The vertex {quoted(label)} is repeated among the mutants.")
        mutants[known] = None
    return tuple(mutants)


def distribution(process: "Process", start: Start) -> Shares:
    """Return each set of mutants that the start can give, by bit mask, with its share."""
    graph = process.graph
    if isinstance(start, Pair):
        return {mask_of([0, start.distance + 1]): fmpq(1)}
    if isinstance(start, tuple):
        return {sum(1 << graph.positions[label] for label in start): fmpq(1)}
    if start == "uniform" or graph.size == 1:
        return {1 << v: fmpq(1, graph.size) for v in range(graph.size)}
    # The temperature of a vertex is how often it is replaced while all are residents.
    if len({resident for resident, _ in process.fitness.classes}) == 1:
        heat = [sum(row.values(), fmpq()) for row in process.neutral_parents]
        if not symbols_of(*heat):
            shares = cast(list[fmpq], heat)
            total = sum(shares)
            return {1 << v: share / total for v, share in enumerate(shares) if share}
    return {1 << v: odds for v, odds in enumerate(process.flips().replacements()) if odds}


def _require_ring(graph: Graph) -> None:
    if not graph.is_ring:
        raise InputError(
            f"A distance needs a ring with equal weights, and {graph.name} is not one. "
            "List the mutants instead."
        )
