"""Python's format specifications, such as ".4f", for exact numbers of any size."""

import re

from flint import fmpq, fmpz

from ..runtime.errors import InputError, quoted
from .decimals import leading_place

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ])?(?P<z>z)?(?P<point>#)?(?P<zero>0)?"
    r"(?P<width>[0-9]+)?(?P<group>[,_])?(?:\.(?P<precision>[0-9]+))?(?P<kind>[eEfFgG%])?",
    re.DOTALL,
)
_USUAL_PRECISION = 6
_LEAST_PLAIN_PLACE = -4  # as for floats, "g" writes 0.0001 and then 1e-05


def is_decimal_format(spec: str) -> bool:
    """Whether a specification asks for digits, and not only for a width."""
    match = _SPEC.fullmatch(spec)
    return bool(match and (match["kind"] or match["precision"]))


def format_exact(number: fmpq, spec: str) -> str:
    """Format a number as a float would be, but rounded once, and with no limit on its size.

    >>> format_exact(fmpq(2, 3), ".4f"), format_exact(fmpq(2, 3), ">5")
    ('0.6667', '  2/3')
    >>> format_exact(fmpq(3) ** -5000, ".2e")
    '2.48e-2386'
    """
    match = _SPEC.fullmatch(spec)
    if not match:
        raise InputError(f"{quoted(spec)} is not a format for an exact number. Try .4f or .4e.")
    if is_decimal_format(spec):
        precision = int(match["precision"] or _USUAL_PRECISION)
        text = _unsigned(abs(number), match["kind"] or "g", precision, bool(match["point"]))
    else:
        text = str(abs(number))
    if separator := match["group"]:
        text = re.sub("(?:^|(?<=/))[0-9]+", lambda whole: _grouped(whole[0], separator), text)
    if number < 0 and not (match["z"] and not re.search("[1-9]", text)):
        sign = "-"
    else:
        sign = (match["sign"] or "").strip("-")
    fill = match["fill"] or match["zero"] or " "
    align = match["align"] or ("=" if match["zero"] else ">")
    width = int(match["width"] or 0)
    if align == "=":
        return sign + text.rjust(width - len(sign), fill)
    return format(sign + text, f"{fill}{align}{width or ''}")


def _unsigned(number: fmpq, kind: str, precision: int, keep_zeros: bool) -> str:
    if kind == "%":
        return _fixed(100 * number, precision) + "%"
    if kind in "fF":
        return _fixed(number, precision)
    general = kind in "gG"
    places = max(precision - 1, 0) if general else precision
    place = leading_place(number)
    if _nearest(number * fmpq(10) ** (places - place)) == fmpz(10) ** (places + 1):
        place += 1  # it rounds up to a power of ten
    if general and _LEAST_PLAIN_PLACE <= place <= places:
        text, exponent = _fixed(number, places - place), ""
    else:
        letter = "E" if kind.isupper() else "e"
        text, exponent = _fixed(number / fmpq(10) ** place, places), f"{letter}{place:+03d}"
    if general and not keep_zeros and "." in text:
        text = text.rstrip("0").removesuffix(".")
    return text + exponent


def _fixed(number: fmpq, places: int) -> str:
    digits = str(_nearest(number * fmpz(10) ** places)).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}" if places else digits


def _nearest(number: fmpq) -> fmpz:
    """Return the nearest whole number, and of two the even one."""
    raised = number + fmpq(1, 2)
    whole = raised.floor()
    return whole - whole % 2 if raised.q == 1 else whole


def _grouped(digits: str, separator: str) -> str:
    ends = range(len(digits), 0, -3)
    return separator.join(digits[max(end - 3, 0) : end] for end in reversed(ends))
