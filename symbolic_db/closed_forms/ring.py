"""Closed forms in N and r for one block of mutants on a ring, by summing the recurrence.

A block of j mutants grows at the rate up(j) and shrinks at the rate down(j). Each unknown obeys

    up(j) · (x[j + 1] − x[j]) + down(j) · (x[j − 1] − x[j]) + h(j) = 0,    0 < j < N,

where h is 0, ψ or 1. Sequences are polynomials in j and y = r^j, and the ring's size enters as N
and Y = r^N.
"""

import re
from dataclasses import dataclass
from typing import Any

from ..algebra.expression import parse
from ..algebra.rational import to_count
from ..algebra.rational_function import RationalFunction
from ..model.query import check_quantity
from ..process.families import ring
from ..process.process import Process
from ..process.rules import Rule
from ..runtime.errors import InputError

_MOST_MUTANTS = 50


@dataclass(frozen=True, repr=False)
class ClosedForm:
    """A formula in N and r, in SymPy's syntax, for every N ≥ `least`. At r = 1, take its limit."""

    formula: str
    least: int

    def sympy(self) -> Any:
        """Return a SymPy expression in `Symbol("N")` and `Symbol("r")`."""
        return parse(self.formula, "Nr").sympy()

    def latex(self) -> str:
        """Return the formula in LaTeX, for use in math mode."""
        return parse(self.formula, "Nr").latex()

    def __repr__(self) -> str:
        return self.formula

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


def closed_form(mutants: int = 2, quantity: str = "probability", rule: str = "dB") -> ClosedForm:
    """Return a quantity for one block of mutants on a ring of any size N, under dB or Bd.

    >>> closed_form(1, rule="Bd")
    r**(N - 1)*(r - 1)/(r**N - 1)
    """
    count = to_count(mutants, "The number of mutants", 1)
    if count > _MOST_MUTANTS:
        raise InputError(f"A closed form takes a block of at most {_MOST_MUTANTS} mutants.")
    check_quantity(quantity)
    block = _Block(Rule.parse(rule))
    zero = block.field.zero
    x = block.solve(block.field.one, 0) if quantity == "absorption-time" else block.solve(zero, 1)
    if quantity == "time":
        x = block.solve(x, 0) / x
    return ClosedForm(block.text(block.at(x, count)), max(3, count + 1))


