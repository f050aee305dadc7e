"""How a value in an equation or a cell is written in each format: one class a type.

The writers know no type of value. A new type subclasses `Form`, which its kind's `form` returns;
a page may also hold a `Form` in place of a value.
"""

import re
from collections.abc import Sequence
from functools import singledispatch
from typing import Any, Generic, TypeVar

from flint import fmpz_poly

from ..algebra import latex as maths
from ..algebra.enclosure import Enclosure
from ..algebra.expression import Expression, latex_product
from ..algebra.rational import Rational
from ..algebra.rational_function import RationalFunction
from ..algebra.series import Series
from ..algebra.text import summary, text_power
from . import kinds
from .latex_text import escape, text_width
from .page import Digits, Math

Value = TypeVar("Value")
# A cell in LaTeX's text mode, and its width in em if it is not broken.
LatexCell = tuple[str, float]

# Python refuses a decimal literal of 4,300 digits, but takes hexadecimal at any length.
_LONGEST_DECIMAL_BITS = 14_000
# Mathematics cannot wrap in a cell, so a longer number is set as text.
_LONGEST_NUMBER_IN_CELL = 23
_ROOM_IN_CELL = 16
_QUOTIENT = '''def _quotient(top, bottom, r):
    """Evaluate by Horner's rule. The coefficients would overflow a float, so work exactly."""
    x = Fraction(str(r)) if isinstance(r, float) else Fraction(r) if isinstance(r, int) else r
    above = below = 0
    for c in reversed(top):
        above = above * x + c
    for c in reversed(bottom):
        below = below * x + c
    return float(above / below) if isinstance(r, float) else above / below'''


class Form(Generic[Value]):
    """A value's spellings. As it stands, it treats `str(value)` as words."""

    def __init__(self, value: Value) -> None:
        self.value = value

    def text(self) -> str:
        """Return the whole value as text."""
        return str(self.value)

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
        """Return the names of the variables in `python` and `mathematica`."""
        return ()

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
        shown = " ".join(self.latex(typesetter, _ROOM_IN_CELL))
        return rf"$\displaystyle {shown}$\rule[-2.4ex]{{0pt}}{{6ex}}", maths.width(shown)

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


@form_of.register(Enclosure)
class _Enclosed(Form[Enclosure]):
    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        return maths.break_lines(re.split(r" (?=\\pm|\\times)", self.value.latex()))


@form_of.register(Series)
class _Series(Form[Series]):
    def text(self) -> str:
        return " ".join(self.value.terms(str, text_power, "*"))

    def rounded(self) -> str:
        return " ".join(self.value.terms(lambda c: c.decimal(12), text_power, "*"))

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        terms = self.value.terms(lambda c: number_latex(c, typesetter), maths.latex_power)
        return maths.break_lines(terms)


@form_of.register(RationalFunction)
class _Function(FormulaForm[RationalFunction]):
    def summary(self) -> str | None:
        size = summary(*self.value.flint())
        return size and f"a rational function of {size}"

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        return [typesetter.fraction(*self.value.flint(), room)]

    def arguments(self) -> Sequence[str]:
        return ("r",)

    def python(self) -> str:
        f = self.value
        if self.summary():
            sides = (
                ",\n        ".join(map(python_integer, x)) for x in (f.numerator, f.denominator)
            )
            return "_quotient([\n        {}\n    ], [\n        {}\n    ], r)".format(*sides)
        return form_of(f(1)).python() if max(f.degrees) < 1 else str(f).replace("^", "**")

    def python_helpers(self) -> Sequence[str]:
        return [_QUOTIENT] if self.summary() else []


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


def number_latex(number: Rational, typesetter: maths.Typesetter) -> str:
    """Return an exact number, with names for parts that would not fit beside a power."""
    top, bottom = fmpz_poly([number.numerator]), fmpz_poly([number.denominator])
    return typesetter.fraction(top, bottom, maths.LINE - 6)


def python_integer(number: int) -> str:
    """Return a literal of any length."""
    return hex(number) if number.bit_length() > _LONGEST_DECIMAL_BITS else str(number)
