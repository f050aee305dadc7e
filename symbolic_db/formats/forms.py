"""How a value in an equation or a cell is written in each format: one class a type.

The writers know no type of value. A new type subclasses `Form`, which its kind's `form` returns;
a page may also hold a `Form` in place of a value.
"""

import re
from collections.abc import Iterable, Sequence
from functools import singledispatch
from typing import Any, Generic, TypeVar

from flint import fmpz_poly

from ..algebra import latex as maths
from ..algebra.enclosure import Enclosure
from ..algebra.expression import Expression, latex_product
from ..algebra.names import mathematica_name, python_name
from ..algebra.rational import Rational
from ..algebra.rational_function import RationalFunction
from ..algebra.series import Series
from ..algebra.text import fraction_pieces, summary, text_power
from . import kinds
from .latex_text import escape, text_width
from .page import Digits, Math
from .python_helpers import QUOTIENT

Value = TypeVar("Value")
# A cell in LaTeX's text mode, and its width in em if it is not broken.
LatexCell = tuple[str, float]

# Python refuses a decimal literal of 4,300 digits, but takes hexadecimal at any length.
_LONGEST_DECIMAL_BITS = 14_000
# Mathematics cannot wrap in a cell, so a longer number is set as text.
_LONGEST_NUMBER_IN_CELL = 23
_ROOM_IN_CELL, _ROOM_FOR_NUMBER = 16, 11


class Form(Generic[Value]):
    """A value's spellings. As it stands, it treats `str(value)` as words."""

    def __init__(self, value: Value) -> None:
        self.value = value

    def text(self) -> str:
        """Return the whole value as text."""
        return str(self.value)

    def pieces(self) -> Iterable[str]:
        """Return `text` in pieces, if it may be too long to hold at once."""
        return [self.text()]

    def rounded(self) -> str:
        """Return decimals to show under the exact text, if they help."""
        return ""

    def summary(self) -> str | None:
        """Describe a value that is too long to read: "a rational function of degree ..."."""
        return None

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        """Return the lines of an equation's right side. `typesetter.fit` names a long part."""
        return maths.break_lines(rf"\text{{{escape(word)} }}" for word in self.text().split())

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        """Return the value as a cell of a table."""
        return escape(self.text()), text_width(self.text())

    def arguments(self) -> Sequence[str]:
        """Return the plain names of the variables in `python` and `mathematica`."""
        return ()

    def variables(self) -> Sequence[str]:
        """Return the variables to show in the left side, if the value knows them."""
        return self.arguments()

    def python(self) -> str:
        """Return a Python expression. It may use `Fraction`, `Decimal` and `python_helpers`."""
        return ascii(self.text())

    def python_helpers(self) -> Sequence[str]:
        """Return the definitions that `python` relies on. A module holds each once."""
        return ()

    def mathematica(self) -> str:
        """Return a Wolfram Language expression."""
        quoted = self.text().replace("\\", "\\\\").replace('"', '\\"')
        return '"' + re.sub("[^ -~]", lambda m: f"\\|{ord(m[0]):06x}", quoted) + '"'


class FormulaForm(Form[Value]):
    """A formula whose `latex` is one line, and whose text is valid in the Wolfram Language."""

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        return _displayed(" ".join(self.latex(typesetter, _ROOM_IN_CELL)))

    def mathematica(self) -> str:
        return self.text()


@singledispatch
def form_of(value: object) -> Form[Any]:
    """Return the form of any value."""
    if isinstance(value, Form):
        return value
    name = kinds.name_for(value)
    return Form(value) if name is None else kinds.named(name).form(value)


form_of.register(str, Form)


@form_of.register(type(None))
class _Missing(Form[None]):
    def text(self) -> str:
        return ""

    def python(self) -> str:
        return "None"

    def mathematica(self) -> str:
        return "Missing[]"


@form_of.register(Math)
class _Markup(Form[Math]):
    def text(self) -> str:
        return self.value.text

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        return self.value.latex, text_width(self.value.text)


@form_of.register(list)
@form_of.register(tuple)
class _Several(Form[Sequence[object]]):
    """A tuple is a pair of bounds, and a list is any number of things."""

    def text(self) -> str:
        parts = [form_of(part).text() for part in self.value]
        return "; ".join(parts) if isinstance(self.value, list) else f"[{', '.join(parts)}]"

    def python(self) -> str:
        return f"[{', '.join(form_of(part).python() for part in self.value)}]"

    def mathematica(self) -> str:
        return f"{{{', '.join(form_of(part).mathematica() for part in self.value)}}}"


