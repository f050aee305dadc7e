"""What a reader is shown, before it takes the form of text, LaTeX or code."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..process.matrix import TransitionMatrix


class Math(NamedTuple):
    """The package's own words or symbols, in both spellings. A plain str is never markup."""

    text: str
    latex: str


class Equation(NamedTuple):
    """A named answer. `code` is the name as an identifier, and `letters` are its arguments."""

    name: Math
    value: Any
    code: str
    letters: str = "r"


class Table(NamedTuple):
    """Cells are text, `Math`, numbers, functions of r, pairs of bounds, lists of them, or None."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]


class Heading(NamedTuple):
    """The title of a part of a page."""

    text: str


Block = Heading | Equation | Table | TransitionMatrix | Math | str


@dataclass(frozen=True)
class Page:
    """A title and the blocks below it."""

    title: str
    blocks: Sequence[Block]
