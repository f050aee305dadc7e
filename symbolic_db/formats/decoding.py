"""Checks on saved JSON data, and the encodings that several kinds share."""

from types import UnionType
from typing import Any, TypeVar

from flint import fmpz_poly

from ..algebra.enclosure import Enclosure
from ..algebra.expression import parse
from ..algebra.formula import Formula
from ..algebra.formula_data import formula_data, read_formula
from ..algebra.rational import Rational, read_rational, to_exact
from ..algebra.rational_function import RationalFunction
from ..runtime.errors import quoted
from ..runtime.limits import current_limits, limits
from .results import Data

Text = TypeVar("Text", bound=str | None)

# A tiny probability has a far longer exponent than a user would type.
_LONGEST_DECIMAL = 20_000_000
_MOST_DIGITS_OF_ZERO = 10**7


def checked(expected: type | tuple[type, ...] | UnionType, value: object) -> Any:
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


def checked_formula(text: Text, letters: str) -> Text:
    """Return a formula's text, or None, once it is known to be a formula in some letters."""
    if text is not None:
        parse(text, letters)
    return text


def sides_of(f: RationalFunction) -> tuple[fmpz_poly, fmpz_poly]:
    """Return a function's own polynomials, only to be read: a copy may take 70 MB."""
    return f._top, f._bottom


def read_function(data: Data) -> Formula:
    """Invert `formula_data`."""
    if not checked(list, data["denominator"]):
        raise ValueError("a list of numbers has the wrong length")
    return read_formula(data)


def scalar_data(value: Rational | Enclosure | Formula) -> str | Data:
    """Return an item of a list: an exact number as text, and anything else as an object."""
    if isinstance(value, Enclosure):
        return enclosure_data(value)
    return formula_data(value) if isinstance(value, Formula) else str(value)


def read_scalars(items: object) -> list[Any]:
    """Invert `scalar_data` on a list, which may not be empty."""

    def read(item: object) -> Rational | Enclosure | Formula:
        if not isinstance(item, dict):
            return read_rational(item)
        return read_enclosure(item) if "value" in item else read_function(item)

    if not (values := list(map(read, checked(list, items)))):
        raise ValueError("a list of numbers has the wrong length")
    return values


def enclosure_data(enclosure: Enclosure) -> Data:
    """Return an enclosure's `value`, `radius` and `digits`."""
    centre, error = enclosure.decimals()
    return {"value": centre, "radius": error, "digits": enclosure.digits}


def read_enclosure(data: Data) -> Enclosure:
    """Invert `enclosure_data`."""
    with limits(number_digits=max(current_limits().number_digits, _LONGEST_DECIMAL)):
        centre, error = (to_exact(checked(str, data[key])) for key in ("value", "radius"))
    most = len(data["value"]) if centre else _MOST_DIGITS_OF_ZERO
    if error < 0 or not 0 <= checked(int, data["digits"]) <= most:
        raise ValueError("a radius or a number of digits is not valid")
    return Enclosure(Rational.from_flint(centre), Rational.from_flint(error), data["digits"])
