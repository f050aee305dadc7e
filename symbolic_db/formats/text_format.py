"""A page as plain text. The package's own words are ASCII, so any console shows them."""

import re
import textwrap
from collections.abc import Callable
from typing import Any

from ..algebra.expression import Expression
from ..algebra.rational import Rational
from ..algebra.rational_function import RationalFunction
from ..algebra.series import Series
from ..algebra.text import LONGEST_SHOWN, summary, text_power
from ..process.matrix import TransitionMatrix
from .page import Block, Equation, Heading, Math, Page, Table

_WHOLE = "To get it whole, add -o FILE, or send the output to a pipe."
_BLOCKS = {
    "Q1": "Q1, among the middle states",
    "Q2": "Q2, from middle states to final states",
    "Q3": "Q3, among the final states",
}


def write_text(page: Page, brief: bool = False) -> str:
    """Return the page as text. If `brief`, an answer too long to read is summarised."""
    parts = [printable(page.title), *(block_text(block, brief) for block in page.blocks)]
    return "\n\n".join(parts) + "\n"


def printable(text: str) -> str:
    """Return a user's text on one line, with no character that would steer a terminal."""
    return re.sub("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", lambda m: ascii(m[0])[1:-1], text)


def matrix_steps(matrix: TransitionMatrix, name: Callable[[int], Any]) -> list[Block]:
    """Return a heading and a table of the steps in each block of a matrix."""
    rows: dict[str, list[list[Any]]] = {block: [] for block in _BLOCKS}
    for i, row in enumerate(matrix.rows):
        for j, entry in row.items():
            rows[matrix.block_of(i, j)].append([name(i), name(j), entry])
    tables = ((block, Table(["from", "to", "probability"], x)) for block, x in rows.items() if x)
    return [part for block, table in tables for part in (Heading(_BLOCKS[block]), table)]


def cell_text(cell: Any) -> str:
    """Return a cell of a table as text."""
    if isinstance(cell, Math):
        return cell.text
    if isinstance(cell, list):
        return "; ".join(map(cell_text, cell))
    if isinstance(cell, tuple):
        return f"[{', '.join(map(cell_text, cell))}]"
    return "" if cell is None else str(cell)


def block_text(block: Block, brief: bool = False) -> str:
    """Return one block as text."""
    if isinstance(block, Equation):
        return _equation(block, brief)
    if isinstance(block, Table):
        rows = [
            [printable(cell_text(cell)) for cell in row] for row in (block.columns, *block.rows)
        ]
        widths = [min(max(map(len, column)), 40) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    if isinstance(block, TransitionMatrix):
        return "\n\n".join(
            block_text(b, brief) for b in matrix_steps(block, block.states.__getitem__)
        )
    if isinstance(block, Math):  # a paragraph, unless it is short enough to search as one line
        text = printable(block.text)
        return textwrap.fill(text, 96, break_on_hyphens=False) if len(text) > 200 else text
    return printable(block.text if isinstance(block, Heading) else block)


def _equation(equation: Equation, brief: bool) -> str:
    name, value = equation.name.text, equation.value
    if brief and isinstance(value, RationalFunction) and (size := summary(*value.flint())):
        return f"{name} is a rational function of {size}.\n{_WHOLE}"
    rounded = ""
    if isinstance(value, Series):
        exact, rounded = (_series(value, number) for number in (str, lambda x: x.decimal(12)))
    elif isinstance(value, Expression):
        exact = str(value).replace("**", "^")
    else:
        exact = str(value)
        rounded = value.decimal() if isinstance(value, Rational) and value.denominator > 1 else ""
    if brief and rounded and len(exact) > LONGEST_SHOWN:
        return f"{name} ~ {rounded}\nThe exact answer has {len(exact):,} characters. {_WHOLE}"
    return f"{name} = {exact}" + f"\n{' ' * len(name)} ~ {rounded}" * bool(rounded)


def _series(series: Series, number: Callable[[Rational], str]) -> str:
    return " ".join(series.terms(number, text_power, "*"))
