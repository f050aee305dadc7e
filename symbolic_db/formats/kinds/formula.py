"""Rational functions of one variable."""

from collections.abc import Iterator
from itertools import zip_longest

from flint import fmpz_poly

from ...algebra.rational import Rational
from ...algebra.rational_function import RationalFunction
from ..decoding import read_function
from ..kind import Kind, Record
from ..results import Data


class Formulas(Kind[RationalFunction]):
    types = (RationalFunction,)
    defines_functions = True
    may_be_summarised = True

    def encode(self, answer: RationalFunction) -> Data:
        top, bottom = answer.flint()
        return {"numerator": _coefficients(top), "denominator": _coefficients(bottom)}

    def decode(self, data: Data) -> RationalFunction:
        return read_function(data)

    def records(self, answer: RationalFunction) -> Iterator[Record]:
        pairs = zip_longest(answer.numerator, answer.denominator, fillvalue=0)
        for power, (top, bottom) in enumerate(pairs):
            yield {"power": power, "numerator": Rational(top), "denominator": Rational(bottom)}

    def frame_records(self, answer: RationalFunction) -> Iterator[Record]:
        yield {"formula": answer}


def _coefficients(polynomial: fmpz_poly) -> Iterator[str]:
    return (str(polynomial[power]) for power in range(max(len(polynomial), 1)))


KIND = Formulas()
