"""Answers as a checkpoint holds them, so that a resumed claim need not compute them again."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ..algebra.enclosure import Enclosure
from ..algebra.formula import Formula
from ..algebra.formula_data import formula_data, read_formula
from ..algebra.rational import Rational, read_rational
from ..algebra.series import Series
from ..runtime.checkpoint import Codec
from ..runtime.recall import Key, recall_each

Answer = TypeVar("Answer")


def remembered(key: Key, compute: Callable[[], Answer]) -> Answer:
    """Return an answer from the running claim's checkpoint, or else compute it.

    The key must hold everything on which the answer depends. It is called only under a checkpoint.
    """
    return remembered_each([key], lambda _: [compute()])[0]


def remembered_each(
    keys: Sequence[Key], compute: Callable[[list[int]], Sequence[Answer]]
) -> list[Answer]:
    """Return several answers. `compute` gets the positions of those that are not remembered."""
    return recall_each(keys, Codec(answer_data, read_answer, _can_encode), compute)


def _can_encode(answer: object) -> bool:
    if type(answer) in (list, Series) and isinstance(answer, list):
        return all(map(_can_encode, answer))
    return isinstance(answer, Rational | Enclosure | Formula)


def answer_data(answer: Any) -> Any:
    """Return an answer as JSON data."""
    if isinstance(answer, Rational):
        return str(answer)
    if isinstance(answer, Enclosure):
        return {"centre": str(answer.centre), "error": str(answer.error), "digits": answer.digits}
    if isinstance(answer, Formula):
        return formula_data(answer)
    items = list(map(answer_data, answer))
    if isinstance(answer, Series):
        return {"coefficients": items, "at": str(answer.at), "variable": answer.variable}
    return items


def read_answer(data: Any) -> Any:
    """Invert `answer_data`."""
    if isinstance(data, str):
        return read_rational(data)
    if isinstance(data, list):
        return list(map(read_answer, data))
    if "centre" in data:
        return Enclosure(read_answer(data["centre"]), read_answer(data["error"]), data["digits"])
    if "numerator" in data:
        return read_formula(data, coprime=True)
    series = Series(read_answer(data["coefficients"]))
    series.at, series.variable = read_answer(data["at"]), data["variable"]
    return series
