"""Asks one question of many graphs: on all cores or a cluster, with a checkpoint, losing none."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from hashlib import sha256
from typing import Any, TypeVar

from ..process.description import fingerprint
from ..process.graph import Graph, Unreadable
from ..process.naming import display_name
from ..readers.objects import as_graph, is_one_graph
from ..runtime.errors import Error, InputError
from ..runtime.workers import Codec, Runner

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Batch:
    """A user's graphs, in order. A bad one is `Unreadable`. Different graphs differ in `names`."""

    graphs: list[Graph | Unreadable]
    names: list[str]

    @classmethod
    def of(cls, graphs: Iterable[Any]) -> "Batch":
        """Convert a user's list of graphs."""
        if is_one_graph(graphs) or not isinstance(graphs, Iterable):
            raise InputError("Give a list of graphs, such as sdb.read_graphs(path) returns.")
        converted = list(map(_converted, graphs))
        return cls(converted, _distinct_names(converted))

    def map(
        self,
        answer: Callable[[Graph], Entry],
        failure: Callable[[Graph | Unreadable, Error], Entry],
        question: Mapping[str, Any],
        codec: Codec[Entry],
        *,
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> list[Entry]:
        """Return answer(graph) for each graph, or failure(graph, error) if that is refused.

        Both functions see the graph under its name in `names`. `question` is JSON data with all
        that the answers depend on besides the graphs.
        """
        named = (
            replace(graph, name=name) if name != graph.name else graph
            for graph, name in zip(self.graphs, self.names, strict=True)
        )
        pieces = {str(place): (graph,) for place, graph in enumerate(named)}
        with Runner(
            jobs, executor, checkpoint, lambda: {**question, "graphs": self._digest()}
        ) as runner:
            return runner.map(partial(_try, answer, failure), pieces, label="Graphs", codec=codec)

    def _digest(self) -> str:
        marks = (
            f"{g.line} {g.name} {isinstance(g, Graph) and fingerprint(g)}" for g in self.graphs
        )
        return sha256("\n".join(marks).encode(errors="replace")).hexdigest()[:24]


def _converted(graph: Any) -> Graph | Unreadable:
    try:
        return graph if isinstance(graph, Unreadable) else as_graph(graph)
    except Error as error:
        return Unreadable(str(getattr(graph, "name", "") or "graph"), None, error)


def _distinct_names(graphs: list[Graph | Unreadable]) -> list[str]:
    """Return each graph's name, with its place in the list if a different graph shares it."""
    names = [display_name(graph) if isinstance(graph, Graph) else graph.name for graph in graphs]
    places = defaultdict(list)
    for place, name in enumerate(names):
        places[name].append(place)
    for name, sharing in places.items():
        first, *others = (graphs[place] for place in sharing)
        if not all(_are_alike(first, other) for other in others):
            for place in sharing:
                names[place] = f"{name} #{place + 1}"
    return names


def _are_alike(a: Graph | Unreadable, b: Graph | Unreadable) -> bool:
    if isinstance(a, Graph) and isinstance(b, Graph):
        return (a.incoming, a.scale) == (b.incoming, b.scale)
    return a.line is not None  # its line tells it from the other


def _try(
    answer: Callable[[Graph], Entry],
    failure: Callable[[Graph | Unreadable, Error], Entry],
    graph: Graph | Unreadable,
) -> Entry:
    if isinstance(graph, Unreadable):
        return failure(graph, graph.error)
    try:
        return answer(graph)
    except Error as error:
        return failure(graph, error)
