"""Keeps a computed float, such as 1/3 in Python, from reaching a verdict.

There are two guards. An exact result that rests on such a float is marked `rounded`, and passes the
mark on, so that a check can refuse it. A plain bool can carry no mark, so a claim also runs under a
`Watch`, which hears of each rounded number that is used.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass
from typing import Any, TypeVar

from .floats import is_computed

Answer = TypeVar("Answer")


@dataclass
class Watch:
    """What a claim has done so far with numbers that are not exact."""

    used_rounded: bool = False  # it gave the package a computed float, or what rests on one
    took_floats: bool = False  # it got a float from the package, and may have compared that


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching() -> Iterator[Watch]:
    """Watch the code inside the block."""
    watch = Watch()
    token = _watch.set(watch)
    try:
        yield watch
    finally:
        _watch.reset(token)


def current_watch() -> Watch | None:
    """Return the watch on the claim that is running, if one is."""
    return _watch.get()


def note_use(*values: object) -> None:
    """Tell the running claim's watch if one of these values is rounded."""
    watch = _watch.get()
    if watch and any(map(is_rounded, values)):
        watch.used_rounded = True


def note_float() -> None:
    """Tell the running claim's watch that it has been handed a float."""
    if watch := _watch.get():
        watch.took_floats = True


def is_rounded(value: object) -> bool:
    """Whether a value is a float that was plainly computed, holds one, or rests on one.

    >>> is_rounded(0.25), is_rounded("1/3"), is_rounded([2, 1 / 3])
    (False, False, True)
    """
    if isinstance(value, int | str | None):
        return False
    if hasattr(value, "rounded"):
        return bool(value.rounded)
    if isinstance(value, list | tuple):
        return any(map(is_rounded, value))
    if hasattr(value, "free_symbols") and hasattr(value, "atoms"):  # an expression of SymPy
        return any(is_computed(atom) for atom in value.atoms() if atom.is_Float)
    return is_computed(value)


def resting_on(answer: Answer, *inputs: object) -> Answer:
    """Return an answer, marked if one of the inputs is rounded.

    The answer is a list of answers, or has a method `as_rounded` that returns a marked copy.
    """
    if not any(map(is_rounded, inputs)):
        return answer
    if watch := _watch.get():
        watch.used_rounded = True
    marked: Answer = _marked(answer)
    return marked


def _marked(answer: Any) -> Any:
    if hasattr(answer, "as_rounded"):
        return answer.as_rounded()
    marked = copy(answer)
    marked[:] = map(_marked, answer)
    return marked
