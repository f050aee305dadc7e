"""A page as plain text. The package's own words are ASCII, so any console shows them."""

import textwrap
from collections.abc import Iterator

from ..algebra.text import LONGEST_SHOWN
from .forms import form_of
from .page import Block, Either, Equation, Heading, Math, Page, Table, printable

__all__ = ["block_text", "cell_text", "printable", "text_pieces", "write_text"]

_WHOLE = "To get it whole, add -o FILE, or send the output to a pipe."
# A wider cell pushes the rest of its row along, and not the whole column.
_WIDEST_COLUMN = 40
# A table has many cells, so each gets a smaller part of a terminal than an equation does.
_LONGEST_BRIEF_CELL = 400


def write_text(page: Page, brief: bool = False) -> str:
    """Return the page as text. If `brief`, an answer too long to read is summarised."""
    return "".join(text_pieces(page, brief))


def text_pieces(page: Page, brief: bool = False) -> Iterator[str]:
    """Yield `write_text` a little at a time."""
    yield printable(page.title)
    for block in page.blocks:
        yield "\n\n"
        yield from (
            _equation(block, brief) if isinstance(block, Equation) else [block_text(block, brief)]
        )
    yield "\n"


def cell_text(cell: object) -> str:
    """Return a cell of a table as text."""
    return form_of(cell).text()


def block_text(block: Block, brief: bool = False) -> str:
    """Return one block as text."""
    if isinstance(block, Equation):
        return "".join(_equation(block, brief))
    if isinstance(block, Table):
        return _table(block, brief)
    if isinstance(block, Either):
        return "\n\n".join(block_text(part, brief) for part in block.text())
    if isinstance(block, Math):  # a paragraph, unless it is short enough to search as one line
        text = printable(block.text)
        return textwrap.fill(text, 96, break_on_hyphens=False) if len(text) > 200 else text
    return printable(block.text if isinstance(block, Heading) else block)


def _table(table: Table, brief: bool) -> str:
    whole = [[printable(cell_text(cell)) for cell in row] for row in (table.columns, *table.rows)]
    rows = [[_shortened(text) for text in row] for row in whole] if brief else whole
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join(lines if rows == whole else [*lines, _WHOLE])


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_BRIEF_CELL else f"({len(text):,} characters)"


def _equation(equation: Equation, brief: bool) -> Iterator[str]:
    name, form = equation.name.text, form_of(equation.value)
    if brief and (summary := form.summary()):
        yield f"{name} is {summary}.\n{_WHOLE}"
        return
    rounded = form.rounded()
    if brief and rounded and (length := len(form.text())) > LONGEST_SHOWN:
        yield f"{name} ~ {rounded}\nThe exact answer has {length:,} characters. {_WHOLE}"
        return
    yield f"{name} = "
    yield from form.pieces()
    if rounded:
        yield f"\n{' ' * len(name)} ~ {rounded}"
