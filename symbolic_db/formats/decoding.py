"""Checks on saved JSON data, and the encodings that several kinds share."""

from typing import Any

from flint import fmpz_poly

from ..algebra.enclosure import Enclosure
from ..algebra.expression import parse
from ..algebra.rational import Rational, read_rational, to_exact
from ..algebra.rational_function import RationalFunction
from ..runtime.errors import quoted
from ..runtime.limits import current_limits, limits
from .results import Data

# A tiny probability has a far longer exponent than a user would type.
_LONGEST_DECIMAL = 20_000_000
_MOST_DIGITS_OF_ZERO = 10**7


def checked(expected: Any, value: Any) -> Any:
    """Return a value once it is known to be of a type."""
    if not isinstance(value, expected):
        raise TypeError(f"{quoted(value)} is of the wrong type")
    return value


def read_numbers(texts: object, count: int | None = None) -> tuple[Rational, ...]:
    """Return a list of exact numbers, which may not be empty."""
    numbers = tuple(map(read_rational, checked(list, texts)))
    if not numbers or count not in (None, len(numbers)):
        raise ValueError("a list of numbers has the wrong length")
    return numbers


def checked_formula(text: Any, letters: str) -> Any:
    """Return a formula's text, or None, once it is known to be a formula in some letters."""
    if text is not None:
        parse(text, letters)
    return text


def function_data(f: RationalFunction) -> Data:
    """Return a function's coefficients."""
    top, bottom = ([str(c) for c in p.coeffs()] or ["0"] for p in f.flint())
    return {"numerator": top, "denominator": bottom}


def read_function(data: Data) -> RationalFunction:
    """Invert `function_data`."""
    sides = [read_numbers(data[key]) for key in ("numerator", "denominator")]
    if any(c.denominator != 1 for side in sides for c in side):
        raise ValueError("a coefficient is not an integer")
    return RationalFunction(*(fmpz_poly([c.numerator for c in side]) for side in sides))


def enclosure_data(enclosure: Enclosure) -> Data:
    """Return an enclosure's `value`, `radius` and `digits`."""
    centre, error = enclosure.decimals()
    return {"value": centre, "radius": error, "digits": enclosure.digits}


def read_enclosure(data: Data) -> Enclosure:
    """Invert `enclosure_data`."""
    with limits(number_digits=max(current_limits().number_digits, _LONGEST_DECIMAL)):
        centre, error = (to_exact(checked(str, data[key])) for key in ("value", "radius"))
    most = len(data["value"]) if centre else _MOST_DIGITS_OF_ZERO
    if error < 0 or not 1 <= checked(int, data["digits"]) <= most:
        raise ValueError("a radius or a number of digits is not valid")
    return Enclosure(Rational.from_flint(centre), Rational.from_flint(error), data["digits"])
