"""A graph's class, and its form as JSON data."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from ..algebra.formatting import is_decimal_format
from ..algebra.rational import Rational, read_rational

ROUNDED = (
    "A weight or a share is a rounded float, as 1/3 is in Python, so this may not be the class of "
    'the graph that you meant. Use a Fraction, or text such as "1/3".'
)
# By the comparison for r < 1, and the class for r > 1.
_OVERALL = {
    ("equal", "isothermal"): "isothermal",
    ("lower", "amplifier"): "amplifier",
    ("higher", "suppressor"): "suppressor",
    ("lower", "suppressor"): "reducer",
    ("higher", "amplifier"): "enhancer",
}
_SHOWN_DIGITS = 9  # the bounds agree to about ten
_SHOWN_IF_SET = ("below", "crossings_below", "warning")


class Crossing(NamedTuple):
    """Exact bounds on an r at which two curves cross. It prints as a decimal."""

    low: Rational
    high: Rational

    @property
    def middle(self) -> Rational:
        """The point halfway between the bounds."""
        return Rational((self.low + self.high) / 2)

    def __float__(self) -> float:
        return float(self.middle)

    def __format__(self, spec: str) -> str:
        return format(self.middle if is_decimal_format(spec) else repr(self), spec)

    def __repr__(self) -> str:
        return self.middle.decimal(_SHOWN_DIGITS)


@dataclass(frozen=True, repr=False)
class Classification:
    """A graph's class for r > 1, such as "suppressor-amplifier", with its crossings.

    If it could not be classified, `kind` is None, and `error` says why. `too_large` tells a graph
    that is over a limit from a bad one. `line` is where a file had the graph. If r < 1 was asked
    for, `below` says how the graph's probability compares with the complete graph's as r rises to
    1: "lower", "higher", "equal", or stretches such as "lower-higher".
    """

    graph: str
    kind: str | None
    crossings: tuple[Crossing, ...] = ()
    error: str = ""
    too_large: bool = False
    line: int | None = None
    below: str | None = None
    crossings_below: tuple[Crossing, ...] = ()
    warning: str = ""

    @property
    def overall(self) -> str | None:
        """The class for all r > 0, if r < 1 was asked for.

        A "reducer" is lower on both sides of 1, an "enhancer" is higher, and a graph that crosses
        anywhere but at 1 is "mixed".
        """
        if self.below is None or self.kind is None:
            return None
        return _OVERALL.get((self.below, self.kind), "mixed")

    def __repr__(self) -> str:
        names = [field.name for field in fields(self)]
        shown = (name for name in names if name not in _SHOWN_IF_SET or getattr(self, name))
        return f"Classification({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"


def classification_data(result: Classification) -> dict[str, Any]:
    """Return a classification as JSON data."""
    data: dict[str, Any] = {"graph": result.graph, "class": result.kind}
    data["crossings"] = _crossings_data(result.crossings)
    if result.below:
        data |= {"below": result.below, "overall": result.overall}
        data["crossings_below"] = _crossings_data(result.crossings_below)
    if result.line:
        data["line"] = result.line
    if result.error:
        data |= {"error": result.error, "too_large": result.too_large}
    if result.warning:
        data["warning"] = result.warning
    return data


def read_classification(data: dict[str, Any]) -> Classification:
    """Invert `classification_data`."""
    return Classification(
        str(data["graph"]),
        None if data["class"] is None else str(data["class"]),
        _read_crossings(data["crossings"]),
        str(data.get("error", "")),
        bool(data.get("too_large")),
        int(str(data["line"])) if "line" in data else None,
        str(data["below"]) if "below" in data else None,
        _read_crossings(data.get("crossings_below", [])),
        str(data.get("warning", "")),
    )


def _crossings_data(crossings: tuple[Crossing, ...]) -> list[list[str]]:
    return [[str(low), str(high)] for low, high in crossings]


def _read_crossings(data: list[list[str]]) -> tuple[Crossing, ...]:
    return tuple(Crossing(read_rational(low), read_rational(high)) for low, high in data)
