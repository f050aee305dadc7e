"""A page as LaTeX that fits the width of the standard article class."""

from collections.abc import Iterable
from itertools import pairwise

from ..algebra import latex as maths
from .forms import form_of
from .latex_text import escape
from .page import TEXT_WIDTH, Block, Either, Equation, Heading, Math, Page, Table, printable

# TeX holds a whole alignment in memory, and a long one would exhaust it.
_LINES_KEPT_TOGETHER = 14
_ROWS_AN_ALIGNMENT = 40
_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper, margin=30mm]{geometry}
\usepackage{amsmath, array, longtable, graphicx}
\DeclareTextCommand{\textunderscore}{OT1}{\texttt{\symbol{95}}}
\DeclareTextCommand{\textdollar}{OT1}{\texttt{\symbol{36}}}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\begin{document}
\raggedright"""


def write_latex(page: Page, standalone: bool = False) -> str:
    """Return the page as a fragment to paste, or as a whole document."""
    body = Writer().blocks(page.blocks)
    if standalone:
        return document(page.title, body)
    needs = "amsmath"
    if r"\begin{longtable}" in body:
        needs = "amsmath and longtable"
    title = printable(page.title).encode("ascii", "backslashreplace").decode()
    return f"% {title}\n% Needs {needs}.\n{body}\n"


def document(title: str, body: str) -> str:
    """Return a whole document."""
    return (
        f"{_PREAMBLE}\n{{\\Large\\bfseries {escape(title)}\\par}}\n\n{body}\n\n\\end{{document}}\n"
    )


class Writer:
    """Writes blocks. A long polynomial keeps the name that it was first given."""

    def __init__(self) -> None:
        self._typesetter = maths.Typesetter()
        self._explained = False

    def blocks(self, blocks: Iterable[Block]) -> str:
        """Return some blocks in turn."""
        parts = [("\n" if isinstance(b, Equation) else "\n\n") + self._block(b) for b in blocks]
        return "".join(parts).lstrip()

    def _block(self, block: Block) -> str:
        if isinstance(block, Equation):
            room = maths.LINE + 2 - maths.width(block.name.latex)
            lines = form_of(block.value).latex(self._typesetter, min(room, maths.LINE))
            return self._displays([(block.name.latex, lines)])
        if isinstance(block, Table):
            return f"{self._table(block)}\n{self._displays([])}".rstrip()
        if isinstance(block, Either):
            return self.blocks(block.latex())
        if isinstance(block, Heading):
            return rf"\subsection*{{{escape(block.text)}}}"
        return block.latex if isinstance(block, Math) else escape(block)

    def _displays(self, displays: list[maths.Display]) -> str:
        rows = maths.aligned_rows([*displays, *self._typesetter.definitions()])
        # Long definitions are aligned apart from the equation, so that they all start alike.
        head = len(maths.aligned_rows(displays)) if len(rows) > _ROWS_AN_ALIGNMENT else 0
        cuts = sorted(
            {*range(0, head, _ROWS_AN_ALIGNMENT), *range(head, len(rows), _ROWS_AN_ALIGNMENT)}
        )
        parts = []
        for first, last in pairwise([*cuts, len(rows)]):
            chunk = " \\\\\n".join(rows[first:last])
            indent = r"\phantom{A_{1} ={}}" if first > 0 and chunk[0] == "&" else ""
            parts.append(f"\\begin{{align*}}\n{indent}{chunk}\n\\end{{align*}}")
        text = "\n\\vspace{-3\\abovedisplayskip}\n".join(parts)
        if len(rows) > _ROWS_AN_ALIGNMENT // 4:
            text = f"\\begingroup\\allowdisplaybreaks\n{text}\n\\endgroup"
        if maths.CONTINUED in text and not self._explained:
            self._explained = True
            text = f"A backslash at the end of a line continues a number on the next.\n{text}"
        return text

    def _table(self, table: Table) -> str:
        rows = [
            [form_of(cell).latex_cell(self._typesetter) for cell in row]
            for row in (table.columns, *table.rows)
        ]
        widths = [max(size for _, size in column) for column in zip(*rows, strict=True)]
        # The widest columns share what the others leave, and wrap.
        left, cap = TEXT_WIDTH - 1.2 * len(widths), max(widths)
        for done, size in enumerate(sorted(widths)):
            if size * (len(widths) - done) > left:
                cap = left / (len(widths) - done)
                break
            left -= size
        wraps = [size > cap for size in widths]
        kinds = "".join(rf"p{{{cap / TEXT_WIDTH:.2f}\linewidth}}" if x else "l" for x in wraps)
        head, *body = (_row([text for text, _ in row], wraps) for row in rows)
        if (
            sum(max(size for _, size in row) // (cap + 1) + 1 for row in rows)
            <= _LINES_KEPT_TOGETHER
        ):
            lines = [rf"\begin{{tabular}}{{{kinds}}}", head, r"\hline", *body, r"\end{tabular}"]
            return "\n".join([r"\begin{center}", *lines, r"\end{center}"])
        # A header that repeats is aligned only by a second run, so a short table has none.
        rule = r"\hline \endhead" if len(body) > _ROWS_AN_ALIGNMENT else r"\hline"
        return "\n".join(
            [rf"\begin{{longtable}}{{{kinds}}}", head, rule, *body, r"\end{longtable}"]
        )


def _row(cells: list[str], wraps: list[bool]) -> str:
    """Return a row. Its own raggedright spares a wrapping cell the array package."""
    shown = (
        rf"\raggedright {cell}" if wrap else cell for cell, wrap in zip(cells, wraps, strict=True)
    )
    return " & ".join(shown) + (r" \tabularnewline" if wraps[-1] else r" \\")