class _Block:
    def __init__(self, rule: Rule) -> None:
        import sympy

        if rule.name not in ("dB", "Bd"):
            raise InputError(
                "There is a closed form for dB and Bd, but not for this rule. Give a size."
            )
        self.field, *letters = sympy.field("j, y, N, Y, r", sympy.QQ)
        self._j, self._y, self._n, self._big_y, self._r = letters
        # Times this clock, the rates are the same for all N and all but the end values of j.
        self._clock = self._n + (self._r - 1) * self._j * int(rule.name == "Bd")
        self._rates = {
            place: [self._evaluate(f.numerator) / self._evaluate(f.denominator) for f in rates]
            for place, rates in _block_rates(rule).items()
        }

    def _evaluate(self, coefficients: tuple[int, ...]) -> Any:
        return sum((int(c) * self._r**k for k, c in enumerate(coefficients)), self.field.zero)

    def _substitute(self, x: Any, j: Any, y: Any) -> Any:
        def image(polynomial: Any) -> Any:
            terms = polynomial.terms()
            parts = (
                self.field(self.field.ring({(0, 0, *e[2:]): c})) * j ** e[0] * y ** e[1]
                for e, c in terms
            )
            return sum(parts, self.field.zero)

        return image(x.numer) / image(x.denom)

    def _shift(self, x: Any, step: int) -> Any:
        return self._substitute(x, self._j + step, self._y * self._r**step)

    def at(self, x: Any, j: int) -> Any:
        """Return a sequence's value at j, or at N + j if j is negative."""
        if j < 0:
            return self._substitute(x, self._n + j, self._big_y * self._r**j)
        return self._substitute(x, self.field(j), self._r**j)

    def _sum(self, x: Any) -> Any:
        """Return s with s[j + 1] − s[j] = x[j], removing the highest term of x in turn."""
        total = self.field.zero
        while x:
            a, b = x.numer.LM[:2]
            lead = {(0, 0, *e[2:]): c for e, c in x.numer.terms() if e[:2] == (a, b)}
            term = self.field(self.field.ring(lead)) * self._j**a * self._y**b / self.field(x.denom)
            power = b - x.denom.LM[1]
            piece = term / (self._r**power - 1) if power else term * self._j / (a + 1)
            total, x = total + piece, x - (self._shift(piece, 1) - piece)
        return total

    def solve(self, h: Any, fixed: int) -> Any:
        """Return x[j] for 0 < j < N, where x[0] = 0 and x[N] = `fixed`."""
        h = h * self._clock
        (up, down), y = self._rates["inside"], self._y
        # With down/up = 1/r, the steps d[j] = x[j] − x[j − 1] obey
        # (y·d)[j + 1] − (y·d)[j] = −r·y·h/up.
        particular = self._shift(self._sum(self._sum(-self._r * y * h / up) / y), 1)

        def ends(x: Any, forcing: Any, last: int) -> list[Any]:
            (up_1, down_1), (up_n, down_n) = self._rates["first"], self._rates["last"]
            x1, x2, before_last, at_last = (self.at(x, j) for j in (1, 2, -2, -1))
            return [
                up_1 * (x2 - x1) - down_1 * x1 + self.at(forcing, 1),
                up_n * (last - at_last) + down_n * (before_last - at_last) + self.at(forcing, -1),
            ]

        zero = self.field.zero
        (a, c), (b, d), (e, f) = (
            ends(self.field.one, zero, 0),
            ends(1 / y, zero, 0),
            ends(particular, h, fixed),
        )
        x = particular + ((b * f - d * e) + (c * e - a * f) / y) / (a * d - b * c)
        inside = up * (self._shift(x, 1) - x) + down * (self._shift(x, -1) - x) + h
        if inside or any(ends(x, h, fixed)):
            raise ArithmeticError("the closed form does not satisfy the recurrence")
        return x

    def text(self, x: Any) -> str:
        """Return a value as a quotient of factors, each collected by powers of r^N."""
        import sympy

        _, _, n, big_y, r = self.field.symbols
        constant, parts = sympy.factor(x.as_expr()).as_coeff_mul()
        powers = dict(factor.as_base_exp() for factor in parts)
        if big_y in powers:  # r^N/r reads better as one power
            powers = {r: n * powers.pop(big_y) + powers.pop(r, 0), **powers}
        factors = []
        for base, power in powers.items():
            if constant < 0 and power == 1 and base.is_Add and base.has(big_y):
                constant, base = -constant, -base
            factors.append(sympy.collect(base, big_y, sympy.factor) ** power)
        product = sympy.Mul(*[constant] * (constant != 1), *factors, evaluate=False)
        return re.sub(r"Y\*\*(\d+)", r"r**(\1*N)", str(product)).replace("Y", "r**N")


def _block_rates(rule: Rule) -> dict[str, list[RationalFunction]]:
    """Return up and down, times the clock, for the first size of block, the last, and the rest."""
    found: dict[str, list[RationalFunction]] = {}
    for size in range(3, 9):
        process = Process(ring(size), rule)
        for j in range(1, size):
            clock = RationalFunction([size - j, j] if rule.name == "Bd" else [size])
            rates = [
                clock * sum(process.flip_chance(2**j - 1, v) for v in side)
                for side in (range(j, size), range(j))
            ]
            place = "first" if j == 1 else "last" if j == size - 1 else "inside"
            if found.setdefault(place, rates) != rates:
                raise ArithmeticError("the rates of a block depend on its size")
    return found
