"""The exact comparisons of which a claim is built."""

import warnings
from collections.abc import Iterable, Mapping
from math import inf
from numbers import Number
from numbers import Rational as Exact
from typing import Any

from ..algebra.domain import interval_text
from ..algebra.enclosure import Enclosure, bounds
from ..algebra.formula import Formula
from ..algebra.rational import Rational, to_exact, unwrapped
from ..algebra.rational_function import RationalFunction, shared_interval, shared_variable
from ..algebra.roots import sign
from ..algebra.rounding import current_watch, is_rounded
from ..algebra.signs import difference_signs
from ..model.question import Question
from ..process.description import describe_start
from ..process.starts import Pair
from ..runtime.errors import InputError, quoted
from .outcomes import ALLOWED_SIGNS
from .outcomes import Check as Check
from .outcomes import Counterexample as Counterexample
from .several import check_several

Interval = tuple[object, object]
Side = Rational | Enclosure | Formula


def check(
    left: object,
    relation: str,
    right: object,
    *,
    on: Interval | Mapping[Any, Interval] | None = None,
    start: object = None,
    r: object = None,
    delta: object = None,
    method: str = "",
) -> Check:
    """Compare two sides exactly by "==", "<", "<=", ">" or ">=".

    A side is an exact number, an enclosure, a formula, or a `Question`, which stands for its
    formula. Formulas are compared on the open interval `on`, by default wherever both are valid, or
    at one `r` or `delta` if that is given. `start` and `method` only label the outcome in a report.
    With several symbols `on` may map each to its interval, and UndecidedError may be raised.

    >>> f = RationalFunction([0, 1], [1, 1])
    >>> bool(check(f, ">", "1/2", on=(1, None)))
    True
    >>> print(check(f, ">", "1/2").counterexample)
    r = 1/2: 1/3 > 1/2 is false
    """
    if not isinstance(relation, str) or relation not in ALLOWED_SIGNS:
        raise InputError(f"The relation must be one of {', '.join(ALLOWED_SIGNS)}.")
    starts = [side.start for side in (left, right) if isinstance(side, Question)]
    label = " against ".join(map(_describe, starts if start is None else [start]))
    ends, (variable, point) = _ends(on), _point(r, delta, [left, right])
    a, b = (_side(side, variable, point) for side in (left, right))
    if isinstance(a, Formula) or isinstance(b, Formula):
        if point is not None:
            label = f"{label}, {variable} = {point}".removeprefix(", ")
        return _compare_formulas(
            _to_formula(a), relation, _to_formula(b), ends, label or None, method
        )
    if on is not None and point is not None:
        warnings.warn(
            f"This check is at {variable} = {point} alone, so on has no effect.", stacklevel=2
        )
    if _compare_numbers(a, relation, b):
        return Check(None, method)
    example = Counterexample(None, label or None, point, a, relation, b, variable=variable)
    return Check(example, method)


def _compare_numbers(a: Rational | Enclosure, relation: str, b: Rational | Enclosure) -> bool:
    (a_low, a_high), (b_low, b_high) = bounds(a), bounds(b)
    possible = range(sign(a_low - b_high), sign(a_high - b_low) + 1)
    outcomes = {difference in ALLOWED_SIGNS[relation] for difference in possible}
    if len(outcomes) > 1:
        raise InputError(f"The sides {a} and {b} overlap. Ask for more digits, or exact values.")
    return outcomes.pop()


def _compare_formulas(
    f: Formula,
    relation: str,
    g: Formula,
    on: Interval | dict[str, Interval] | None,
    label: str | None,
    method: str,
) -> Check:
    if (
        isinstance(f, RationalFunction)
        and isinstance(g, RationalFunction)
        and (variable := shared_variable(f, g))
    ):
        if isinstance(on, dict):
            if set(on) - {variable}:
                raise InputError(f"The sides depend on {variable} alone, so on can name no other.")
            on = on.get(variable)
        return _compare_functions(f, relation, g, variable, on, label, method)
    return check_several(f, relation, g, on, label, method)


def _compare_functions(
    f: RationalFunction,
    relation: str,
    g: RationalFunction,
    variable: str,
    on: Interval | None,
    label: str | None,
    method: str,
) -> Check:
    interval, allowed = shared_interval(f, g, on), ALLOWED_SIGNS[relation]
    pattern = difference_signs(f.flint(), g.flint(), *interval, variable)
    if not method:
        method = "signs of the formula"
        if variable != "r" or f.conditions or g.conditions:  # the range may not be the user's own
            method += f" for {interval_text(variable, interval)}"
    failures = [x for x, s in zip(pattern.samples, pattern.signs, strict=True) if s not in allowed]
    touches = () if 0 in allowed else pattern.roots
    failures += [root.low for root in touches if root.low == root.high]
    if failures:
        x = failures[0]
        return Check(
            Counterexample(None, label, x, f(x), relation, g(x), variable=variable), method
        )
    if touches:
        near = touches[0].low, touches[0].high
        return Check(Counterexample(None, label, near, None, relation, variable=variable), method)
    return Check(None, method)


def _ends(on: object) -> Interval | dict[str, Interval] | None:
    if isinstance(on, Mapping):
        return {str(symbol): _interval(ends) for symbol, ends in on.items()}
    return None if on is None else _interval(on)


def _interval(on: object) -> Interval:
    if isinstance(on, str | dict | set) or not isinstance(on, Iterable) or len(ends := [*on]) != 2:
        raise InputError(
            f"on must be an interval (low, high), such as (1, None) for r > 1, not {quoted(on)}. "
            "To compare at one point, use r."
        )
    for end in ends:
        if end not in (inf, -inf):
            refuse_rounded(end, "An end of the interval")
    return ends[0], ends[1]


def _point(r: object, delta: object, sides: list[object]) -> tuple[str, Rational | None]:
    """Return the variable that is held fixed, and its value. Under a game, r stands for delta."""
    names = {side.variable for side in sides if isinstance(side, Question)}
    names.update(name for side in sides if isinstance(side, Formula) for name in side.symbols)
    if delta is None:
        variable = "delta" if "delta" in names and "r" not in names else "r"
        return variable, None if r is None else to_unrounded(r, "r")
    if r is not None or (names and "delta" not in names):
        raise InputError("delta is the strength of selection in a game, and takes the place of r.")
    return "delta", to_unrounded(delta, "delta")


def _side(side: object, variable: str, point: Rational | None) -> Side:
    side = unwrapped(side)
    refuse_rounded(side, "A side")
    if isinstance(side, Question):
        is_fixed = point is not None and side.variable == variable
        side = side.exact(point) if is_fixed else side.formula()
    elif isinstance(side, Formula) and point is not None and variable in side.symbols:
        side = side(**{variable: point})
    return side if isinstance(side, Enclosure | Formula) else to_unrounded(side, "A side")


def _to_formula(side: Side) -> Formula:
    if isinstance(side, Enclosure):
        raise InputError("An enclosure is one number. To compare a function with it, give r.")
    return side if isinstance(side, Formula) else RationalFunction([side])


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


def _describe(start: object) -> str:
    if isinstance(start, Pair | list | tuple):
        return describe_start(tuple(start) if isinstance(start, list) else start)
    return str(start)
