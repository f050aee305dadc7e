"""Guesses a rational function of N from exact values. The result is only ever a conjecture."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from flint import fmpz_mat, fmpz_poly

from ..algebra.expression import parse
from ..algebra.rational import Rational
from ..algebra.rational_function import RationalFunction
from ..algebra.text import fraction_text
from ..runtime.errors import InputError, LimitError, quoted
from ..runtime.progress import progress
from .checks import to_unrounded
from .verifying import to_sizes

_LEAST_CONFIRMATIONS = 4
_HIGHEST_DEGREE = 20


@dataclass(frozen=True, repr=False)
class Guess:
    """A formula in N, in SymPy's syntax, or None if no formula fits.

    The formula was fitted to the sizes `fitted`, and then matched those in `confirmed`. Without a
    formula, `fitted` holds all the sizes tried.
    """

    formula: str | None
    fitted: tuple[int, ...]
    confirmed: tuple[int, ...]

    def sympy(self) -> Any:
        """Return the formula as a SymPy expression in `Symbol("N")`, or None."""
        return self.formula and parse(self.formula, "N").sympy()

    @property
    def evidence(self) -> str:
        """What the guess rests on, in words."""
        if self.formula is None:
            return (
                f"No formula was found: no rational function of degree at most "
                f"{_highest_degree(len(self.fitted))} fits {_span(self.fitted)}."
            )
        return (
            f"This is a conjecture, not a proof. It was fitted to {_span(self.fitted)}, "
            f"and confirmed on {_span(self.confirmed)}."
        )

    def __repr__(self) -> str:
        return f"{self.formula or ''}\n{self.evidence}".lstrip()

    def _repr_latex_(self) -> str | None:
        return self.formula and f"Conjecture: ${parse(self.formula, 'N').latex()}$"


def guess(value: Callable[[int], object], sizes: Iterable[int] = range(6, 27)) -> Guess:
    """Find a rational function of N that gives `value(N)` at every one of the sizes.

    The fit uses the first sizes, as few as it can. At least four more must confirm it.

    >>> from fractions import Fraction
    >>> guess(lambda n: Fraction(n - 3, n)).formula
    '(N - 3)/N'
    """
    chosen, points = to_sizes(sizes), dict[int, Rational]()
    if not callable(value):
        raise InputError(f"Give a function of N that returns an exact number, not {quoted(value)}.")
    if len(chosen) <= _LEAST_CONFIRMATIONS:
        raise InputError(f"A guess needs at least {_LEAST_CONFIRMATIONS + 1} sizes.")
    with progress("Sizes", len(chosen)) as advance:
        for size in chosen:
            try:
                points[size] = to_unrounded(value(size), f"The value at N = {size}")
            except LimitError:  # work with the sizes that are within reach
                if len(points) <= _LEAST_CONFIRMATIONS:
                    raise
                break
            advance(1)
    known = tuple(points)
    for degree in range(_highest_degree(len(known)) + 1):
        fitted, rest = known[: 2 * degree + 1], known[2 * degree + 1 :]
        top, bottom = _interpolate({n: points[n] for n in fitted}, degree).flint()
        if all(
            bottom(n) and top(n) * x.denominator == bottom(n) * x.numerator
            for n, x in points.items()
        ):
            return Guess(fraction_text(top, bottom, "N").replace("^", "**"), fitted, rest)
    return Guess(None, known, ())


def _highest_degree(count: int) -> int:
    return min((count - _LEAST_CONFIRMATIONS - 1) // 2, _HIGHEST_DEGREE)


def _interpolate(points: dict[int, Rational], degree: int) -> RationalFunction:
    """Solve top(N) = value · bottom(N) at 2 · degree + 1 points, which leaves a solution."""
    rows = [
        [factor * n**k for factor in (x.denominator, -x.numerator) for k in range(degree + 1)]
        for n, x in points.items()
    ]
    kernel, _ = fmpz_mat(rows).nullspace()
    column = [kernel[k, 0] for k in range(2 * degree + 2)]
    return RationalFunction(fmpz_poly(column[: degree + 1]), fmpz_poly(column[degree + 1 :]))


def _span(sizes: tuple[int, ...]) -> str:
    if len(sizes) > 2 and sizes == tuple(range(sizes[0], sizes[0] + len(sizes))):
        return f"N = {sizes[0]} to {sizes[-1]}"
    return "N = " + ", ".join(map(str, sizes))
