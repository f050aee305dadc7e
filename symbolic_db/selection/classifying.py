"""Whether a graph amplifies or suppresses selection, proved from its formula."""

import os
import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import lru_cache, partial
from itertools import groupby
from typing import Any

from ..algebra.rational_function import RationalFunction
from ..algebra.rounding import is_rounded, note_use
from ..algebra.signs import SignPattern, difference_signs
from ..model.updating import Updating
from ..process.families import complete
from ..process.graph import Graph, Unreadable
from ..readers.objects import as_graph
from ..runtime.errors import Error, InputError, LimitError, quoted
from ..runtime.workers import Codec
from .batches import Batch
from .classes import ROUNDED, Classification, Crossing, classification_data, read_classification

_ABOVE_ONE = {0: "isothermal", 1: "amplifier", -1: "suppressor"}
_BELOW_ONE = {0: "equal", 1: "higher", -1: "lower"}
_CODEC = Codec(classification_data, read_classification, lambda result: not result.error)


def classify(
    graph: Any,
    rule: str = "Bd",
    start: str = "uniform",
    *,
    selection: str | None = None,
    below: bool = False,
) -> Classification:
    """Compare a graph's fixation probability with the complete graph's, under the same rule.

    The class is for r > 1. With `below`, the two are compared for r < 1 too.

    >>> import symbolic_db as sdb
    >>> classify(sdb.star(5)).kind
    'amplifier'
    >>> ring = classify(sdb.ring(6), "dB", below=True)
    >>> ring.kind, ring.below, ring.overall
    ('suppressor', 'lower', 'reducer')
    """
    _check_start(start)
    given, updating = as_graph(graph), Updating.of(rule, selection)
    result = _classify(updating, start, below, given)
    return _finished([result], Batch.of([given]), updating)[0]


def census(
    graphs: Iterable[Any],
    rule: str = "Bd",
    start: str = "uniform",
    *,
    selection: str | None = None,
    below: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> list[Classification]:
    """Classify many graphs on all cores. A graph that fails gets an entry that says why."""
    _check_start(start)
    updating, batch = Updating.of(rule, selection), Batch.of(graphs)
    question: dict[str, Any] = {"command": "classify", **updating.data(), "start": start}
    if below:
        question["below"] = True
    results = batch.map(
        partial(_classify, updating, start, below),
        _failure,
        question,
        _CODEC,
        jobs=jobs,
        executor=executor,
        checkpoint=checkpoint,
    )
    return _finished(results, batch, updating)


def _check_start(start: object) -> None:
    if start not in ("uniform", "temperature"):
        raise InputError(f"A class needs the start uniform or temperature, not {quoted(start)}.")


def _classify(updating: Updating, start: str, below: bool, graph: Graph) -> Classification:
    if graph.size < 2:
        raise InputError("A graph of one vertex has no class: its mutant has already fixed.")
    psi = updating.model(graph).fixation_probability(start).formula().flint()
    well_mixed = _well_mixed(graph.size, updating).flint()
    kind, crossings = _stretches(difference_signs(psi, well_mixed, 1, None), _ABOVE_ONE)
    result = Classification(graph.name, kind, crossings, line=graph.line)
    if not below:
        return result
    kind, crossings = _stretches(difference_signs(psi, well_mixed, 0, 1), _BELOW_ONE)
    return replace(result, below=kind, crossings_below=crossings)


def _stretches(pattern: SignPattern, words: dict[int, str]) -> tuple[str, tuple[Crossing, ...]]:
    crossings = (Crossing(root.low, root.high) for root in pattern.roots if root.multiplicity % 2)
    return "-".join(words[sign] for sign, _ in groupby(pattern.signs)), tuple(crossings)


@lru_cache(16)
def _well_mixed(size: int, updating: Updating) -> RationalFunction:
    return updating.model(complete(size)).fixation_probability([0]).formula()


def _failure(graph: Graph | Unreadable, error: Error) -> Classification:
    too_large = isinstance(error, LimitError)
    return Classification(graph.name, None, (), str(error), too_large, graph.line)


def _finished(
    results: list[Classification], batch: Batch, updating: Updating
) -> list[Classification]:
    """Add the names and the warnings, which an older checkpoint lacks, and warn once."""
    finished = []
    for result, graph, name in zip(results, batch.graphs, batch.names, strict=True):
        note_use(graph, updating)
        rounded = not result.error and is_rounded([graph, updating])
        finished.append(replace(result, graph=name, warning=ROUNDED if rounded else ""))
    if names := [result.graph for result in finished if result.warning]:
        others = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
        warnings.warn(f"{names[0]}{others}: {ROUNDED}", stacklevel=3)
    return finished
