"""Values of several questions or formulas along a range of their variable, for plots."""

from collections.abc import Sequence
from contextlib import suppress

from ..algebra.rational import Rational, to_exact
from ..algebra.rational_function import RationalFunction
from ..algebra.roots import sign
from ..process.fitness import EXPONENTIAL
from ..runtime.errors import InputError, LimitError, quoted
from ..runtime.limits import current_limits, limits
from ..runtime.progress import progress
from .question import Question, formulas

Source = Question | RationalFunction
# None leaves a gap in the curve, at a pole.
Height = Rational | None

# Up to here a formula takes a few seconds, and then any number of points is free.
_MOST_FORMULA_STATES, _MOST_FORMULA_WORK = 1500, 10
_POINTS_BY_FORMULA, _POINTS_BY_DIGITS = 200, 40
_USUAL_RANGE, _USUAL_RANGE_OF_DELTA = (Rational(1, 5), Rational(3)), (Rational(0), Rational(1))
# An end of the valid range is not itself valid, so a curve stops short by this share of its width.
_MARGIN = Rational(1, 50)
# Matplotlib's arithmetic on the ends must stay within a double.
_LARGEST_END = 10**100


def spaced(low: Rational, high: Rational, steps: int) -> list[Rational]:
    """Return the ends of so many equal steps."""
    return [Rational(low + (high - low) * k / steps) for k in range(steps + 1)]


def plot_range(sources: Sequence[Source], given: object) -> tuple[Rational, Rational]:
    """Return the user's range once every model is known to be valid on it, or else a usual one."""
    for source in sources:
        if isinstance(source, Question):
            source._query.process.require_numbers("A plot")
    if given is None:
        return _usual_range(sources)
    listed = given if isinstance(given, tuple | list) else []
    ends = [Rational.from_flint(to_exact(end, "An end of the range")) for end in listed]
    if len(ends) != 2 or not -_LARGEST_END <= ends[0] < ends[1] <= _LARGEST_END:
        raise InputError(f"The range needs a low end and a higher one, not {quoted(given)}.")
    for source in sources:
        if isinstance(source, Question):
            for end in ends:
                source._query.point(end)
    return ends[0], ends[1]


def _usual_range(sources: Sequence[Source]) -> tuple[Rational, Rational]:
    """Return the part of the usual range that is valid, or if there is none, some that is."""
    variable = sources[0].variable
    lows, highs = zip(*(source.domain for source in sources), strict=True)
    least = max((end for end in lows if end is not None), default=None)
    most = min((end for end in highs if end is not None), default=None)
    low, high = _USUAL_RANGE_OF_DELTA if variable == "delta" else _USUAL_RANGE
    if least is not None and most is not None and least >= most:
        raise InputError(f"There is no {variable} at which all the curves are valid.")
    if variable not in ("r", "delta") and least is not None and most is not None:
        low, high = least, most
    elif least is not None and least >= high:
        low, high = least, least + high
    elif most is not None and most <= low:
        low, high = most - high, most
    low, high = low if least is None else max(low, least), high if most is None else min(high, most)
    margin = (high - low) * _MARGIN
    return (
        Rational(low + margin if low == least else low),
        Rational(high - margin if high == most else high),
    )


def curves(
    sources: Sequence[Source], low: Rational, high: Rational
) -> tuple[list[Rational], list[list[Height]]]:
    """Return points, and each source's values there: exact, or certified to 15 digits."""
    known = _as_formulas(sources)
    questions = {k: source for k, source in enumerate(known) if isinstance(source, Question)}
    points = spaced(low, high, _POINTS_BY_DIGITS if questions else _POINTS_BY_FORMULA)
    values = [[] if isinstance(f, Question) else _heights(f, points) for f in known]
    if questions:
        with progress("Points", len(points)) as advance:
            for point in points:
                for k in reversed(questions):  # the last start is the largest, and may be refused
                    values[k].append(questions[k].enclose(point).centre)
                advance(1)
    return points, values


def _as_formulas(sources: Sequence[Source]) -> Sequence[Source]:
    """Replace the questions by their formulas, if those are quick to find."""
    questions = [source for source in sources if isinstance(source, Question)]
    rational = [q for q in questions if q._query.process.fitness.form != EXPONENTIAL]
    in_force = current_limits()
    states = min(in_force.formula_states, _MOST_FORMULA_STATES)
    work = min(in_force.formula_work, _MOST_FORMULA_WORK)
    with suppress(LimitError), limits(formula_states=states, formula_work=work):
        found = dict(zip(rational, formulas(rational), strict=True))
        return [found.get(x, x) if isinstance(x, Question) else x for x in sources]
    return sources


def _heights(f: RationalFunction, points: list[Rational]) -> list[Height]:
    """Return a formula's values, with a gap where its denominator is zero or changes sign."""
    bottom = f.flint()[1]
    signs = [sign(bottom(point.flint())) for point in points]
    return [
        f(point) if here and here != -before else None
        for point, here, before in zip(points, signs, [0, *signs], strict=False)
    ]
