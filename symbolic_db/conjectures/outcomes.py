"""The outcome of one comparison."""

from dataclasses import dataclass, field
from typing import Any

from ..algebra.enclosure import Enclosure
from ..algebra.rational import Rational
from ..runtime.errors import Error

ALLOWED_SIGNS = {"==": (0,), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


class UndecidedError(Error):
    """A comparison was neither proved nor refuted. In `verify` its verdict is "undecided"."""


@dataclass(frozen=True)
class Counterexample:
    """Where `left relation right` fails. A part is None if the claim did not give it.

    If two sides meet only at an irrational r, then `r` holds exact bounds on it, and the sides,
    which are equal and irrational, are None. `case` names a graph or a tuple of parameters, and
    `given` is that case, or the size, as the claim got it. `r` holds the value of the `variable`,
    which under a game is delta, and `others` names the values of any other symbols.
    """

    size: int | None = None
    start: str | None = None
    r: Rational | tuple[Rational, Rational] | None = None
    left: Rational | Enclosure | None = None
    relation: str | None = None
    right: Rational | Enclosure | None = None
    case: str | None = None
    variable: str = field(default="r", repr=False)
    given: Any = field(default=None, compare=False, repr=False)
    others: tuple[tuple[str, Rational], ...] = field(default=(), repr=False)

    @property
    def point(self) -> dict[str, Any]:
        """The value of each symbol."""
        return {} if self.r is None else {self.variable: self.r, **dict(self.others)}

    def __str__(self) -> str:
        places = [self.case or ("" if self.size is None else f"N = {self.size}"), self.start or ""]
        if isinstance(self.r, tuple):
            places.append(f"{self.variable} between {self.r[0]} and {self.r[1]}")
            failure = "the two sides are equal"
        else:
            places += [f"{name} = {value}" for name, value in self.point.items()]
            sides = (
                f"{self.left} {self.relation} {'undefined' if self.right is None else self.right}"
            )
            failure = "the claim is false" if self.left is None else f"{sides} is false"
        return f"{', '.join(filter(None, places))}: {failure}".removeprefix(": ")


@dataclass(frozen=True)
class Check:
    """The outcome of one comparison. It is true if there is no counterexample."""

    counterexample: Counterexample | None
    method: str = ""

    def __bool__(self) -> bool:
        return self.counterexample is None
