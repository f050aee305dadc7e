"""Rational functions, of one variable or of several symbols."""

from collections.abc import Iterator
from itertools import zip_longest

from flint import fmpz_poly

from ...algebra.formula import Formula
from ...algebra.formula_data import formula_data, names_data
from ...algebra.rational import Rational
from ...algebra.rational_function import RationalFunction
from ...algebra.symbolic_function import SymbolicFunction
from ..decoding import read_function, sides_of
from ..kind import Kind, Record
from ..results import Data


class Formulas(Kind[Formula]):
    types = (Formula,)
    defines_functions = True
    may_be_summarised = True

    def encode(self, answer: Formula) -> Data:
        if not isinstance(answer, RationalFunction):
            return formula_data(answer)
        top, bottom = map(_coefficients, sides_of(answer))
        return {**names_data(answer), "numerator": top, "denominator": bottom}

    def decode(self, data: Data) -> Formula:
        return read_function(data)

    def format_for(self, answer: Formula) -> int:
        return 2 if names_data(answer) else 1

    def records(self, answer: Formula) -> Iterator[Record]:
        if isinstance(answer, SymbolicFunction):
            yield from _terms(answer)
            return
        assert isinstance(answer, RationalFunction)
        column = "power" if answer.variable == "r" else f"power of {answer.variable}"
        pairs = zip_longest(answer.numerator, answer.denominator, fillvalue=0)
        for power, (top, bottom) in enumerate(pairs):
            yield {column: power, "numerator": Rational(top), "denominator": Rational(bottom)}

    def frame_records(self, answer: Formula) -> Iterator[Record]:
        yield {"formula": answer}


def _coefficients(polynomial: fmpz_poly) -> Iterator[str]:
    return (str(polynomial[power]) for power in range(max(len(polynomial), 1)))


def _terms(f: SymbolicFunction) -> Iterator[Record]:
    columns, top, bottom = [f"power of {name}" for name in f.symbols], f.numerator, f.denominator
    for exponents in sorted(top.keys() | bottom.keys()):
        above, below = Rational(top.get(exponents, 0)), Rational(bottom.get(exponents, 0))
        powers = dict(zip(columns, exponents, strict=True))
        yield {**powers, "numerator": above, "denominator": below}


KIND = Formulas()
