"""A page as plain text. The package's own words are ASCII, so any console shows them."""

import textwrap

from ..algebra.text import LONGEST_SHOWN
from ..process.matrix import TransitionMatrix
from .forms import form_of
from .page import Block, Either, Equation, Heading, Math, Page, Table, printable

__all__ = ["block_text", "cell_text", "printable", "write_text"]

_WHOLE = "To get it whole, add -o FILE, or send the output to a pipe."


def write_text(page: Page, brief: bool = False) -> str:
    """Return the page as text. If `brief`, an answer too long to read is summarised."""
    parts = [printable(page.title), *(block_text(block, brief) for block in page.blocks)]
    return "\n\n".join(parts) + "\n"


def cell_text(cell: object) -> str:
    """Return a cell of a table as text."""
    return form_of(cell).text()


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
        from .kinds.matrix import matrix_block

        block = matrix_block(block)
    if isinstance(block, Either):
        return "\n\n".join(block_text(part, brief) for part in block.text())
    if isinstance(block, Math):  # a paragraph, unless it is short enough to search as one line
        text = printable(block.text)
        return textwrap.fill(text, 96, break_on_hyphens=False) if len(text) > 200 else text
    return printable(block.text if isinstance(block, Heading) else block)


def _equation(equation: Equation, brief: bool) -> str:
    name, form = equation.name.text, form_of(equation.value)
    if brief and (summary := form.summary()):
        return f"{name} is {summary}.\n{_WHOLE}"
    exact, rounded = form.text(), form.rounded()
    if brief and rounded and len(exact) > LONGEST_SHOWN:
        return f"{name} ~ {rounded}\nThe exact answer has {len(exact):,} characters. {_WHOLE}"
    if rounded:
        return f"{name} = {exact}\n{' ' * len(name)} ~ {rounded}"
    return f"{name} = {exact}"
