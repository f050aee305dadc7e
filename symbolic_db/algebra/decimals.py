"""Exact numbers of any size as decimal text."""

from flint import fmpq, fmpz


def leading_place(number: fmpq) -> int:
    """Return the place of the leading decimal digit, or 0 for zero."""
    if number == 0:
        return 0
    place = int((number.p.bit_length() - number.q.bit_length()) * 0.30102999566398) - 2
    while fmpq(10) ** (place + 1) <= abs(number):
        place += 1
    return place


def round_decimal(number: fmpq, digits: int) -> fmpq:
    """Return the nearest number with so many significant digits."""
    unit = fmpq(10) ** (leading_place(number) - digits + 1)
    return (number / unit + fmpq(1, 2)).floor() * unit


def decimal_text(number: fmpq, digits: int) -> str:
    """Return the first significant digits of a number, with an exponent where it needs one."""
    if number == 0:
        return "0"
    place = leading_place(number)
    text = str(fmpz((abs(number) / fmpq(10) ** (place - digits + 1)).floor()))
    sign = "-" if number < 0 else ""
    if -5 < place < 0:
        return f"{sign}0.{'0' * (-place - 1)}{text}"
    if 0 <= place < digits - 1:
        return f"{sign}{text[: place + 1]}.{text[place + 1 :]}"
    if place == digits - 1:
        return sign + text
    mantissa = f"{text[0]}.{text[1:]}" if digits > 1 else text
    return f"{sign}{mantissa}e{place}"
