"""Tells a float that was computed, and so rounded, from one that was typed."""

from numbers import Rational, Real

# A float with more significant digits than this was computed, not typed.
_MOST_TYPED_DIGITS = 12


def is_rounded(value: object) -> bool:
    """Whether a user's number is a binary float that was plainly computed."""
    if not isinstance(value, Real) or isinstance(value, Rational):
        return False
    return float(f"{float(value):.{_MOST_TYPED_DIGITS}g}") != float(value)
