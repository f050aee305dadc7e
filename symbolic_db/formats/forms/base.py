"""The base of all forms, and those of text, gaps and lists."""

import re
from collections.abc import Iterable, Sequence
from functools import singledispatch
from typing import Any, Generic, TypeVar

from ...algebra import latex as maths
from .. import kinds
from ..latex_text import escape, text_width
from ..page import Math

Value = TypeVar("Value")
# A cell in LaTeX's text mode, and its width in em if it is not broken.
LatexCell = tuple[str, float]

# In em: about half of a line.
ROOM_IN_CELL = 16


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


def displayed(latex: str) -> LatexCell:
    """Return a cell that holds a fraction at full size."""
    return rf"$\displaystyle {latex}$\rule[-2.4ex]{{0pt}}{{6ex}}", maths.width(latex)


def inline(terms: list[str]) -> LatexCell:
    """Return a cell that may break between its terms."""
    return " ".join(f"${term}$" for term in terms), sum(map(maths.width, terms))
