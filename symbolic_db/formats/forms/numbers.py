"""The forms of numbers: exact, decimal and certified."""

import re

from flint import fmpz_poly

from ...algebra import latex as maths
from ...algebra.enclosure import Enclosure
from ...algebra.rational import Rational
from ..page import Digits
from .base import ROOM_IN_CELL, Form, LatexCell, displayed, form_of, inline

# Python refuses a decimal literal of 4,300 digits, but takes hexadecimal at any length.
_LONGEST_DECIMAL_BITS = 14_000
# Mathematics cannot wrap in a cell, so a longer number is set as text.
_LONGEST_NUMBER_IN_CELL = 23
# In em. An exact number shares its row with its decimals and its labels.
_ROOM_FOR_NUMBER = 11


@form_of.register(float)
@form_of.register(Digits)
class _Decimal(Form[float | Digits]):
    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        shown = maths.decimal_latex(re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", self.text()))
        return inline([typesetter.fit([shown], "A", ROOM_IN_CELL)])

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
        return displayed(number_latex(Rational(self.value), typesetter, _ROOM_FOR_NUMBER))


@form_of.register(Enclosure)
class _Enclosed(Form[Enclosure]):
    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        return maths.break_lines(re.split(r" (?=\\pm|\\times)", self.value.latex()))

    def latex_cell(self, typesetter: maths.Typesetter) -> LatexCell:
        return inline([enclosure_latex(self.value, typesetter, ROOM_IN_CELL + 2)])


def number_latex(
    number: Rational, typesetter: maths.Typesetter, room: float = maths.LINE - 6
) -> str:
    """Return an exact number, with names for parts that would not fit."""
    top, bottom = fmpz_poly([number.numerator]), fmpz_poly([number.denominator])
    return typesetter.fraction(top, bottom, room)


def enclosure_latex(number: Enclosure, typesetter: maths.Typesetter, room: float) -> str:
    """Return `value ± radius`, with a name for a value that would not fit."""
    centre, radius = map(maths.decimal_latex, number.decimals())
    shown = typesetter.fit(re.split(r" (?=\\times)", centre), "A", room - maths.width(radius))
    return rf"{shown} \pm {radius}"


def python_integer(number: int) -> str:
    """Return a literal of any length."""
    return hex(number) if number.bit_length() > _LONGEST_DECIMAL_BITS else str(number)
