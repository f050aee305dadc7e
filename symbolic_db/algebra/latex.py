"""Rational functions in LaTeX. What is too wide for a line gets a name, and is broken below."""

import re
from collections.abc import Iterable, Sequence

from flint import fmpz_poly

from .factoring import count_digits, signed_terms, tidy_product
from .names import symbol_latex
from .text import summary

# Widths are in em. A line of the standard article class has 34.5, and a left side needs some.
LINE = 28.0
_WIDEST_UNNAMED = 9.0
# Source of this length never fits a line, so it need not be measured.
_LONGEST_MEASURED = 400
_DIGITS_A_LINE = 48
_LONGEST_IN_NOTEBOOK = 12_000
CONTINUED = r"\backslash"

# An equation: its left side, and the lines of its right side.
Display = tuple[str, list[str]]


def width(latex: str) -> float:
    """Estimate the width of some mathematics in Computer Modern, erring on the wide side."""
    latex = re.sub(r"\\mathit\{([^{}]*)\}", r"\1", latex)
    fraction = re.fullmatch(r"(.*?)\\frac\{(.*?)\}\{(.*)\}(.*?)", latex)
    if fraction:
        before, top, bottom, after = fraction.groups()
        return width(before + after) + max(width(top), width(bottom)) + 0.3
    scripts = sum(len(script) for script in re.findall(r"[_^]\{([^{}]*)\}", latex))
    plain = re.sub(r"[_^]\{[^{}]*\}|\\left|\\right|\\,|[{} ]", "", latex)
    plain = re.sub(r"\\[a-zA-Z]+", "N", plain)
    wide = sum(0.75 if c in "+-=" else 0.4 if c.isupper() else 0 for c in plain)
    return 0.5 * len(plain) + wide + 0.42 * scripts


def break_lines(pieces: Iterable[str]) -> list[str]:
    """Fill lines with pieces. A number longer than a line is cut, and a backslash continues it."""
    lines, used = [""], 0.0
    for whole in pieces:
        cut = re.sub(rf"\d{{{_DIGITS_A_LINE}}}(?=\d)", lambda m: f"{m[0]}{CONTINUED}\n", whole)
        for piece in cut.split("\n"):
            needs = width(piece)
            if used and (used + needs > LINE or lines[-1].endswith(CONTINUED)):
                lines.append("")
                used = 0.0
            lines[-1] += f" {piece}" if used else piece
            used += needs
    return lines


