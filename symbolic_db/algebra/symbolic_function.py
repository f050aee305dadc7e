"""The public `SymbolicFunction`: a rational function of several symbols, kept in lowest terms."""

import numbers
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from math import gcd, lcm, prod
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .domain import Domain
from .formula import Formula
from .latex import LINE, Typesetter, aligned_rows
from .rational import Integer, Rational, to_exact
from .rational_function import RationalFunction
from .rounding import note_use, resting_on
from .series import Series, divide_terms
from .symbolic import Scalar, Symbolic, polynomial_terms, quotient_in, ring_of, univariate
from .symbolic_text import fraction_latex, fraction_pieces, tidy_product

# A polynomial: the integer coefficient for each tuple of exponents.
Terms = dict[tuple[int, ...], int]

# Past these numbers of terms, a summary stands for the function in a repr, and in Jupyter.
_MOST_SHOWN, _MOST_DRAWN = 150, 500
_UNRESTRICTED = Domain()


def to_formula(value: Scalar, names: Sequence[str], domain: Domain = _UNRESTRICTED) -> Any:
    """Return a value as users get it: a number, or a function of one symbol or of several.

    The `names` include all that occur in the value.
    """
    if len(names) > 1:
        return SymbolicFunction.of(value, names, domain)
    if not names:
        assert isinstance(value, fmpq)
        return Rational.from_flint(value)
    top, bottom = univariate(value)
    function = RationalFunction(top.numer() * bottom.denom(), bottom.numer() * top.denom())
    return function.named(names[0], domain)


def in_order(names: Iterable[str]) -> tuple[str, ...]:
    """Return names in the order of a formula's arguments: r or delta, and then alphabetically."""
    return tuple(sorted(set(names), key=lambda name: (name not in ("r", "delta"), name)))


def _binary(operation: Callable[[Scalar, Scalar], Scalar]) -> Callable[..., Any]:
    def method(self: "SymbolicFunction", other: object) -> Any:
        names, domain = self.symbols, self._domain
        if isinstance(other, Formula):
            value = other.scalar()
            if isinstance(value, Symbolic) or other._domain.conditions:
                names, domain = in_order(names + other.symbols), domain & other._domain
        elif isinstance(other, numbers.Real | fmpq | fmpz):
            value = to_exact(other)
        else:
            return NotImplemented
        return resting_on(to_formula(operation(self.scalar(), value), names, domain), self, other)

    return method


