"""The result of `cdf`."""

from ..algebra.enclosure import Enclosure
from ..algebra.rational import Rational


class Distribution(list[Rational | Enclosure]):
    """A list of P(T ≤ t), for t = 0, 1, 2, ..."""
