"""The exact comparisons of which a claim is built."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import inf
from numbers import Number
from numbers import Rational as Exact
from typing import Any

from ..algebra.enclosure import Enclosure, bounds
from ..algebra.rational import Rational, to_exact
from ..algebra.rational_function import RationalFunction
from ..algebra.roots import sign
from ..algebra.rounding import current_watch, is_rounded
from ..algebra.signs import difference_signs
from ..model.question import Question
from ..process.description import describe_start
from ..process.starts import Pair
from ..runtime.errors import InputError, quoted

Interval = tuple[object, object]

_ALLOWED_SIGNS = {"==": (0,), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


@dataclass(frozen=True)
class Counterexample:
    """Where `left relation right` fails. A part is None if the claim did not give it.

    If two sides meet only at an irrational r, then `r` holds exact bounds on it, and the sides,
    which are equal and irrational, are None. `case` names a graph or a tuple of parameters, and
    `given` is that case, or the size, as the claim got it.
    """

    size: int | None = None
    start: str | None = None
    r: Rational | tuple[Rational, Rational] | None = None
    left: Rational | Enclosure | None = None
    relation: str | None = None
    right: Rational | Enclosure | None = None
    case: str | None = None
    given: Any = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        places = [self.case or ("" if self.size is None else f"N = {self.size}"), self.start or ""]
        if isinstance(self.r, tuple):
            places.append(f"r between {self.r[0]} and {self.r[1]}")
            failure = "the two sides are equal"
        else:
            places.append("" if self.r is None else f"r = {self.r}")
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


def check(
    left: object,
    relation: str,
    right: object,
    *,
    on: Interval = (0, None),
    start: object = None,
    r: object = None,
    method: str = "",
) -> Check:
    """Compare two sides exactly by "==", "<", "<=", ">" or ">=".

    A side is an exact number, a `RationalFunction`, or a `Question`, which stands for its formula.
    Functions are compared for all r in the open interval `on`, or at one `r` if that is given.
    `start`, `r` and `method` also label the outcome in a report.

    >>> f = RationalFunction([0, 1], [1, 1])
    >>> bool(check(f, ">", "1/2", on=(1, None)))
    True
    >>> print(check(f, ">", "1/2").counterexample)
    r = 1/2: 1/3 > 1/2 is false
    """
    if not isinstance(relation, str) or relation not in _ALLOWED_SIGNS:
        raise InputError(f"The relation must be one of {', '.join(_ALLOWED_SIGNS)}.")
    starts = [side.start for side in (left, right) if isinstance(side, Question)]
    label = " against ".join(map(_describe, starts if start is None else [start])) or None
    point = None if r is None else to_unrounded(r, "r")
    low, high = _ends(on)
    a, b = (_side(side, point) for side in (left, right))
    if not isinstance(a, RationalFunction) and not isinstance(b, RationalFunction):
        holds = _compare_numbers(a, relation, b)
        return Check(None if holds else Counterexample(None, label, point, a, relation, b), method)
    if isinstance(a, Enclosure) or isinstance(b, Enclosure):
        raise InputError("An enclosure is one number. To compare a function with it, give r.")
    f, g = (x if isinstance(x, RationalFunction) else RationalFunction([x]) for x in (a, b))
    pattern, allowed = difference_signs(f.flint(), g.flint(), low, high), _ALLOWED_SIGNS[relation]
    failures = [
        x for x, sign in zip(pattern.samples, pattern.signs, strict=True) if sign not in allowed
    ]
    touches = () if 0 in allowed else pattern.roots
    failures += [root.low for root in touches if root.low == root.high]
    method = method or "signs of the formula"
    if failures:
        x = failures[0]
        return Check(Counterexample(None, label, x, f(x), relation, g(x)), method)
    if touches:
        between = touches[0].low, touches[0].high
        return Check(Counterexample(None, label, between, None, relation, None), method)
    return Check(None, method)


def _compare_numbers(a: Rational | Enclosure, relation: str, b: Rational | Enclosure) -> bool:
    (a_low, a_high), (b_low, b_high) = bounds(a), bounds(b)
    possible = range(sign(a_low - b_high), sign(a_high - b_low) + 1)
    outcomes = {difference in _ALLOWED_SIGNS[relation] for difference in possible}
    if len(outcomes) > 1:
        raise InputError(f"The sides {a} and {b} overlap. Ask for more digits, or exact values.")
    return outcomes.pop()


def _ends(on: Any) -> Interval:
    if isinstance(on, str | dict | set) or not isinstance(on, Iterable) or len(ends := [*on]) != 2:
        raise InputError(
            f"on must be an interval (low, high), such as (1, None) for r > 1, not {quoted(on)}. "
            "To compare at one point, use r."
        )
    low, high = ends[0], None if ends[1] == inf else ends[1]
    for end in (low, high):
        refuse_rounded(end, "An end of the interval")
    if low is None or to_exact(low, "The lower end") < 0:
        raise InputError(f"An interval of r needs 0 <= low, not {quoted(low)}.")
    return low, high


def _side(side: Any, r: Rational | None) -> Rational | Enclosure | RationalFunction:
    refuse_rounded(side, "A side")
    if isinstance(side, Enclosure):
        return side
    if isinstance(side, Question):
        return side.formula() if r is None else side.exact(r)
    if isinstance(side, RationalFunction):
        return side if r is None else side(r)
    return to_unrounded(side, "A side")


def to_unrounded(value: object, what: str) -> Rational:
    """Return an exact number, and refuse one that is plainly rounded."""
    refuse_rounded(value, what)
    return Rational.from_flint(to_exact(value, what))


def refuse_rounded(value: object, what: str) -> None:
    """Refuse a computed float, or anything that rests on one."""
    advice = 'Use a Fraction, or text such as "1/3", which is exact.'
    watch = current_watch()
    if isinstance(value, Number) and not isinstance(value, Exact):
        if is_rounded(value):
            raise InputError(f"{what} is the rounded float {value}. {advice}")
        if watch and watch.took_floats:
            raise InputError(
                f"{what} is {value}, which may be a rounded float, as the claim has turned exact "
                f"numbers into floats. {advice}"
            )
    elif is_rounded(value):
        raise InputError(
            f"{what} rests on a rounded float, as 1/3 is in Python: a weight, a fitness or an "
            f"operand. {advice}"
        )


def _describe(start: Any) -> str:
    if isinstance(start, Pair | list | tuple):
        return describe_start(tuple(start) if isinstance(start, list) else start)
    return str(start)