class SymbolicFunction(Formula):
    """An exact rational function of several symbols, in lowest terms over the integers.

    >>> f = RationalFunction([0, 1]) / RationalFunction([1, 2], variable="w")
    >>> f, f.symbols, f(r=2, w="1/3"), f(w=2), f.diff("w")
    (r/(2*w + 1), ('r', 'w'), 6/5, r/5, -2*r/(2*w + 1)^2)
    """

    __slots__ = ("_bottom", "_names", "_top")

    def __init__(
        self,
        top: fmpq_mpoly,
        bottom: fmpq_mpoly,
        names: tuple[str, ...],
        domain: Domain = _UNRESTRICTED,
        rounded: bool = False,
    ) -> None:
        """Take polynomials in `ring_of(names)`, with integer coefficients and no common factor."""
        negative = bottom.leading_coefficient() < 0
        self._top, self._bottom = (-top, -bottom) if negative else (top, bottom)
        self._names, self._domain, self._rounded = names, domain, rounded

    @classmethod
    def of(
        cls, value: Scalar, names: Sequence[str], domain: Domain = _UNRESTRICTED
    ) -> "SymbolicFunction":
        """Return a value as a function of some symbols, which include all that occur in it."""
        top, bottom = quotient_in(value, tuple(names))
        coefficients = top.coeffs() + bottom.coeffs()
        scale = fmpq(lcm(*(int(c.q) for c in coefficients)), gcd(*(int(c.p) for c in coefficients)))
        return cls(top * scale, bottom * scale, tuple(names), domain)

    @classmethod
    def reduced(
        cls, top: fmpq_mpoly, bottom: fmpq_mpoly, names: Sequence[str], domain: Domain
    ) -> "SymbolicFunction":
        """Return any quotient of polynomials in lowest terms."""
        return cls.of(Symbolic.of(top, bottom), names, domain)

    @classmethod
    def from_formula(cls, f: Formula) -> "SymbolicFunction":
        """Return any formula as one of this class."""
        return f if isinstance(f, cls) else resting_on(cls.of(f.scalar(), f.symbols, f._domain), f)

    def as_rounded(self) -> "SymbolicFunction":
        """Return the same function, marked as resting on a computed float."""
        return SymbolicFunction(self._top, self._bottom, self._names, self._domain, True)

    @property
    def symbols(self) -> tuple[str, ...]:
        """The names of the arguments. They are the model's, even if one of them has cancelled."""
        return self._names

    @property
    def domain(self) -> dict[str, tuple[Rational | None, Rational | None]]:
        """An open interval for each symbol. `conditions` also has those that tie several."""
        zero = RationalFunction([0])
        return {name: zero.named(name, self._domain).domain for name in self._names}

    @property
    def numerator(self) -> Terms:
        """The numerator's integer coefficients, by the exponents of the symbols."""
        return _terms(self._top)

    @property
    def denominator(self) -> Terms:
        """The denominator's integer coefficients, by the exponents of the symbols."""
        return _terms(self._bottom)

    @property
    def degrees(self) -> dict[str, tuple[int, int]]:
        """The degrees of the numerator (−1 if it is zero) and the denominator in each symbol."""
        sides = zip(self._names, self._top.degrees(), self._bottom.degrees(), strict=True)
        return {name: (int(above), int(below)) for name, above, below in sides}

    def flint(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Return copies of the numerator and denominator as FLINT polynomials."""
        return self._top * 1, self._bottom * 1

    def scalar(self) -> Scalar:
        """Return the bare function, as the package computes with it."""
        return Symbolic.of_coprime(self._top, self._bottom)

    def number(self) -> Rational | None:
        """Return the value if it is constant, and otherwise None."""
        if not (self._top.is_constant() and self._bottom.is_constant()):
            return None
        value: Rational = to_formula(self.scalar(), ())
        return resting_on(value, self)

    def _substitute(self, values: Mapping[str, fmpq]) -> Any:
        domain = self._domain.substitute(values)
        bits = sum(max(self.degrees[name]) * x.height_bits() for name, x in values.items())
        check_limit("memory", bits * len(self._bottom) >> 23, "This needs about {} MiB")
        given: dict[str | int, fmpq] = {self._names.index(name): x for name, x in values.items()}
        top, bottom = self._top.subs(given), self._bottom.subs(given)
        if bottom.is_zero():
            place = ", ".join(f"{name} = {x}" for name, x in values.items())
            raise InputError(f"The function has a pole at {place}.")
        rest = [name for name in self._names if name not in values]
        return to_formula(Symbolic.of(top, bottom), rest, domain)

    def _sides_along(self, others: Mapping[str, fmpq]) -> tuple[fmpq_poly, fmpq_poly]:
        given: dict[str | int, fmpq] = {self._names.index(name): x for name, x in others.items()}
        sides = (Symbolic.of_coprime(p.subs(given), p**0) for p in (self._top, self._bottom))
        top, bottom = (univariate(side)[0] for side in sides)
        return top, bottom

    def _expand(self, name: str, at: fmpq | None, order: int) -> Series:
        k, degree = self._names.index(name), max(self.degrees[name])
        above, below = (_coefficients(p, k, at, degree) for p in (self._top, self._bottom))
        pole, lowest = next((j, c) for j, c in enumerate(below) if c != 0)
        terms = pole + order + 1
        quotient = divide_terms(list(islice(above, terms)), [lowest, *islice(below, terms - 1)])
        rest = [other for other in self._names if other != name]
        domain = self._domain.near(name, at)
        return Series.about((to_formula(c, rest, domain) for c in quotient), at, name, -pole)

    def diff(self, symbol: object = None, order: object = None) -> "SymbolicFunction":
        """Return a derivative, as in diff("w") or diff("w", 2), by default in the first symbol."""
        if symbol is None:
            symbol, order = 1 if order is None else order, None
        name, times = self._derivative_asked(symbol, order)
        result, k = self, self._names.index(name)
        for _ in range(times):
            top, bottom = result._top, result._bottom
            slope = top.derivative(k) * bottom - top * bottom.derivative(k)
            result = self.reduced(slope, bottom * bottom, self._names, self._domain)
        return resting_on(result, self)

    def factors(self) -> tuple[Rational, list[tuple["SymbolicFunction", int]]]:
        """Return a constant and irreducible factors with their powers, negative below the line."""
        ring, constants, powers = ring_of(self._names), [], []
        for side, sign in ((self._top, 1), (self._bottom, -1)):
            constant, shifts, factors = tidy_product(side, whole=True)
            constants.append(constant)
            for factor, power in [*zip(ring.gens(), shifts, strict=True), *factors]:
                if power:
                    f = SymbolicFunction(factor, ring.constant(1), self._names, self._domain)
                    powers.append((resting_on(f, self), sign * power))
        return resting_on(Rational(*constants), self), powers

    def signs(self, *ends: object, **named: object) -> Any:
        """Refuse, as signs and maxima belong to a function of one symbol."""
        example = ", ".join(f"{name}=1/2" for name in self._names[1:]).replace("1/2", '"1/2"')
        raise InputError(
            f"This is a function of {', '.join(self._names)}. Give numbers for all but one first, "
            f"as in f({example}), or compare it by check."
        )

    maximum = signs

    def sympy(self, *symbols: Any) -> Any:
        """Return a SymPy expression. Its symbols are plain, unless one of that name is given."""
        import sympy

        note_use(self)
        given = {self._name(symbol): sympy.sympify(symbol, strict=True) for symbol in symbols}
        gens = [given.get(name, sympy.Symbol(name)) for name in self._names]
        top, bottom = (
            sympy.Poly.from_dict({e: int(c) for e, c in side.items()}, *gens, domain="ZZ").as_expr()
            for side in (self.numerator, self.denominator)
        )
        return top / bottom

    def latex(self) -> str:
        """Return the function in LaTeX, for use in math mode. Long sums are named and set below."""
        typesetter = Typesetter()
        head = fraction_latex(self._top, self._bottom, self._names, typesetter, LINE)
        if not (definitions := typesetter.definitions()):
            return head
        rows = aligned_rows([("", [head + r", \quad \text{where}"]), *definitions])
        return "\\begin{aligned}[t]\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def summary(self, most: int = _MOST_SHOWN) -> str | None:
        """Describe a function that is too long to read, or return None if it is not."""
        if len(self._top) + len(self._bottom) <= most:
            return None
        degrees = " and ".join(f"{max(pair):,} in {name}" for name, pair in self.degrees.items())
        return f"degree {degrees}, with {len(self._top):,} terms over {len(self._bottom):,}"

    def __str__(self) -> str:
        return "".join(fraction_pieces(self._top, self._bottom, self._names))

    def __repr__(self) -> str:
        size = self.summary()
        return f"<SymbolicFunction of {size}; print it to see it whole>" if size else str(self)

    def _repr_latex_(self) -> str | None:
        if self.summary(_MOST_DRAWN):
            return None
        return rf"$\displaystyle {self.latex()}$".replace("[t]", "")  # KaTeX has no [t]

    def __reduce__(self) -> tuple[object, ...]:
        sides = [
            {e: fmpz(c) for e, c in side.items()} for side in (self.numerator, self.denominator)
        ]
        return _unpickle, (*sides, self._names, self._domain, self._rounded)

    def __eq__(self, other: object) -> bool:
        note_use(self, other)
        if isinstance(other, SymbolicFunction) and other._names == self._names:
            return bool(self._top == other._top and self._bottom == other._bottom)
        if isinstance(other, Formula):
            return bool(self.scalar() == other.scalar())
        if isinstance(other, numbers.Rational | fmpq | fmpz):
            return bool(self.scalar() == to_exact(other))
        return NotImplemented

    def __hash__(self) -> int:
        value = self.scalar()
        names = value.names if isinstance(value, Symbolic) else ()
        return hash(value if len(names) > 1 else to_formula(value, names))

    def __bool__(self) -> bool:
        note_use(self)
        return not self._top.is_zero()

    def __neg__(self) -> "SymbolicFunction":
        return SymbolicFunction(-self._top, self._bottom, self._names, self._domain, self._rounded)

    def __pow__(self, exponent: int) -> "SymbolicFunction":
        if not isinstance(exponent, numbers.Integral):
            raise InputError(f"The exponent must be a whole number, not {quoted(exponent)}.")
        if exponent < 0 and not self:
            raise ZeroDivisionError("division by the zero function")
        power = abs(int(exponent))
        terms = prod(max(pair) * power + 1 for pair in self.degrees.values())
        check_limit("memory", terms * (power + 64) >> 20, "This needs about {} MiB")
        sides = self._top**power, self._bottom**power
        top, bottom = sides if exponent >= 0 else sides[::-1]
        return SymbolicFunction(top, bottom, self._names, self._domain, self._rounded)

    __add__ = __radd__ = _binary(operator.add)
    __mul__ = __rmul__ = _binary(operator.mul)
    __sub__ = _binary(operator.sub)
    __rsub__ = _binary(lambda f, g: g - f)
    __truediv__ = _binary(operator.truediv)
    __rtruediv__ = _binary(lambda f, g: g / f)


def _terms(polynomial: fmpq_mpoly) -> Terms:
    return {tuple(map(int, e)): Integer(c.p) for e, c in polynomial.terms()}


def _coefficients(polynomial: fmpq_mpoly, k: int, at: fmpq | None, degree: int) -> Iterator[Scalar]:
    """Return the coefficients in powers of symbol k less `at`; at infinity, from `degree` down."""
    ring = polynomial.context()
    if at is None:
        flipped = {(*e[:k], degree - e[k], *e[k + 1 :]): c for e, c in polynomial.terms()}
        polynomial, at = ring.from_dict(flipped), fmpq(0)
    return polynomial_terms(polynomial, k, at)


def _unpickle(top: Any, bottom: Any, names: tuple[str, ...], *rest: Any) -> SymbolicFunction:
    ring = ring_of(names)
    return SymbolicFunction(ring.from_dict(top), ring.from_dict(bottom), names, *rest)
