"""The values of its symbols at which a formula describes its process."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

from flint import fmpq, fmpz_poly

from ..runtime.errors import InputError, quoted
from .rational import to_exact
from .roots import isolate
from .symbolic import Scalar, Symbolic, symbols_of, to_scalar, univariate

# An open interval. None is no bound.
Interval = tuple[fmpq | None, fmpq | None]


class Condition(NamedTuple):
    """`value` > 0, or ≥ 0 if it is not `strict`. `otherwise` says what goes wrong without it."""

    value: Symbolic
    strict: bool = True
    otherwise: str = "the formula does not hold"

    def substitute(self, values: Mapping[str, fmpq]) -> "Condition | bool":
        """Return what is left of the condition, or whether it holds if no symbol is."""
        try:
            value = self.value.substitute(values)
        except ZeroDivisionError:
            return False
        if isinstance(value, Symbolic):
            return self._replace(value=value)
        return bool(value > 0 if self.strict else value >= 0)

    def __str__(self) -> str:
        return f"{self.value} {'>' if self.strict else '>='} 0"


@dataclass(frozen=True)
class Domain:
    """Some conditions on symbols. r > 0 is understood, but r may be given any value.

    >>> delta = Symbolic.named("delta")
    >>> Domain.where([Condition(1 + 4 * delta), Condition(1 - delta)]).interval("delta")
    (-1/4, 1)
    """

    conditions: frozenset[Condition] = frozenset()

    @classmethod
    def where(cls, conditions: Iterable[Condition]) -> "Domain":
        """Return the domain on which all of some conditions hold."""
        plain = ((c, _without_r(c.value)) for c in conditions)
        kept = (c._replace(value=value) for c, value in plain if isinstance(value, Symbolic))
        return cls(frozenset(kept))

    @classmethod
    def between(
        cls, name: str, low: fmpq | None, high: fmpq | None, otherwise: str = ""
    ) -> "Domain":
        """Return an open interval of one symbol."""
        x = Symbolic.named(name)
        gaps: list[Scalar | None] = [
            None if low is None else x - low,
            None if high is None else high - x,
        ]
        words = {"otherwise": otherwise} if otherwise else {}
        return cls.where(Condition(gap, True, **words) for gap in gaps if isinstance(gap, Symbolic))

    def __and__(self, other: "Domain") -> "Domain":
        return Domain(self.conditions | other.conditions) if other.conditions else self

    def substitute(self, values: Mapping[str, fmpq]) -> "Domain":
        """Return the conditions on the other symbols. Values outside the domain are refused."""
        if not self.conditions:
            return self
        rest = {condition: condition.substitute(values) for condition in self.conditions}
        if failed := [condition for condition, left in rest.items() if left is False]:
            raise InputError(self._refusal(min(failed, key=lambda c: (c.strict, str(c))), values))
        return Domain.where(left for left in rest.values() if isinstance(left, Condition))

    def closure(self) -> "Domain":
        """Return the domain with its edges, at which a formula may still have a limit."""
        return Domain(frozenset(c._replace(strict=False) for c in self.conditions))

    def near(self, name: str, at: fmpq | None) -> "Domain":
        """Return what is asked of the other symbols as one of them nears a point, or infinity."""
        if at is None:
            return Domain(frozenset(c for c in self.conditions if name not in c.value.names))
        rest = (condition.substitute({name: at}) for condition in self.conditions)
        return Domain.where(left for left in rest if isinstance(left, Condition))

    def contains(self, values: Mapping[str, fmpq]) -> bool:
        """Whether no condition fails at some values."""
        return all(condition.substitute(values) is not False for condition in self.conditions)

    def interval(self, name: str) -> Interval:
        """Return the open interval that the conditions on that symbol alone leave to it.

        If they leave several, it is the highest. A condition with an irrational root is left out.
        """
        return _interval(frozenset(c for c in self.conditions if c.value.names == (name,)), name)

    def data(self) -> list[list[Any]]:
        """Return the conditions as JSON data."""
        return sorted([str(c.value), c.strict, c.otherwise] for c in self.conditions)

    @classmethod
    def from_data(cls, data: Iterable[Any], names: Iterable[str]) -> "Domain":
        """Invert `data`. The text is parsed, never evaluated."""
        conditions = []
        for text, strict, otherwise in data:
            value = to_scalar(text, "A condition", names)
            if not isinstance(value, Symbolic) or not isinstance(strict, bool):
                raise ValueError(f"{quoted(text)} is not a condition")
            conditions.append(Condition(value, strict, str(otherwise)))
        return cls.where(conditions)

    def _refusal(self, failed: Condition, values: Mapping[str, fmpq]) -> str:
        names = failed.value.names
        place = ", ".join(f"{name} = {values[name]}" for name in names if name in values)
        valid = f"It needs {failed}"
        if len(names) == 1 and (ends := self.interval(names[0])) != (None, None):
            valid = f"The valid range is {interval_text(names[0], ends)}"
        return f"At {place} {failed.otherwise}. {valid}."


def within_domain(domain: Domain, name: str, on: tuple[object, object] | None) -> Interval:
    """Return a user's interval of a symbol. An end that is None is that of the domain."""
    valid = least, most = domain.interval(name)
    start, end = on or (None, None)
    low = least if start is None else None if start == -inf else to_exact(start, "The lower end")
    high = most if end is None else None if is_infinity(end) else to_exact(end, "The upper end")
    too_low = least is not None and (low is None or low < least)
    too_high = most is not None and (high is None or high > most)
    if too_low or too_high or (low is not None and high is not None and high <= low):
        order = "low < high" if least is None else f"{least} <= low < high"
        if most is not None:
            order += f" <= {most}"
        raise InputError(
            f"An interval needs {order}, not {quoted(start)}, {quoted(end)}. "
            f"The valid range is {interval_text(name, valid)}."
        )
    return low, high


