"""The two kinds of step that the machine checks: an identity in r, and a sign on an interval."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..algebra.rational_function import RationalFunction

R = RationalFunction([0, 1])
ZERO, ONE = RationalFunction([0]), RationalFunction([1])

# A sum of unknowns, each with a function of r as its coefficient. An unknown may occur twice.
Terms = list[tuple[Hashable, RationalFunction]]


@dataclass(frozen=True)
class Step:
    """One checked statement of a proof. `method` says how it was checked, and in how many cases."""

    name: str
    statement: str
    method: str
    holds: bool


class Interval(NamedTuple):
    """Values of r. A `high` of None is infinity, and an end belongs only if it is closed."""

    low: Fraction
    high: Fraction | None
    low_closed: bool = False
    high_closed: bool = False

    def __str__(self) -> str:
        if self.high is None:
            return f"r {'>=' if self.low_closed else '>'} {self.low}"
        low, high = ("<=" if closed else "<" for closed in (self.low_closed, self.high_closed))
        return f"{self.low} {low} r {high} {self.high}"


EVERY_R = Interval(Fraction(0), None)


def is_positive(f: RationalFunction, interval: Interval, *, or_zero: bool = False) -> bool:
    """Whether f is finite and positive on a whole interval, which must not be empty.

    >>> up_to_one = Interval(Fraction(0), Fraction(1), high_closed=True)
    >>> is_positive(1 - R, up_to_one), is_positive(1 - R, up_to_one, or_zero=True)
    (False, True)
    """
    low, high, low_closed, high_closed = interval
    if high is not None and high <= low:
        return False
    if not f:
        return or_zero
    pattern = f.signs(low, high)
    if set(pattern.signs) != {1} or any(root.pole or not or_zero for root in pattern.roots):
        return False
    # By continuity, f is not negative at an end where it is finite.
    top, bottom = RationalFunction(f.numerator), RationalFunction(f.denominator)
    ends = [end for end, closed in ((low, low_closed), (high, high_closed)) if closed]
    return all(bottom(end) != 0 and (or_zero or top(end) != 0) for end in ends)


def same_terms(left: Terms, right: Terms) -> bool:
    """Whether two sums are equal for every r, whatever their unknowns are."""
    totals: dict[Hashable, RationalFunction] = {}
    for unknown, coefficient in [*left, *scaled(right, -ONE)]:
        totals[unknown] = totals.get(unknown, ZERO) + coefficient
    return not any(totals.values())


def scaled(terms: Terms, factor: RationalFunction) -> Terms:
    """Return a sum times a function of r."""
    return [(unknown, coefficient * factor) for unknown, coefficient in terms]


def identity(name: str, statement: str, cases: Iterable[bool], kind: str = "identity") -> Step:
    """Return the step that holds if an equality does in each of its cases."""
    outcomes = list(cases)
    return Step(name, statement, _counted(kind, outcomes), bool(outcomes) and all(outcomes))


def sign(
    name: str,
    statement: str,
    functions: Iterable[RationalFunction],
    interval: Interval,
    *,
    or_zero: bool = False,
) -> Step:
    """Return the step that holds if each function is positive on an interval."""
    outcomes = (is_positive(f, interval, or_zero=or_zero) for f in functions)
    return identity(name, statement, outcomes, f"sign for {interval}")


def _counted(kind: str, outcomes: list[bool]) -> str:
    return f"{kind} in {len(outcomes)} cases" if len(outcomes) > 1 else kind
