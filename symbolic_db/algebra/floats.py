"""Reads the floats of any library, and tells one that was typed from one that was computed."""

import re
import sys
from decimal import Decimal, getcontext
from math import log10
from typing import Any

from flint import fmpq

from ..runtime.limits import check_limit
from .decimals import round_decimal

# A double holds 15 digits. By chance, about one computed double in 10,000 has 12 or fewer.
_MOST_TYPED_DIGITS = 12
_DOUBLE_DIGITS = 15
_DOUBLE_BITS = 53
# Numbers such as 0.125 and 1.25, which even a half-precision float holds exactly.
_MOST_EXACT_DIGITS = 3
_DECIMAL = re.compile(r"[-+]?(?=\.?[0-9])[0-9]{0,40}\.[0-9]{0,40}(?:[eE][-+]?[0-9]{1,3})?")


def is_computed(value: object) -> bool:
    """Whether a float of Python, NumPy, mpmath, SymPy or `decimal` was plainly not typed.

    >>> is_computed(0.1), is_computed(0.1 + 0.2)
    (False, True)
    """
    if isinstance(value, float):
        return _digits(Decimal(float.__repr__(value))) > _MOST_TYPED_DIGITS
    if isinstance(value, Decimal):
        digits = _digits(value)
        if digits <= _MOST_TYPED_DIGITS or value == value.to_integral_value():
            return False
        # It is a double written out, or a result that fills the precision.
        return (
            Decimal(float(value)) == value or getcontext().prec - 1 <= digits <= getcontext().prec
        )
    if is_multiprecision(value):
        typed = _typed_decimal(value)
        return typed is None or round_decimal(typed, _MOST_TYPED_DIGITS) != typed
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.floating):
        shown = Decimal(str(value))
        if _digits(shown) <= _MOST_EXACT_DIGITS and (
            not shown.is_finite() or shown == float(value)
        ):
            return False
        bits = numpy.finfo(type(value)).nmant + 1
        return _digits(shown) > min(_typed_digits(bits), _MOST_TYPED_DIGITS)
    return False


def prints_a_float(text: str) -> bool:
    """Whether a decimal in a file is a computed double, as a program would write it out.

    >>> prints_a_float("0.3333333333333333"), prints_a_float("1.000000000000000056e-01")
    (True, True)
    >>> prints_a_float("0.333"), prints_a_float("0.33333333333333333333")
    (False, False)
    """
    if len(text) < _DOUBLE_DIGITS or not _DECIMAL.fullmatch(text.strip()):
        return False
    written = Decimal(text)
    digits = _digits(written)
    if digits < _DOUBLE_DIGITS - 1 or written == written.to_integral_value():
        return False
    return written in (Decimal(f"{float(text):.{digits - 1}e}"), Decimal(repr(float(text))))


def is_multiprecision(value: Any) -> bool:
    """Whether this is a finite float of mpmath, or of a library that shares its form."""
    if not hasattr(value, "_mpf_"):
        return False
    _, mantissa, exponent, _ = value._mpf_
    return bool(mantissa or not exponent)


def read_multiprecision(value: Any) -> fmpq:
    """Return the decimal that was typed, if there was one, and else every bit of the number."""
    typed = _typed_decimal(value)
    return binary_value(value) if typed is None else typed


def binary_value(value: Any) -> fmpq:
    """Return the exact value of an mpmath number, whatever the precision is now."""
    negative, mantissa, exponent, _ = value._mpf_
    check_limit("number_digits", abs(int(exponent)) // 4, "A number has over {} digits")
    magnitude = int(mantissa) * fmpq(2) ** int(exponent)
    return -magnitude if negative else magnitude


def _typed_decimal(value: Any) -> fmpq | None:
    """Return the short decimal that rounds to an mpmath number, if there is one."""
    from mpmath import libmp, mp

    # SymPy's floats know their precision. Those of mpmath show only the bits that they use.
    bits = max(int(value._mpf_[3]), getattr(value, "_prec", mp.prec))
    exact = binary_value(value)
    short = round_decimal(exact, _typed_digits(bits))
    rounded = mp.make_mpf(libmp.from_rational(int(short.p), int(short.q), bits, "n"))
    return short if binary_value(rounded) == exact else None


def _typed_digits(bits: int) -> int:
    """Return the most digits of a typed number: enough short of the precision to be no accident."""
    held = int((bits - 1) * log10(2))
    spare = _DOUBLE_DIGITS - _MOST_TYPED_DIGITS if bits >= _DOUBLE_BITS else 1
    return max(held - spare, 1)


def _digits(number: Decimal) -> int:
    return len("".join(map(str, number.as_tuple().digits)).strip("0"))