def is_infinity(value: object) -> bool:
    """Whether a user's value is +∞: a float, SymPy's, or the text "inf"."""
    return value in ("inf", "infinity", "oo") if isinstance(value, str) else bool(value == inf)


def interval_text(name: str, interval: tuple[object, object]) -> str:
    """Return an interval as inequalities."""
    low, high = interval
    if low is None and high is None:
        return f"any {name}"
    return " < ".join(str(x) for x in (low, name, high) if x is not None)


def _without_r(value: Symbolic) -> Scalar:
    """Divide out the factors that are plainly positive for r > 0, so that a·r > 0 is a > 0."""
    if "r" not in value.names:
        return value
    rest: Scalar = value
    for side, direction in ((value.top, -1), (value.bottom, 1)):
        for factor, power in side.factor()[1]:
            part = Symbolic.of_coprime(factor, factor**0)
            if symbols_of(part) == {"r"} and min(factor.coeffs()) > 0:
                rest = rest * part ** (direction * int(power))
    return rest if isinstance(rest, Symbolic) or rest > 0 else value


@lru_cache(maxsize=256)
def _interval(conditions: frozenset[Condition], name: str) -> Interval:
    cuts, usable = set(), []
    if name == "r":
        conditions |= {Condition(Symbolic.named("r"))}
    for condition in conditions:
        top, bottom = univariate(condition.value)
        factors = (top * bottom).numer().factor()[1]
        if not any(_has_real_root(f) for f, _ in factors if f.degree() > 1):
            usable.append(condition)
            cuts |= {fmpq(-f[0], f[1]) for f, _ in factors if f.degree() == 1}
    ends: list[fmpq | None] = [None, *sorted(cuts), None]
    domain = Domain(frozenset(usable))
    cells = [cell for cell in pairwise(ends) if domain.contains({name: _inside(cell)})]
    if not cells:
        raise InputError(f"No range of {name} is valid: {', '.join(sorted(map(str, usable)))}.")
    low, high = cells.pop()
    while cells and low is not None and cells[-1][1] == low and domain.contains({name: low}):
        low = cells.pop()[0]
    return low, high


def _has_real_root(polynomial: fmpz_poly) -> bool:
    mirrored = polynomial(fmpz_poly([0, -1]))
    return any(isolate(side, fmpq(0), None) for side in (polynomial, mirrored))


def _inside(interval: Interval) -> fmpq:
    low, high = interval
    if low is None:
        return fmpq(0) if high is None else high - 1
    return low + 1 if high is None else (low + high) / 2
