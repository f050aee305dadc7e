"""The forms of formulas and series."""

from collections.abc import Iterable, Sequence

from ...algebra import latex as maths
from ...algebra import symbolic_text
from ...algebra.enclosure import Enclosure
from ...algebra.expression import Expression, latex_product
from ...algebra.names import mathematica_name, python_name
from ...algebra.rational import Rational
from ...algebra.rational_function import RationalFunction
from ...algebra.series import Series
from ...algebra.symbolic_function import SymbolicFunction, Terms
from ...algebra.text import fraction_pieces, summary, text_power
from ..decoding import sides_of
from ..python_helpers import QUOTIENT
from .base import ROOM_IN_CELL, Form, LatexCell, Value, displayed, form_of, inline
from .numbers import enclosure_latex, number_latex, python_integer

# Beside a coefficient there must be room for its sign, its brackets and its power.
_ROOM_FOR_COEFFICIENT = maths.LINE - 6
# Python refuses a decimal literal of 4,300 digits, and a shorter text cannot hold one.
_LONGEST_LITERAL = 4_300
_NEXT_LINE = ",\n        "


class FormulaForm(Form[Value]):
    """A formula whose `latex` is one line, and whose text is valid in the Wolfram Language."""

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        return displayed(" ".join(self.latex(typesetter, ROOM_IN_CELL)))

    def mathematica(self) -> str:
        return self.text()


@form_of.register(RationalFunction)
class _Function(FormulaForm[RationalFunction]):
    def pieces(self) -> Iterable[str]:
        return fraction_pieces(*sides_of(self.value), self.value.variable)

    def summary(self) -> str | None:
        size = summary(*sides_of(self.value))
        return size and f"a rational function of {size}"

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        return [typesetter.fraction(*self.value.flint(), room, self.value.variable)]

    def arguments(self) -> Sequence[str]:
        return self.value.symbols

    def python(self) -> str:
        f, name = self.value, python_name(self.value.variable)
        if self.summary():
            top, bottom = (
                _python_list(map(python_integer, side)) for side in (f.numerator, f.denominator)
            )
            return f"_quotient({top}, {bottom}, {name})"
        if max(f.degrees) < 1:
            return form_of(Rational(f.numerator[0], f.denominator[0])).python()
        return "".join(fraction_pieces(*f.flint(), name)).replace("^", "**")

    def python_helpers(self) -> Sequence[str]:
        return [QUOTIENT] if self.summary() else []

    def mathematica(self) -> str:
        return "".join(fraction_pieces(*self.value.flint(), mathematica_name(self.value.variable)))


@form_of.register(SymbolicFunction)
class _SeveralSymbols(FormulaForm[SymbolicFunction]):
    def summary(self) -> str | None:
        size = self.value.summary()
        return size and f"a rational function of {size}"

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        top, bottom = self.value.flint()
        return [symbolic_text.fraction_latex(top, bottom, self.value.symbols, typesetter, room)]

    def arguments(self) -> Sequence[str]:
        return self.value.symbols

    def python(self) -> str:
        f, names = self.value, list(map(python_name, self.value.symbols))
        if not f.summary() and len(text := self._spelt(names)) < _LONGEST_LITERAL:
            return text.replace("^", "**")
        return f"{_python_sum(f.numerator, names)} / {_python_sum(f.denominator, names)}"

    def mathematica(self) -> str:
        return self._spelt(list(map(mathematica_name, self.value.symbols)))

    def _spelt(self, names: list[str]) -> str:
        top, bottom = self.value.flint()
        return "".join(symbolic_text.fraction_pieces(top, bottom, names))


@form_of.register(Series)
class _Series(Form[Series]):
    def text(self) -> str:
        return " ".join(self.value.terms(_coefficient_text, text_power, "*"))

    def rounded(self) -> str:
        if not all(isinstance(c, Rational) for c in self.value):
            return ""
        return " ".join(self.value.terms(lambda c: c.decimal(12), text_power, "*"))

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        return maths.break_lines(self._latex_terms(typesetter, _ROOM_FOR_COEFFICIENT))

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        first, *rest = self._latex_terms(typesetter, ROOM_IN_CELL)
        shown, size = inline([first, *(f"{{}}{term}" for term in rest)])
        return rf"\rule[-1.2ex]{{0pt}}{{3.8ex}}{shown}", size

    def variables(self) -> Sequence[str]:
        return [self.value.variable]

    def _latex_terms(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        def coefficient(c: object) -> str:
            if isinstance(c, int | Rational):
                return number_latex(Rational(c), typesetter, room)
            if isinstance(c, Enclosure):
                return f"({enclosure_latex(c, typesetter, room - 1)})"
            latex = " ".join(form_of(c).latex(typesetter, room - 1))
            is_one_part = latex.startswith(r"\frac") or latex.isdigit()
            return latex if is_one_part else rf"\left({latex}\right)"

        return self.value.terms(coefficient, maths.latex_power)


@form_of.register(Expression)
class _Expression(Form[Expression]):
    def text(self) -> str:
        return str(self.value).replace("**", "^")

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        top, bottom = (maths.split_terms(latex_product(side)) for side in self.value.fraction())
        if bottom == [""]:
            return maths.break_lines(top)
        above, below = typesetter.fit(top, "A", room), typesetter.fit(bottom, "D", room)
        return [rf"\frac{{{above}}}{{{below}}}"]

    def python(self) -> str:
        return str(self.value)

    def mathematica(self) -> str:
        return self.text().replace("N", "n")


def _coefficient_text(c: object) -> str:
    return str(c) if isinstance(c, int | Rational) else f"({c})"


def _python_list(items: Iterable[str]) -> str:
    return f"[\n        {_NEXT_LINE.join(items)}\n    ]"


def _python_sum(terms: Terms, names: Sequence[str]) -> str:
    """Return a polynomial as the sum of a list: Python cannot compile a very long a + b + ..."""
    products = (
        [python_integer(c), *filter(None, map(text_power, names, exponents))]
        for exponents, c in terms.items()
    )
    return f"sum({_python_list('*'.join(factors).replace('^', '**') for factors in products)})"
