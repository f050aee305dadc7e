"""What the pages of most kinds share: a title, and a name for each answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..algebra.rational import Rational
from .page import Block, Equation, Math, Page
from .results import Data, Results
from .setting import QUANTITY_NAMES, Setting, Symbol, point_of

__all__ = ["QUANTITY_NAMES", "Entry", "entries", "lay_out", "subject", "title"]

Answer = TypeVar("Answer")
# A longer r gets a line of its own, and not a place in the brackets of Psi(r).
_LONGEST_ARGUMENT = 14


@dataclass(frozen=True)
class Entry(Generic[Answer]):
    """An answer with its name, and the `caption` that explains the name if that is due here."""

    answer: Answer
    symbol: Symbol
    point: Rational | None
    caption: str
    question: Data

    def name(self, argument: Math) -> Math:
        """Return the left side of an equation, such as Psi[d=1](r)."""
        symbol = self.symbol
        return Math(f"{symbol.text}({argument.text})", f"{symbol.latex}({argument.latex})")

    def equations(self) -> Iterator[Block]:
        """Yield `Psi(r) = answer`, with the point in place of r if there is one."""
        argument = Math("r", "r")
        if self.point is not None and len(str(self.point)) > _LONGEST_ARGUMENT:
            yield Equation(argument, self.point, "r")
        elif self.point is not None:
            argument = Math(str(self.point), str(self.point))
        yield Equation(self.name(argument), self.answer, self.symbol.code)


def lay_out(results: Results) -> Page:
    """Return the page that shows some results."""
    return results.kind.page(results)


def title(results: Results) -> str:
    """Return the quantity and its `subject`."""
    return Setting.read(results.question).symbol.words + subject(results)


def subject(results: Results) -> str:
    """Return what the answers share, to follow a title: " on ring:6, rule dB, distance 1"."""
    shared = Setting.read(results.question)
    starts = {Setting.read(label).start for label in results.labels}
    parts = [f" on {shared.graph}" if shared.graph else ""]
    if shared.rule:
        parts.append(f"rule {shared.rule}")
    if len(starts) == 1 and (start := starts.pop() or shared.start):
        parts.append(start)
    if shared.average == "plain":
        parts.append("plain average over starts")
    return ", ".join(parts)


def entries(results: Results) -> Iterator[Entry[Any]]:
    """Name each answer. Distances go into the name; what differs in other ways is numbered."""
    numbers = _case_numbers(results.labels)
    distances = {Setting.read(label).distance for label in results.labels} - {None}
    numbered = max(numbers) > 1 and max(numbers) != len(distances)
    for k, (label, answer) in enumerate(zip(results.labels, results.values, strict=True)):
        own, caption = Setting.read(label), ""
        symbol = Setting.read(results.question | label).symbol
        if numbered:
            symbol = symbol.indexed(str(numbers[k]))
            if label and (k == 0 or numbers[k] != numbers[k - 1]):
                parts = own.graph, own.rule, own.average, own.start
                caption = f"{numbers[k]}: {', '.join(filter(None, parts))}"
        elif own.distance is not None:
            symbol = symbol.indexed(f"d={own.distance}")
        yield Entry(answer, symbol, point_of(label), caption, results.question)


def _case_numbers(labels: tuple[Data, ...]) -> list[int]:
    """Number the answers from 1, with one number for those that differ only in their point."""
    if len(set(map(str, labels))) < len(labels):
        return list(range(1, len(labels) + 1))
    cases = [str({key: x for key, x in label.items() if key != "r"}) for label in labels]
    numbers = {case: k for k, case in enumerate(dict.fromkeys(cases), 1)}
    return [numbers[case] for case in cases]
