"""A page as LaTeX that fits the width of the standard article class."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from flint import fmpz_poly

from ..algebra import latex as maths
from ..algebra.enclosure import Enclosure
from ..algebra.expression import Expression, latex_product
from ..algebra.rational import Rational
from ..algebra.rational_function import RationalFunction
from ..algebra.series import Series
from ..process.matrix import TransitionMatrix
from .latex_text import escape
from .page import Block, Equation, Heading, Math, Page, Table
from .text_format import cell_text, matrix_steps, printable

# TeX holds a whole alignment in memory, and a long one would exhaust it.
_LINES_KEPT_TOGETHER = 14
_ROWS_AN_ALIGNMENT = 40
_TEXT_WIDTH = 34.0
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
    needs = "amsmath" + ", array and longtable" * ("longtable" in body)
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
            return self._displays(
                [(block.name.latex, self._lines(block.value, min(room, maths.LINE)))]
            )
        if isinstance(block, Table):
            return f"{self._table(block)}\n{self._displays([])}".rstrip()
        if isinstance(block, TransitionMatrix):
            return self._matrix(block)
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
            indent = r"\phantom{A_{1} ={}}" * (first > 0 and chunk[0] == "&")
            parts.append(f"\\begin{{align*}}\n{indent}{chunk}\n\\end{{align*}}")
        text = "\n\\vspace{-3\\abovedisplayskip}\n".join(parts)
        if len(rows) > _ROWS_AN_ALIGNMENT // 4:
            text = f"\\begingroup\\allowdisplaybreaks\n{text}\n\\endgroup"
        if maths.CONTINUED in text and not self._explained:
            self._explained = True
            text = f"A backslash at the end of a line continues a number on the next.\n{text}"
        return text

    def _number(self, number: Rational, room: float = maths.LINE - 6) -> str:
        top, bottom = fmpz_poly([number.numerator]), fmpz_poly([number.denominator])
        return self._typesetter.fraction(top, bottom, room)

    def _lines(self, value: Any, room: float) -> list[str]:
        if isinstance(value, RationalFunction):
            return [self._typesetter.fraction(*value.flint(), room)]
        if isinstance(value, Series):
            return maths.break_lines(value.terms(self._number, maths.latex_power))
        if isinstance(value, Rational):
            rounded = [r"\approx " + maths.decimal_latex(value.decimal(10))] * (
                value.denominator > 1
            )
            return maths.break_lines([self._number(value), *rounded])
        if isinstance(value, Enclosure):
            return maths.break_lines(re.split(r" (?=\\pm|\\times)", value.latex()))
        if isinstance(value, Expression):
            return self._expression(value, room)
        return maths.break_lines(rf"\text{{{escape(word)} }}" for word in str(value).split())

    def _expression(self, expression: Expression, room: float) -> list[str]:
        sides = [_terms(latex_product(factors)) for factors in expression.fraction()]
        if sides[1] == [""]:
            return maths.break_lines(sides[0])
        above, below = (
            self._typesetter.fit(x, name, room) for x, name in zip(sides, "AD", strict=True)
        )
        return [rf"\frac{{{above}}}{{{below}}}"]

    def _cell(self, cell: Any) -> tuple[str, float]:
        """Return a cell, and its width if it is not broken."""
        if isinstance(cell, RationalFunction):
            shown = self._typesetter.fraction(*cell.flint(), 16)
            return rf"$\displaystyle {shown}$\rule[-2.4ex]{{0pt}}{{6ex}}", maths.width(shown)
        text = cell_text(cell)
        if isinstance(cell, Rational | int) and len(text) < 24:
            return f"${text}$", maths.width(text)
        size = sum(
            0.78 if c.isupper() or c in "<>=+@%&#" else 0.53 if c.isascii() else 4 for c in text
        )
        return cell.latex if isinstance(cell, Math) else escape(text), size

    def _table(self, table: Table) -> str:
        rows = [[self._cell(cell) for cell in row] for row in (table.columns, *table.rows)]
        widths = [max(size for _, size in column) for column in zip(*rows, strict=True)]
        # The widest columns share what the others leave, and wrap.
        left, cap = _TEXT_WIDTH - 1.2 * len(widths), max(widths)
        for done, size in enumerate(sorted(widths)):
            if size * (len(widths) - done) > left:
                cap = left / (len(widths) - done)
                break
            left -= size
        wrapped = rf">{{\raggedright\arraybackslash}}p{{{cap / _TEXT_WIDTH:.2f}\linewidth}}"
        kinds = "".join(wrapped if size > cap else "l" for size in widths)
        head, *body = (" & ".join(text for text, _ in row) + r" \\" for row in rows)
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

    def _matrix(self, matrix: TransitionMatrix) -> str:
        names, middle = matrix.symbols, matrix.middle
        spans = {"Q1": (names[:middle],) * 2, "Q2": (names[:middle], names[middle:])}
        spans["Q3"] = (names[middle:],) * 2
        blocks: list[Block] = []
        if names[0][0] == "s":
            pairs = zip(names, matrix.states, strict=True)
            blocks.append(Table(["state", "mutants"], [[Math(s, f"${s}$"), x] for s, x in pairs]))
        arrays: list[Block] = []
        for name, (rows, columns) in spans.items() if len(matrix) <= 20 else ():
            entries = [[entry.latex() for entry in row] for row in matrix.block(name)]
            sizes = (
                max(map(maths.width, column)) for column in zip(columns, *entries, strict=True)
            )
            if sum(0.8 * size + 1 for size in sizes) > _TEXT_WIDTH - 5:
                arrays = []
                break
            if rows:
                array = maths.array_latex(rows, columns, entries)
                arrays.append(
                    Math(
                        "",
                        f"\\[\\renewcommand{{\\arraystretch}}{{1.6}}\nQ_{name[1]}:\\quad\n{array}\n\\]",
                    )
                )
        return self.blocks(
            blocks
            + (
                arrays
                or matrix_steps(matrix, lambda i: Math(matrix.states[i][:8], f"${names[i]}$"))
            )
        )


def _terms(latex: str) -> list[str]:
    """Split before each sign that lies outside braces and outside tall brackets."""
    pieces, depth = [""], 0
    for word in latex.split(" "):
        if word in ("+", "-") and depth == 0 and pieces[-1]:
            pieces.append("")
        pieces[-1] = f"{pieces[-1]} {word}".lstrip()
        depth += word.count("{") + word.count(r"\left") - word.count("}") - word.count(r"\right")
    return pieces
