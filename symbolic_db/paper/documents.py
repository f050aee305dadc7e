"""The contents as Markdown, for a browser, and as a LaTeX report."""

import re
import textwrap
from collections.abc import Iterable
from typing import TypeVar

from ..formats.kinds.matrix import matrix_block
from ..formats.latex_format import Writer, document
from ..formats.latex_text import typeset
from ..formats.page import Block, Equation, Heading, Math, Table
from ..formats.text_format import block_text, cell_text
from ..process.matrix import TransitionMatrix
from .contents import Figure, Part
from .figures import CAPTIONS

Item = TypeVar("Item")


def markdown(title: str, blocks: Iterable[Part]) -> str:
    """Return a page of Markdown."""
    text = "\n\n".join([f"# {title}", *map(_markdown, blocks)]) + "\n"
    return text.replace("```\n\n```text\n", "\n")


def _markdown(block: Part) -> str:
    if isinstance(block, Figure):
        n = block.number
        caption = f"**Figure {n}.** {CAPTIONS[n]} ([PDF](figures/figure{n}.pdf))"
        return f"![Figure {n}](figures/figure{n}.png)\n\n{caption}"
    if isinstance(block, Heading):
        return f"## {block.text}"
    if isinstance(block, TransitionMatrix):
        every = range(len(block))
        rows = [[block.states[i], *(block[i, j] or "" for j in every)] for i in every]
        return _markdown(Table(["", *block.states], rows))
    if isinstance(block, Table):
        lines = [block.columns, ["---"] * len(block.columns), *block.rows]
        cells = ((re.sub(r"[*_]", r"\\\g<0>", cell_text(cell)) for cell in line) for line in lines)
        return "\n".join(
            f"| {' | '.join(line)} |".replace("MISPRINT", "**misprint**") for line in cells
        )
    if isinstance(block, Equation):
        exact = block_text(block).split("\n")[0]
        return f"```text\n{textwrap.fill(exact, 96, subsequent_indent='    ')}\n```"
    return textwrap.fill(cell_text(block), 100, break_on_hyphens=False)


def report(title: str, blocks: Iterable[Part]) -> str:
    """Return a whole LaTeX document."""
    writer, parts, waiting = Writer(), [], list[Block]()
    for block in blocks:
        if not isinstance(block, Figure):
            waiting.append(_typeset(block))
            continue
        n = block.number
        picture = rf"\includegraphics[width=\linewidth]{{figures/figure{n}.pdf}}"
        caption = rf"\textbf{{Figure {n}.}} {typeset(CAPTIONS[n]).latex}"
        parts += [
            writer.blocks(waiting),
            rf"\begin{{minipage}}{{\linewidth}}{picture}\par {caption}\end{{minipage}}\medskip",
        ]
        waiting = []
    return document(title, "\n\n".join(filter(None, [*parts, writer.blocks(waiting)])))


def _typeset(block: Block | TransitionMatrix) -> Block:
    if isinstance(block, TransitionMatrix):
        return matrix_block(block)
    if isinstance(block, Table):
        rows = [list(map(_if_text, row)) for row in block.rows]
        return Table(list(map(_if_text, block.columns)), rows)
    return _if_text(block)


def _if_text(item: Item) -> Item | Math:
    return typeset(item) if isinstance(item, str) else item
