"""A critical benefit-to-cost ratio, with the side of it on which cooperation is favoured."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from ..algebra.enclosure import Enclosure
from ..algebra.rational import Rational
from ..runtime.errors import InputError

ABOVE, BELOW, ALWAYS, NEVER, UNDECIDED = SIDES = "above", "below", "always", "never", "undecided"


def _on_number(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    def method(self: "CriticalRatio", other: Any) -> Any:
        operands = (
            self.as_number(),
            other.as_number() if isinstance(other, CriticalRatio) else other,
        )
        return operation(*(operands[::-1] if reflected else operands))

    return method


@dataclass(frozen=True, repr=False, eq=False)
class CriticalRatio:
    """The b/c at which weak selection neither favours nor opposes the cooperators.

    They are `favoured` when b/c is "above" or "below" the `ratio`. If there is no finite one, it is
    None, and they are favoured "always" or "never". "undecided" says that certified digits could
    not exclude an infinite ratio. A finite ratio compares and calculates as its number does.

    For a graph among many that got no answer, `favoured` is None and `error` says why. `too_large`
    tells a graph that is over a limit from a bad one. `line` is where a file had the graph.
    """

    graph: str
    ratio: Rational | Enclosure | None
    favoured: str | None
    error: str = ""
    too_large: bool = False
    line: int | None = None

    @property
    def rounded(self) -> bool:
        """Whether it rests on a computed float, and so cannot decide a claim."""
        return self.ratio is not None and self.ratio.rounded

    def as_rounded(self) -> "CriticalRatio":
        """Return the same result, marked as resting on a computed float."""
        return self if self.ratio is None else replace(self, ratio=self.ratio.as_rounded())

    def as_number(self) -> Rational | Enclosure:
        """Return the ratio, or say why there is none."""
        if self.ratio is None:
            raise InputError(f"{self.graph} has no ratio to calculate with: {self.meaning}.")
        return self.ratio

    @property
    def meaning(self) -> str:
        """What the result says, in words."""
        if self.favoured is None:
            return self.error.rstrip(".")
        if self.favoured == UNDECIDED:
            return "the ratio may be infinite, which only an exact answer can settle"
        if self.ratio is None:
            return f"there is no finite ratio, and cooperation is {self.favoured} favoured"
        words = f"cooperation is favoured {self.favoured} it"
        if (self.ratio.high if isinstance(self.ratio, Enclosure) else self.ratio) <= 0:
            words += f", so {ALWAYS if self.favoured == ABOVE else NEVER} for a positive benefit"
        return words

    def __repr__(self) -> str:
        return self.meaning if self.ratio is None else f"b/c = {self.ratio}; {self.meaning}"

    def __str__(self) -> str:
        return self.meaning if self.ratio is None else str(self.ratio)

    def __format__(self, spec: str) -> str:
        if self.ratio is None and self.favoured in (ALWAYS, NEVER) and "." in spec:
            return format(inf, spec)
        return format(str(self) if self.ratio is None else self.ratio, spec)

    def __float__(self) -> float:
        return inf if self.favoured in (ALWAYS, NEVER) else float(self.as_number())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, CriticalRatio):
            return (self.ratio, self.favoured) == (other.ratio, other.favoured)
        return self.ratio is not None and self.ratio == other

    def __hash__(self) -> int:
        return hash(self.ratio)

    def __neg__(self) -> Rational | Enclosure:
        return self * -1  # type: ignore[no-any-return]

    __lt__, __le__ = _on_number(operator.lt), _on_number(operator.le)
    __gt__, __ge__ = _on_number(operator.gt), _on_number(operator.ge)
    __add__ = __radd__ = _on_number(operator.add)
    __mul__ = __rmul__ = _on_number(operator.mul)
    __sub__, __rsub__ = _on_number(operator.sub), _on_number(operator.sub, reflected=True)
    __truediv__ = _on_number(operator.truediv)
    __rtruediv__ = _on_number(operator.truediv, reflected=True)
