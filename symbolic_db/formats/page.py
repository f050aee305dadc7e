"""What a reader is shown, before it takes the form of text, LaTeX or code."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

# The line of the standard article class, in em.
TEXT_WIDTH = 34.0


class Digits(str):
    """A decimal number as text, which may be longer or smaller than a double."""

    __slots__ = ()


class Math(NamedTuple):
    """The package's own words or symbols, in both spellings. A plain str is never markup."""

    text: str
    latex: str


class Equation(NamedTuple):
    """A named value. In code it is the function `code`, of `letters` or of its own variables."""

    name: Math
    value: object
    code: str
    letters: Sequence[str] = ()


class Table(NamedTuple):
    """Cells are text, `Math`, None, or any other value that has a form."""

    columns: Sequence[str | Math]
    rows: Sequence[Sequence[object]]


class Heading(NamedTuple):
    """The title of a part of a page."""

    text: str


class Either(NamedTuple):
    """Blocks that are arranged differently in plain text and in LaTeX. Only one side is built."""

    text: Callable[[], Iterable["Block"]]
    latex: Callable[[], Iterable["Block"]]


Block = Heading | Equation | Table | Either | Math | str


@dataclass(frozen=True)
class Page:
    """A title and the blocks below it. Code takes `in_code` in their place, if that is given."""

    title: str
    blocks: Sequence[Block]
    in_code: Sequence[Block] | None = None


def printable(text: str) -> str:
    """Return a user's text on one line, with no character that would steer a terminal."""
    return re.sub("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", lambda m: ascii(m[0])[1:-1], text)