@form_of.register(float)
@form_of.register(Digits)
class _Decimal(Form[float | Digits]):
    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        shown = maths.decimal_latex(re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", self.text()))
        return _inline([typesetter.fit([shown], "A", _ROOM_IN_CELL)])

    def python(self) -> str:
        return f'Decimal("{self.value}")' if isinstance(self.value, Digits) else str(self.value)

    def mathematica(self) -> str:
        return self.text().replace("e+", "e").replace("e", "*^")


@form_of.register(int)
@form_of.register(Rational)
class _Exact(Form[int | Rational]):
    def rounded(self) -> str:
        return Rational(self.value).decimal() if self.value.denominator > 1 else ""

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        number = Rational(self.value)
        pieces = [number_latex(number, typesetter)]
        if number.denominator > 1:
            pieces.append(r"\approx " + maths.decimal_latex(number.decimal(10)))
        return maths.break_lines(pieces)

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        if len(text := self.text()) > _LONGEST_NUMBER_IN_CELL:
            return super().latex_cell(typesetter)
        return f"${text}$", maths.width(text)

    def python(self) -> str:
        if isinstance(self.value, int):
            return python_integer(self.value)
        top, bottom = map(python_integer, (self.value.numerator, self.value.denominator))
        return f"Fraction({top}, {bottom})"

    def mathematica(self) -> str:
        return self.text()


class Fitted(_Exact):
    """An exact number that stays mathematics in a cell at any length, by a name if need be."""

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        if len(self.text()) <= _LONGEST_NUMBER_IN_CELL:
            return super().latex_cell(typesetter)
        return _displayed(number_latex(Rational(self.value), typesetter, _ROOM_FOR_NUMBER))


@form_of.register(Enclosure)
class _Enclosed(Form[Enclosure]):
    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        return maths.break_lines(re.split(r" (?=\\pm|\\times)", self.value.latex()))

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        return _inline([_enclosure_latex(self.value, typesetter, _ROOM_IN_CELL + 2)])


@form_of.register(Series)
class _Series(Form[Series]):
    def text(self) -> str:
        return " ".join(self._terms(_coefficient_text, text_power, "*"))

    def rounded(self) -> str:
        if any(isinstance(c, Enclosure) for c in self.value):
            return ""
        return " ".join(self._terms(lambda c: c.decimal(12), text_power, "*"))

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        return maths.break_lines(self._latex_terms(typesetter, maths.LINE - 6))

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        return _inline(self._latex_terms(typesetter, _ROOM_IN_CELL))

    def _latex_terms(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        return self._terms(lambda c: number_latex(c, typesetter, room), maths.latex_power, " ")

    def _terms(self, number: Any, power: Any, times: str) -> list[str]:
        return self.value.terms(number, power, times)


@form_of.register(RationalFunction)
class _Function(FormulaForm[RationalFunction]):
    def pieces(self) -> Iterable[str]:
        return fraction_pieces(*self.value.flint(), *self.arguments())

    def summary(self) -> str | None:
        size = summary(*self.value.flint())
        return size and f"a rational function of {size}"

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        return [typesetter.fraction(*self.value.flint(), room, *self.arguments())]

    def arguments(self) -> Sequence[str]:
        return (getattr(self.value, "variable", "r"),)

    def python(self) -> str:
        f, name = self.value, python_name(*self.arguments())
        if self.summary():
            top, bottom = (
                ",\n        ".join(map(python_integer, side))
                for side in (f.numerator, f.denominator)
            )
            return f"_quotient([\n        {top}\n    ], [\n        {bottom}\n    ], {name})"
        if max(f.degrees) < 1:
            return form_of(f(1)).python()
        return "".join(fraction_pieces(*f.flint(), name)).replace("^", "**")

    def python_helpers(self) -> Sequence[str]:
        return [QUOTIENT] if self.summary() else []

    def mathematica(self) -> str:
        return "".join(fraction_pieces(*self.value.flint(), mathematica_name(*self.arguments())))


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
    return str(c)


def number_latex(
    number: Rational, typesetter: maths.Typesetter, room: float = maths.LINE - 6
) -> str:
    """Return an exact number, with names for parts that would not fit."""
    top, bottom = fmpz_poly([number.numerator]), fmpz_poly([number.denominator])
    return typesetter.fraction(top, bottom, room)


def _enclosure_latex(number: Enclosure, typesetter: maths.Typesetter, room: float) -> str:
    centre, radius = map(maths.decimal_latex, number.decimals())
    shown = typesetter.fit(re.split(r" (?=\\times)", centre), "A", room - maths.width(radius))
    return rf"{shown} \pm {radius}"


def _displayed(latex: str) -> LatexCell:
    return rf"$\displaystyle {latex}$\rule[-2.4ex]{{0pt}}{{6ex}}", maths.width(latex)


def _inline(terms: list[str]) -> LatexCell:
    """Return a cell that may break between its terms."""
    return " ".join(f"${term}$" for term in terms), sum(map(maths.width, terms))


def python_integer(number: int) -> str:
    """Return a literal of any length."""
    return hex(number) if number.bit_length() > _LONGEST_DECIMAL_BITS else str(number)
