"""What the pages of most kinds share: a title, and a name for each answer."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..algebra.rational import Rational
from .forms import Fitted, form_of
from .latex_text import escape
from .page import Block, Equation, Math, Page, Table
from .results import POINTS, Data, Results
from .setting import Setting, Symbol, point_of, variable_math

Answer = TypeVar("Answer")
# A longer r gets a line of its own, and not a place in the brackets of Psi(r).
_LONGEST_ARGUMENT = 14


@dataclass(frozen=True)
class Entry(Generic[Answer]):
    """An answer with its name, and the `caption` that explains the name if that is due here."""

    answer: Answer
    symbol: Symbol
    variable: str
    point: Rational | None
    caption: str
    question: Data

    def name(self, argument: Math) -> Math:
        """Return the left side of an equation, such as Psi[d=1](r)."""
        symbol = self.symbol
        return Math(f"{symbol.text}({argument.text})", f"{symbol.latex}({argument.latex})")

    def at_point(self) -> Math:
        """Return the point as a line that introduces the answer."""
        name, point = variable_math(self.variable), escape(str(self.point))
        return Math(f"At {name.text} = {self.point}:", f"At ${name.latex}$ = {point}:")

    def equations(self) -> Iterator[Block]:
        """Yield `Psi(r) = answer`, with the point in place of r if there is one."""
        argument = _arguments(self.answer, self.variable)
        if self.point is not None and not form_of(self.answer).arguments():
            if len(str(self.point)) > _LONGEST_ARGUMENT:
                yield Equation(argument, self.point, self.variable)
            else:
                argument = Math(str(self.point), str(self.point))
        elif self.point is not None:  # the other symbols are still free
            yield self.at_point()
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
    parts += shared.model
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
        own, whole, caption = Setting.read(label), Setting.read(results.question | label), ""
        symbol = whole.symbol
        if numbered:
            symbol = symbol.indexed(str(numbers[k]))
            if own.words and (k == 0 or numbers[k] != numbers[k - 1]):
                caption = f"{numbers[k]}: {own.words}"
        elif own.distance is not None:
            symbol = symbol.indexed(f"d={own.distance}")
        yield Entry(answer, symbol, whole.variable, point_of(label), caption, results.question)


def tabulate(results: Results, cells: Callable[[Any], Mapping[str, object]]) -> Table:
    """Return a row for each answer: what sets it apart, its point, and then its own cells.

    The cell called "" stands under the name of the quantity.
    """
    settings = [Setting.read(results.question | label) for label in results.labels]
    rows = list(map(_label_cells, results.labels, settings))
    columns: dict[str | Math, list[object]] = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        column = [row.get(name) for row in rows]
        if name in POINTS:
            columns[_in_prose(variable_math(name))] = [
                Fitted(x) if isinstance(x, Rational) else x for x in column
            ]
        elif name == "vertex" or len(set(column)) > 1:
            columns[name] = column
    names = {
        Entry(None, s.symbol, s.variable, None, "", {}).name(_arguments(answer, s.variable))
        for s, answer in zip(settings, results, strict=True)
    }
    heading = _in_prose(names.pop()) if len(names) == 1 else "value"
    answers = list(map(cells, results))
    for name in dict.fromkeys(name for answer in answers for name in answer):
        columns[name or heading] = [answer.get(name) for answer in answers]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def _label_cells(label: Data, setting: Setting) -> dict[str, object]:
    cells: dict[str, object] = {"graph": setting.graph, "rule": setting.rule}
    cells |= {"model": ", ".join(setting.model), "quantity": setting.symbol.words}
    cells["average"] = setting.average
    if named := label.keys() & {"vertex", "distance"}:
        cells |= {name: str(label[name]) for name in named}
    else:
        cells["start"] = setting.start
    return cells | {name: point_of(label) for name in POINTS if name in label}


def _arguments(answer: object, variable: str) -> Math:
    """Return an answer's own variables, or else the model's."""
    names = [variable_math(name) for name in form_of(answer).variables() or [variable]]
    return Math(", ".join(x.text for x in names), ", ".join(x.latex for x in names))


def _in_prose(name: Math) -> Math:
    return Math(name.text, f"${name.latex}$")


def _case_numbers(labels: tuple[Data, ...]) -> list[int]:
    """Number the answers from 1, with one number for those that differ only in their point."""
    if len(set(map(str, labels))) < len(labels):
        return list(range(1, len(labels) + 1))
    cases = [str({key: x for key, x in label.items() if key not in POINTS}) for label in labels]
    numbers = {case: k for k, case in enumerate(dict.fromkeys(cases), 1)}
    return [numbers[case] for case in cases]
