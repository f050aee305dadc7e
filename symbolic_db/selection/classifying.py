"""Whether a graph amplifies or suppresses selection on r > 1, proved from its formula."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256
from itertools import groupby
from typing import Any

from ..algebra.rational import Rational, read_rational
from ..algebra.rational_function import RationalFunction
from ..algebra.signs import difference_signs
from ..model.model import Model
from ..process.description import fingerprint
from ..process.families import complete
from ..process.graph import Graph, Unreadable
from ..process.rules import Rule
from ..runtime.errors import Error, InputError, LimitError, quoted
from ..runtime.workers import Codec, Runner

_WORDS = {0: "isothermal", 1: "amplifier", -1: "suppressor"}


@dataclass(frozen=True)
class Classification:
    """A graph's class, such as "suppressor-amplifier", with exact bounds on each crossing.

    If it could not be classified, `kind` is None, and `error` says why. `too_large` tells a graph
    that is over a limit from a bad one. `line` is where a file had the graph.
    """

    graph: str
    kind: str | None
    crossings: tuple[tuple[Rational, Rational], ...] = ()
    error: str = ""
    too_large: bool = False
    line: int | None = None


def classify(graph: Any, rule: str = "Bd", start: str = "uniform") -> Classification:
    """Compare a graph's fixation probability for r > 1 with the complete graph's.

    >>> import symbolic_db as sdb
    >>> classify(sdb.star(5)).kind
    'amplifier'
    """
    model = Model(graph, rule)
    _check_start(start)
    if model.graph.size < 2:
        raise InputError("A graph of one vertex has no class: its mutant has already fixed.")
    psi = model.fixation_probability(start).formula()
    well_mixed = _well_mixed(model.graph.size, model.rule)
    pattern = difference_signs(psi.flint(), well_mixed.flint(), 1, None)
    crossings = tuple((root.low, root.high) for root in pattern.roots if root.multiplicity % 2)
    kind = "-".join(_WORDS[sign] for sign, _ in groupby(pattern.signs))
    return Classification(model.graph.name, kind, crossings, line=model.graph.line)


def census(
    graphs: Iterable[Any],
    rule: str = "Bd",
    start: str = "uniform",
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> list[Classification]:
    """Classify many graphs on all cores. A graph that fails gets an entry that says why."""
    name = str(Rule.parse(rule))
    _check_start(start)
    if isinstance(graphs, str) or hasattr(graphs, "nodes") or not isinstance(graphs, Iterable):
        raise InputError("Give a list of graphs, such as sdb.read_graphs(path) returns.")
    listed = [_converted(graph) for graph in graphs]

    def question() -> dict[str, Any]:
        marks = (f"{g.line} {g.name} {isinstance(g, Graph) and fingerprint(g)}" for g in listed)
        digest = sha256("\n".join(marks).encode(errors="replace")).hexdigest()[:24]
        return {"command": "classify", "rule": name, "start": start, "graphs": digest}

    codec = Codec(classification_data, read_classification, lambda result: not result.error)
    with Runner(jobs, executor, checkpoint, question) as runner:
        pieces = {str(k): (graph, name, start) for k, graph in enumerate(listed)}
        return runner.map(_try_to_classify, pieces, label="Graphs", codec=codec)


def _check_start(start: object) -> None:
    if start not in ("uniform", "temperature"):
        raise InputError(f"A class needs the start uniform or temperature, not {quoted(start)}.")


def _converted(graph: Any) -> Graph | Unreadable:
    try:
        return graph if isinstance(graph, Graph | Unreadable) else Graph.from_networkx(graph)
    except Error as error:
        return Unreadable(str(getattr(graph, "name", "") or "graph"), None, error)


def _try_to_classify(graph: Graph | Unreadable, rule: str, start: str) -> Classification:
    try:
        return classify(graph, rule, start)
    except Error as error:
        too_large = isinstance(error, LimitError)
        return Classification(graph.name, None, (), str(error), too_large, graph.line)


@lru_cache(16)
def _well_mixed(size: int, rule: str) -> RationalFunction:
    return Model(complete(size), rule).fixation_probability([0]).formula()


def classification_data(result: Classification) -> dict[str, Any]:
    """Return a classification as JSON data."""
    crossings = [list(map(str, bounds)) for bounds in result.crossings]
    data = {"graph": result.graph, "class": result.kind, "crossings": crossings}
    failure = {"error": result.error, "too_large": result.too_large} if result.error else {}
    return {**data, **({"line": result.line} if result.line else {}), **failure}


def read_classification(data: dict[str, Any]) -> Classification:
    """Invert `classification_data`."""
    return Classification(
        str(data["graph"]),
        None if data["class"] is None else str(data["class"]),
        tuple((read_rational(low), read_rational(high)) for low, high in data["crossings"]),
        str(data.get("error", "")),
        bool(data.get("too_large")),
        int(str(data["line"])) if "line" in data else None,
    )
