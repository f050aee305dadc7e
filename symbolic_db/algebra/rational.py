"""Exact numbers: the public `Rational`, and the reading of whatever a user gives as a number."""

import numbers
import operator
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any, ClassVar

from flint import fmpq, fmpz

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .decimals import decimal_text, round_decimal
from .floats import is_multiprecision, read_multiprecision
from .formatting import format_exact
from .rounding import current_watch, is_rounded, note_float, note_use, resting_on


class _PrintedBySympy:
    """SymPy's printers go by a class's name, and would take Integer and Rational for their own."""

    __slots__ = ()

    def _sympystr(self: Any, printer: Any, **options: object) -> Any:
        import sympy

        return printer._print(sympy.Rational(self.numerator, self.denominator), **options)

    _latex = _pretty = _sympyrepr = _pythoncode = _numpycode = _mpmathcode = _sympystr
    _ccode = _fcode = _rcode = _mcode = _octave = _julia = _sympystr


class Integer(int, _PrintedBySympy):
    """An int that prints at any size."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(fmpz(int(self)))

    def __format__(self, spec: str) -> str:
        try:
            return int.__format__(self, spec) if spec else repr(self)
        except (ValueError, OverflowError):  # too long for Python to print, or for a float
            return format_exact(fmpq(int(self)), spec.removesuffix("d"))


@numbers.Rational.register
@dataclass(frozen=True)
class _LowestTerms:
    """Fraction copies a registered rational as it is, which spares Python's quadratic gcd."""

    numerator: int
    denominator: int


class Rational(Fraction, _PrintedBySympy):
    """A `Fraction` that prints at any size, and draws as mathematics in Jupyter.

    >>> Rational(7, 12) - Fraction(1, 12)
    1/2
    """

    __slots__ = ()
    rounded: ClassVar[bool] = False

    def __new__(cls, numerator: Any = 0, denominator: Any = None) -> "Rational":
        """Return the number as `Fraction` would, and marked if it rests on a rounded one."""
        if is_rounded(numerator) or is_rounded(denominator):
            cls = _RoundedRational
        elif isinstance(numerator, float) and Fraction(numerator) != Fraction(str(numerator)):
            cls = _RoundedRational  # a Fraction takes a float's bits, and not what was typed
        return super().__new__(cls, numerator, denominator)

    def as_rounded(self) -> "Rational":
        """Return the same number, marked as resting on a computed float."""
        return _RoundedRational(self)

    @classmethod
    def from_flint(cls, value: fmpq) -> "Rational":
        """Return the same number as a FLINT rational."""
        terms: Any = _LowestTerms(int(value.p), int(value.q))
        return Fraction.__new__(cls, terms)

    def flint(self) -> fmpq:
        """Return the number as a FLINT rational."""
        return fmpq(self.numerator, self.denominator)

    def latex(self) -> str:
        """Return the number in LaTeX."""
        if self.denominator == 1:
            return str(self)
        sign = "-" if self.numerator < 0 else ""
        return rf"{sign}\frac{{{fmpz(abs(self.numerator))}}}{{{fmpz(self.denominator)}}}"

    def decimal(self, digits: int = 15) -> str:
        """Return the number rounded to so many significant digits, whatever its size.

        >>> Rational(2, 3).decimal(4)
        '0.6667'
        """
        return decimal_text(round_decimal(self.flint(), to_count(digits, "digits", 1)), digits)

    def __repr__(self) -> str:
        top = str(fmpz(self.numerator))
        return top if self.denominator == 1 else f"{top}/{fmpz(self.denominator)}"

    __str__ = __repr__

    def __format__(self, spec: str) -> str:
        return format_exact(self.flint(), spec)

    def __float__(self) -> float:
        note_float()
        try:
            return self.numerator / self.denominator
        except OverflowError:  # as for a Decimal or an mpmath number
            return inf if self.numerator > 0 else -inf

    def __reduce__(self) -> tuple[object, ...]:
        return type(self).from_flint, (self.flint(),)

    def __copy__(self) -> "Rational":
        return self

    def __deepcopy__(self, memo: object) -> "Rational":
        return self

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        from mpmath import libmp, mp

        note_float()
        return mp.make_mpf(libmp.from_rational(self.numerator, self.denominator, precision, "n"))