class Typesetter:
    """Sets fractions, and names each long part once however often it occurs."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, ...], str] = {}
        self._counts = {"A": 0, "D": 0}  # for parts above the line, and below
        self._pending: list[Display] = []

    def fraction(
        self, top: fmpz_poly, bottom: fmpz_poly, room: float = LINE - 4, variable: str = "r"
    ) -> str:
        """Return top/bottom, no wider than `room`. The variable is named as in plain text."""
        sign, symbol = "-" if top.leading_coefficient() < 0 else "", symbol_latex(variable)
        if bottom.is_one():
            return sign + self._product(-top if sign else top, symbol, "A", room, bare=not sign)
        above = self._product(-top if sign else top, symbol, "A", room)
        return rf"{sign}\frac{{{above}}}{{{self._product(bottom, symbol, 'D', room)}}}"

    def fit(self, pieces: list[str], letter: str, room: float = LINE - 4) -> str:
        """Return the pieces joined if they fit, and otherwise a name for them."""
        joined = " ".join(pieces)
        if _fits(joined, room):
            return joined
        if (key := tuple(pieces)) not in self._names:
            self._counts[letter] += 1
            self._names[key] = f"{letter}_{{{self._counts[letter]}}}"
            self._pending.append((self._names[key], break_lines(pieces)))
        return self._names[key]

    def definitions(self) -> list[Display]:
        """Return the definitions of the names given out since the last call."""
        pending, self._pending = self._pending, []
        return pending

    def _product(
        self, polynomial: fmpz_poly, symbol: str, letter: str, room: float, bare: bool = True
    ) -> str:
        product = tidy_product(polynomial)
        sums = [(_terms(factor, symbol), power) for factor, power in product.factors]
        if bare and product.is_bare_sum:
            return self.fit(sums[0][0], letter, room)
        monomial = [latex_power(symbol, product.shift)] if product.shift else []
        lead = [str(product.constant)] if product.constant != 1 or not (monomial or sums) else []
        whole = " ".join(lead + monomial + [latex_power(f"({' '.join(t)})", k) for t, k in sums])
        if _fits(whole, room):
            return whole
        pieces = [self.fit([x], letter, min(room, _WIDEST_UNNAMED)) for x in lead] + monomial
        for terms, power in sums:
            shown = self.fit(terms, letter, _WIDEST_UNNAMED)
            is_named = shown != " ".join(terms)
            pieces.append(latex_power(shown if is_named else f"({shown})", power))
        return self.fit(pieces, letter, room)


def _fits(latex: str, room: float) -> bool:
    return len(latex) < _LONGEST_MEASURED and width(latex) <= room


def _terms(polynomial: fmpz_poly, symbol: str) -> list[str]:
    terms = [
        f"{sign} {digits}{latex_power(symbol, power)}"
        for sign, digits, power in signed_terms(polynomial)
    ]
    return [terms[0].removeprefix("+ "), *terms[1:]]


def aligned_rows(displays: Iterable[Display]) -> list[str]:
    """Return the rows of an alignment."""
    return [
        f"{left} ={{}}& {line}" if left and not k else f"& {line}"
        for left, lines in displays
        for k, line in enumerate(lines)
    ]


def fraction_latex(top: fmpz_poly, bottom: fmpz_poly, variable: str = "r") -> str:
    r"""Return top/bottom for use in math mode, followed by the definitions that it needs.

    >>> print(fraction_latex(fmpz_poly([0, 0, 2, 6]), fmpz_poly([3, 3])))
    \frac{2 r^{2} (3r + 1)}{3 (r + 1)}
    """
    typesetter = Typesetter()
    head = typesetter.fraction(top, bottom, LINE, variable)
    if not (definitions := typesetter.definitions()):
        return head
    rows = aligned_rows([("", [head + r", \quad \text{where}"]), *definitions])
    return "\\begin{aligned}[t]\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"


def notebook_latex(top: fmpz_poly, bottom: fmpz_poly, variable: str = "r") -> str:
    """Return what Jupyter draws: the function, or its size if that would stall the browser."""
    if count_digits(top, bottom) > _LONGEST_IN_NOTEBOOK:
        return rf"$\text{{A rational function of {summary(top, bottom)}.}}$"
    latex = fraction_latex(top, bottom, variable).replace("[t]", "")  # KaTeX has no [t]
    return rf"$\displaystyle {latex}$"


def array_latex(rows: Sequence[str], columns: Sequence[str], entries: list[list[str]]) -> str:
    """Return a matrix with a name on each row and column."""
    lines = [" & ".join([name, *row]) for name, row in zip(rows, entries, strict=True)]
    head = rf"\begin{{array}}{{c|{'c' * len(columns)}}} & {' & '.join(columns)} \\ \hline"
    return "\n".join([head, " \\\\\n".join(lines), r"\end{array}"])


def decimal_latex(text: str) -> str:
    """Return a decimal with its exponent, if it has one, as a power of ten."""
    mantissa, _, exponent = text.partition("e")
    return mantissa + (rf" \times 10^{{{exponent}}}" if exponent else "")


def latex_power(base: str, exponent: int) -> str:
    """Return base^exponent, or nothing for the exponent 0."""
    return {0: "", 1: base}.get(exponent, f"{base}^{{{exponent}}}")


def split_terms(latex: str) -> list[str]:
    """Split before each sign that lies outside braces and outside tall brackets."""
    pieces, depth = [""], 0
    for word in latex.split(" "):
        if word in ("+", "-") and depth == 0 and pieces[-1]:
            pieces.append("")
        pieces[-1] = f"{pieces[-1]} {word}".lstrip()
        depth += word.count("{") + word.count(r"\left") - word.count("}") - word.count(r"\right")
    return pieces
