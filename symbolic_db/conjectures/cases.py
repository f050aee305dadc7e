"""The cases on which a claim is tested: sizes, graphs, or tuples of parameters."""

from collections import Counter
from collections.abc import Callable, Iterable
from inspect import signature
from itertools import islice
from numbers import Number
from typing import Any, NamedTuple

from ..algebra.rational import to_count
from ..process.graph import Graph, Unreadable
from ..process.naming import display_name
from ..readers.objects import as_graph, is_one_graph
from ..runtime.errors import Error, InputError, quoted
from ..runtime.limits import check_limit, current_limits


class Case(NamedTuple):
    """One case as the user gave it. A size has no `name`, and a tuple no `size`."""

    given: Any
    size: int | None
    name: str = ""


def to_cases(cases: Iterable[object]) -> list[Case]:
    """Return a user's cases. Sizes are not repeated, and the others have distinct names."""
    given = _listed([cases] if _has_edges(cases) else cases)
    if all(isinstance(case, Number | str) for case in given):
        return [Case(size, size) for size in to_sizes(given)]
    described = list(map(_describe, given))
    uses = Counter(case.name for case in described)
    return [
        case._replace(name=f"{case.name} #{place}") if uses[case.name] > 1 else case
        for place, case in enumerate(described, 1)
    ]


def to_sizes(sizes: Iterable[int]) -> list[int]:
    """Return a user's sizes, without repeats."""
    chosen = list(dict.fromkeys(to_count(size, "A size", 1) for size in _listed(sizes)))
    check_limit("number_digits", max(chosen).bit_length() * 3, "A size is too long, at {} digits")
    return chosen


def arguments_for(claim: Callable[..., object], case: Case) -> tuple[Any, ...]:
    """Return a claim's arguments. A tuple is spread, unless the claim takes only one."""
    if not isinstance(case.given, tuple | list):
        return (case.given,)
    if not _takes(claim, len(case.given)) and _takes(claim, 1):
        return (case.given,)
    return tuple(case.given)


def _takes(claim: Callable[..., object], count: int) -> bool:
    try:
        signature(claim).bind(*[None] * count)
    except (TypeError, ValueError):  # the second if it has no signature
        return False
    return True


def _listed(cases: Iterable[object]) -> list[Any]:
    if isinstance(cases, str) or not isinstance(cases, Iterable):
        raise InputError(f"Give the sizes as a range or a list, not {quoted(cases)}.")
    given = list(islice(cases, current_limits().sizes + 1))
    check_limit("sizes", len(given), "There are at least {} sizes")
    if not given:
        raise InputError("The range of sizes is empty, so there is nothing to test.")
    return given


def _has_edges(thing: object) -> bool:
    """Whether this is a graph object, and not a matrix or a path that might mean one."""
    return isinstance(thing, Graph) or hasattr(thing, "is_directed")


def _describe(case: object) -> Case:
    if isinstance(case, tuple | list):
        return Case(case, None, f"({', '.join(map(_parameter, case))})")
    if isinstance(case, Unreadable):
        return Case(case, None, case.name)
    if isinstance(case, Number) or not is_one_graph(case):
        raise InputError(
            f"The cases must be all sizes, or else graphs or tuples, and one is {quoted(case)}. "
            "Put a lone parameter in a tuple, as in (x,)."
        )
    try:
        graph = as_graph(case)
    except Error:  # the claim will meet this error, and leave the case undecided
        return Case(case, None, str(getattr(case, "name", "") or "graph"))
    return Case(case, graph.size, display_name(graph))


def _parameter(value: object) -> str:
    if _has_edges(value):
        return _describe(value).name
    return getattr(value, "__name__", None) or quoted(value, show=str)
