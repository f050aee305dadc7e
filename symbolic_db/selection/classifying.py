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
from ..model.model import Model
from ..process.families import complete
from ..process.graph import Graph, Unreadable
from ..process.rules import Rule
from ..readers.objects import as_graph
from ..runtime.errors import Error, InputError, LimitError, quoted
from ..runtime.workers import Codec
from .batches import Batch
from .classes import ROUNDED, Classification, Crossing, classification_data, read_classification

_ABOVE_ONE = {0: "isothermal", 1: "amplifier", -1: "suppressor"}
_BELOW_ONE = {0: "equal", 1: "higher", -1: "lower"}
_CODEC = Codec(classification_data, read_classification, lambda result: not result.error)


def classify(
    graph: object,
    rule: str | Rule = "Bd",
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
    given, parsed = as_graph(graph), Rule.parse(rule, selection)
    result = _classify(parsed, start, below, given)
    return _finished([result], Batch.of([given]), parsed)[0]


def census(
    graphs: Iterable[object],
    rule: str | Rule = "Bd",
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
    parsed, batch = Rule.parse(rule, selection), Batch.of(graphs)
    question: dict[str, Any] = {"command": "classify", **parsed.data, "start": start}
    if below:
        question["below"] = True
    results = batch.map(
        partial(_classify, parsed, start, below),
        _failure,
        question,
        _CODEC,
        jobs=jobs,
        executor=executor,
        checkpoint=checkpoint,
    )
    return _finished(results, batch, parsed)


def _check_start(start: object) -> None:
    if start not in ("uniform", "temperature"):
        raise InputError(f"A class needs the start uniform or temperature, not {quoted(start)}.")


def _classify(rule: Rule, start: str, below: bool, graph: Graph) -> Classification:
    if graph.size < 2:
        raise InputError("A graph of one vertex has no class: its mutant has already fixed.")
    model = Model(graph, str(rule), selection=rule.selection)
    if model.symbols:
        raise InputError(
            f"A class needs numbers, and the model has the symbols {', '.join(model.symbols)}. "
            "Give them values, or compare formulas with sdb.check."
        )
    psi = model.fixation_probability(start).formula().flint()
    well_mixed = _well_mixed(graph.size, rule).flint()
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
def _well_mixed(size: int, rule: Rule) -> RationalFunction:
    model = Model(complete(size), str(rule), selection=rule.selection)
    return model.fixation_probability([0]).formula()


def _failure(graph: Graph | Unreadable, error: Error) -> Classification:
    too_large = isinstance(error, LimitError)
    return Classification(graph.name, None, (), str(error), too_large, graph.line)


def _finished(results: list[Classification], batch: Batch, rule: Rule) -> list[Classification]:
    """Add the names and the warnings, which an older checkpoint lacks, and warn once."""
    finished = []
    for result, graph, name in zip(results, batch.graphs, batch.names, strict=True):
        note_use(graph, rule)
        rounded = not result.error and is_rounded([graph, rule])
        finished.append(replace(result, graph=name, warning=ROUNDED if rounded else ""))
    if names := [result.graph for result in finished if result.warning]:
        others = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
        warnings.warn(f"{names[0]}{others}: {ROUNDED}", stacklevel=3)
    return finished
