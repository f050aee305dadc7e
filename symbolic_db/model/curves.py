"""Values of several questions along a range of r, for plots."""

from collections.abc import Sequence
from contextlib import suppress

from ..algebra.rational import Rational
from ..runtime.errors import LimitError
from ..runtime.limits import current_limits, limits
from ..runtime.progress import progress
from .question import Question, formulas

# Up to here a formula takes a few seconds, and then any number of points is free.
_MOST_FORMULA_WORK = 10
_POINTS_BY_FORMULA, _POINTS_BY_DIGITS = 200, 40


def spaced(low: Rational, high: Rational, steps: int) -> list[Rational]:
    """Return the ends of so many equal steps."""
    return [Rational(low + (high - low) * k / steps) for k in range(steps + 1)]


def curves(
    questions: Sequence[Question], low: Rational, high: Rational
) -> tuple[list[Rational], list[list[Rational]]]:
    """Return points, and each question's values there: exact, or certified to 15 digits."""
    in_force = current_limits()
    states, work = (
        min(in_force.formula_states, 1500),
        min(in_force.formula_work, _MOST_FORMULA_WORK),
    )
    with suppress(LimitError), limits(formula_states=states, formula_work=work):
        points = spaced(low, high, _POINTS_BY_FORMULA)
        return points, [list(map(f, points)) for f in formulas(questions)]
    points, columns = spaced(low, high, _POINTS_BY_DIGITS), []
    with progress("Points", len(points)) as advance:
        for r in points:
            columns.append([question.enclose(r).centre for question in reversed(questions)])
            advance(1)
    return points, [list(row) for row in zip(*columns, strict=True)][::-1]