class _RoundedRational(Rational):
    """An exact result of a computed float. It is fit to look at, but not to decide a claim."""

    __slots__ = ()
    rounded = True


class _RoundedFloat(float):
    """A float from arithmetic on a Rational, which may look typed though it is not exact."""

    __slots__ = ()
    rounded = True


def _arithmetic(operation: Callable[..., object]) -> Callable[..., Any]:
    """Wrap an operator so that its results print at any size, and keep the mark of rounding."""

    def method(*operands: object) -> Any:
        result = operation(*operands)
        if isinstance(result, Fraction):
            return resting_on(Fraction.__new__(Rational, result), *operands)
        return _RoundedFloat(result) if type(result) is float else result

    return method


def _comparison(name: str) -> Callable[[Rational, object], Any]:
    """Wrap a comparison so that inside a claim a float means what it means in a check."""
    as_fraction, as_exact = getattr(Fraction, f"__{name}__"), getattr(operator, name)

    def method(self: Rational, other: object) -> Any:
        if current_watch():
            note_use(self, other)
            if isinstance(other, numbers.Number) and not isinstance(other, numbers.Rational):
                with suppress(InputError):  # such as infinity
                    return as_exact(self.flint(), to_exact(other))
        return as_fraction(self, other)

    return method


_BINARY = ("add", "sub", "mul", "truediv", "mod", "pow")
for _name in ("neg", "pos", "abs", "round", *_BINARY, *(f"r{name}" for name in _BINARY)):
    setattr(Rational, f"__{_name}__", _arithmetic(getattr(Fraction, f"__{_name}__")))
    setattr(_RoundedFloat, f"__{_name}__", _arithmetic(getattr(float, f"__{_name}__")))
for _name in ("eq", "lt", "le", "gt", "ge"):
    setattr(Rational, f"__{_name}__", _comparison(_name))

_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([-+]?[0-9]+))?")


def unwrapped(value: object) -> Any:
    """Return the number of a result that stands for one, such as a critical ratio."""
    return value.as_number() if hasattr(value, "as_number") else value


def to_exact(value: object, what: str = "The number") -> fmpq:
    """Return a user's number exactly. A decimal, as text or float, means what was typed.

    >>> to_exact(1.1), to_exact("11/10"), to_exact("1e-3")
    (11/10, 11/10, 1/1000)
    """
    if isinstance(value, fmpq):
        return value
    if isinstance(value, int | fmpz):
        return fmpq(value)
    value = unwrapped(value)
    note_use(value)
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Number) and is_multiprecision(value):
        return read_multiprecision(value)
    if not isinstance(value, str | numbers.Number):
        raise InputError(f"{what} must be a number, not {quoted(value)}.")
    parts = str(value).replace("−", "-").split("/")
    matches = [match for part in parts[:2] if (match := _DECIMAL.fullmatch(part.strip()))]
    if len(matches) != len(parts):
        raise InputError(
            f"{what} must be a finite number such as 2, 1.1 or 11/10, not {quoted(value)}."
        )
    top, bottom, *_ = *(_decimal(match, what) for match in matches), 1
    if bottom == 0:
        raise InputError(f"{what} is {quoted(value)}, which divides by zero.")
    return top / bottom


def _decimal(match: re.Match[str], what: str) -> fmpq:
    sign, whole, fraction, exponent = match.groups("")
    power = int(fmpz(exponent.lstrip("+") or "0"))
    check_limit("number_digits", len(whole + fraction) + abs(power), what + " has {} digits")
    magnitude = fmpz(whole + fraction) * fmpq(10) ** (power - len(fraction))
    return -magnitude if sign == "-" else magnitude


def read_rational(text: object) -> Rational:
    """Return a number of any length that this package wrote as "p" or "p/q"."""
    match = re.fullmatch("(-?[0-9]+)(?:/([1-9][0-9]*))?", text) if isinstance(text, str) else None
    if not match:
        raise ValueError(f"{quoted(text)} is not an exact number")
    return Rational.from_flint(fmpq(fmpz(match[1]), fmpz(match[2] or "1")))


def to_count(value: object, what: str, least: int = 0) -> int:
    """Return a user's whole number, which must be at least `least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{what} must be a whole number, not {quoted(value)}.")
    if int(value) < least:
        raise InputError(f"{what} must be at least {least}, not {quoted(int(value))}.")
    return int(value)
