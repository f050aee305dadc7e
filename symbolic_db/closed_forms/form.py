"""The public `ClosedForm`. Everything is worked out from its text, so a loaded one is whole."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf
from numbers import Number
from typing import Any, NamedTuple

from flint import fmpq

from ..algebra.atoms import Atoms
from ..algebra.domain import is_infinity
from ..algebra.latex import latex_power
from ..algebra.rational import Rational, to_count, to_exact
from ..algebra.rounding import resting_on
from ..algebra.series import Series
from ..algebra.summed import EULER, Summed
from ..algebra.symbolic import Scalar, Symbolic, symbols_of
from ..algebra.symbolic_function import in_order, to_formula
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .expanding import Expander
from .limits import as_size_grows, at_neutrality


class Limits(NamedTuple):
    """The limits as a size grows, for r > 1, r = 1 and r < 1. One may be `math.inf`."""

    above: Any
    neutral: Any
    below: Any


@dataclass(frozen=True, repr=False)
class Expansion:
    """`scale` times `series`, when every size is at least `least`. The scale may be 1."""

    scale: Any
    series: Series
    least: int

    def sympy(self) -> Any:
        """Return the product as a SymPy expression, without the remainder."""
        return self.series.sympy() * (1 if self.scale == 1 else self.scale.sympy())

    def latex(self) -> str:
        """Return the expansion in LaTeX, for use in math mode."""
        series = " ".join(self.series.terms(_bracketed_latex, latex_power))
        return series if self.scale == 1 else rf"{self.scale.latex()} \left({series}\right)"

    def __repr__(self) -> str:
        terms = self.series.terms(_bracketed, lambda x, k: x if k == 1 else f"{x}**{k}", "*")
        text = " ".join(terms) if self.scale == 1 else f"{self.scale}*({' '.join(terms)})"
        return f"{text}, for sizes from {self.least}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$, for sizes from {self.least}"


@dataclass(frozen=True, repr=False)
class ClosedForm:
    """A formula in SymPy's syntax, for all sizes from `least`. At r = 1, take its limit.

    Its sizes are the capital letters among its `symbols`.
    """

    formula: str
    least: int
    symbols: tuple[str, ...] = ("N", "r")

    @property
    def sizes(self) -> tuple[str, ...]:
        """The names of the sizes."""
        return tuple(name for name in self.symbols if name.isupper())

    @property
    def growing_size(self) -> str:
        """The size that grows in a `limit` by default: N, or else the last."""
        return "N" if "N" in self.sizes else next(reversed(self.sizes), "N")

    @cached_property
    def _parsed(self) -> Summed:
        return Summed.read(self.formula, self.symbols)

    def __call__(self, /, *values: Any, **named: Any) -> Any:
        """Put in numbers, by name or in the order of `symbols`. At r = 1 it takes the limit.

        The result is an exact number, a rational function, or a closed form in what is left.
        """
        given = dict(zip(self.symbols, values, strict=False))
        is_known = named.keys() <= set(self.symbols) - given.keys()
        if not (given or named) or len(values) > len(self.symbols) or not is_known:
            raise InputError(f"Give one value for {' or '.join(self.symbols)}, and no more.")
        given |= named
        arrays = {name: x for name, x in given.items() if _is_array(x) and name not in self.sizes}
        if arrays and given.keys() >= set(self.sizes):
            return self(**{name: x for name, x in given.items() if name not in arrays})(**arrays)
        exact = {name: self._checked(name, x) for name, x in given.items()}
        result = self._with(exact)
        return result if isinstance(result, ClosedForm) else resting_on(result, *given.values())

    def neutral(self) -> Any:
        """Return the value at r = 1, as a formula in the sizes."""
        return self(r=1)

    def limit(self, r: object = None, size: str | None = None) -> Any:
        """Return the `Limits` as a size grows, by default N, or the one limit at a given r."""
        size = self.growing_size if size is None else size
        if size not in self.sizes:
            raise InputError(f"The formula has no size {quoted(size)}.")
        if r is None and "r" in self.symbols:
            above, below = (self._limit({}, size, is_fitter) for is_fitter in (True, False))
            return Limits(above, self.limit(1, size), below)
        return self._limit({} if r is None else {"r": self._checked("r", r)}, size, True)

    def expansion(self, order: int, at: object = inf) -> Expansion:
        """Return the expansion for large r, up to 1/r^order, or that for small r with `at=0`."""
        check_limit("order", count := to_count(order, "The order"), "The order is {}")
        if "r" not in self.symbols or not (is_infinity(at) or to_exact(at, "r") == 0):
            raise InputError(
                "A closed form expands in r at math.inf or 0. For another point give a size, as in "
                "form(N=10).taylor(2)."
            )
        atoms, is_large = Atoms(), is_infinity(at)
        found = Expander(atoms, is_large, count).expand(self._value(atoms, {}))
        coefficients = (self._result(c, atoms, {"r"}) for c in found.coefficients)
        series = Series.about(coefficients, None if is_large else fmpq(), "r", found.first)
        scale = ClosedForm(atoms.text(found.scale), self.least, self.symbols)
        return Expansion(1 if found.scale == 1 else scale, series, max(found.least, self.least))

    def sympy(self) -> Any:
        """Return a SymPy expression in plain symbols, such as `Symbol("N")` and `Symbol("r")`."""
        return self._parsed.sympy()

    def latex(self) -> str:
        """Return the formula in LaTeX, for use in math mode."""
        return self._parsed.latex()

    def _checked(self, name: str, value: object) -> fmpq:
        if name not in self.symbols:
            raise InputError(f"The formula has no {name}.")
        if name in self.sizes:
            return fmpq(to_count(value, f"The size {name} in this formula", self.least))
        number = to_exact(value, name)
        if name == "r" and number <= 0:
            raise InputError(f"The fitness r must be positive, not {quoted(value)}.")
        if name == "p" and not 0 <= number <= 1:
            raise InputError(f"The p of mix:p must lie between 0 and 1, not {quoted(value)}.")
        return number

    def _value(self, atoms: Atoms, values: Mapping[str, fmpq]) -> Scalar:
        if values.get("r") != 1:
            try:
                return self._parsed.value(atoms, values)
            except ZeroDivisionError:
                place = ", ".join(f"{name} = {x}" for name, x in values.items())
                raise InputError(f"The formula divides by zero at {place}.") from None
        neutral = atoms.text(at_neutrality(self._value(atoms, {}), atoms))
        rest = {name: x for name, x in values.items() if name != "r"}
        return ClosedForm(neutral, self.least, self.symbols)._value(atoms, rest)

    def _with(self, values: Mapping[str, fmpq]) -> Any:
        atoms = Atoms()
        return self._result(self._value(atoms, values), atoms, set(values))

    def _limit(self, values: Mapping[str, fmpq], size: str, is_fitter: bool) -> Any:
        atoms = Atoms()
        limit = as_size_grows(self._value(atoms, values), atoms, size, is_fitter)
        return limit if isinstance(limit, float) else self._result(limit, atoms, {size, *values})

    def _result(self, value: Scalar, atoms: Atoms, gone: set[str]) -> Any:
        """Return a number or a rational function, unless a power or a sum is left."""
        rest = tuple(name for name in self.symbols if name not in gone)
        if symbols_of(value) <= set(rest):
            return to_formula(value, in_order(rest))
        if not rest:
            return _with_euler(value, atoms)
        return ClosedForm(atoms.text(value), self.least, rest)

    def __repr__(self) -> str:
        return self.formula

    def _sympy_(self) -> Any:
        return self.sympy()

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


def _with_euler(value: Scalar, atoms: Atoms) -> Any:
    """Return a limit that is a number made of powers of e, as a SymPy number."""
    import sympy

    assert isinstance(value, Symbolic)
    powers = {
        sympy.Symbol(name): sympy.exp(sympy.Rational(str(exponent)))
        for name, (_, exponent) in atoms.powers_in(value).items()
    }
    return value.sympy().xreplace({sympy.Symbol(EULER): sympy.E, **powers})


def _is_array(value: object) -> bool:
    return hasattr(value, "__array__") and not isinstance(value, Number)


def _bracketed_latex(coefficient: Any) -> str:
    if isinstance(coefficient, int | Rational):
        return Rational(coefficient).latex()
    return rf"\left({coefficient.latex()}\right)"


def _bracketed(coefficient: object) -> str:
    text = str(coefficient).replace("^", "**")
    return text if text.isalnum() else f"({text})"
