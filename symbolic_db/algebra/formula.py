"""What formulas in one symbol and in several share: calling them, and expanding them."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from math import inf, isfinite, nan
from typing import Any

from flint import fmpq, fmpq_poly

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .domain import Domain, is_infinity
from .float_values import FloatQuotient
from .rational import Rational, to_count, to_exact
from .rounding import note_float, note_use, resting_on
from .series import Series
from .symbolic import Scalar, univariate

# A grid of values repeats each row's or column's, so the polynomials along them are kept.
_LINES_KEPT = 2048


class Formula(ABC):
    """An exact, immutable rational function in lowest terms. Its symbols are known by name."""

    __slots__ = ("_domain", "_rounded")
    _domain: Domain
    _rounded: bool

    @property
    @abstractmethod
    def symbols(self) -> tuple[str, ...]:
        """The names of the arguments, in order."""

    @abstractmethod
    def scalar(self) -> Scalar:
        """Return the bare function, as the package computes with it."""

    @abstractmethod
    def number(self) -> Rational | None:
        """Return the value if it is constant, and otherwise None."""

    @abstractmethod
    def sympy(self, *symbols: Any) -> Any:
        """Return a SymPy expression."""

    @abstractmethod
    def latex(self) -> str:
        """Return the function in LaTeX, for use in math mode."""

    @abstractmethod
    def _substitute(self, values: Mapping[str, fmpq]) -> Any:
        """Return the number, or the function of the other symbols."""

    @abstractmethod
    def _sides_along(self, others: Mapping[str, fmpq]) -> tuple[fmpq_poly, fmpq_poly]:
        """Return the numerator and the denominator in the first symbol, given all the others."""

    @abstractmethod
    def _expand(self, name: str, at: fmpq | None, order: int) -> Series:
        """Return the Laurent series up to an order. None is infinity."""

    @property
    def rounded(self) -> bool:
        """Whether it rests on a computed float, and so cannot decide a claim."""
        return self._rounded

    @property
    def conditions(self) -> tuple[str, ...]:
        """The inequalities under which the formula describes its process, besides r > 0."""
        strict = {c.value for c in self._domain.conditions if c.strict}
        needed = (c for c in self._domain.conditions if c.strict or c.value not in strict)
        return tuple(sorted(set(map(str, needed))))

    def __call__(self, /, *values: object, **named: object) -> Any:
        """Put in values, in the order of `symbols` or by name.

        Numbers give an exact number, or a function of the symbols that are left. NumPy arrays give
        an array of correctly rounded floats, and SymPy expressions give a SymPy expression.
        """
        given = self._by_name(values, named)
        numbers = {name: x for name, x in given.items() if not _is_array(x) and not _is_sympy(x)}
        result = self
        if numbers:
            exact = {name: to_exact(x, name) for name, x in numbers.items()}
            result = resting_on(self._substitute(exact), self, *numbers.values())
        if len(numbers) == len(given):
            return result
        rest = {name: x for name, x in given.items() if name not in numbers}
        if any(map(_is_array, rest.values())):
            return result._on_arrays(rest)
        return result._in_sympy(rest)

    def taylor(self, order: int, at: object = None, symbol: object = None) -> Series:
        """Return the coefficients of (x − at)⁰ to (x − at)^order, where x is the first symbol.

        `at` is by default 1, or 0 for delta. At `math.inf` the powers are those of 1/x.
        """
        name = self._name(symbol)
        if at is None:
            at = 0 if name == "delta" else 1
        series = self.expansion(order, at, name)
        if series.first < 0:
            raise InputError(
                f"The function has a pole at {name} = {series.at}. Its expansion() allows for that."
            )
        return series

    def expansion(self, order: int, at: object = inf, symbol: object = None) -> Series:
        """Return the series for large x, up to 1/x^order, or that for small x with `at=0`.

        It may begin with negative powers, and `at` may be any point or end of the domain.
        """
        name = self._name(symbol)
        check_limit("order", to_count(order, "The order"), "The order is {}")
        point = None if is_infinity(at) else to_exact(at, name)
        if point is not None:
            self._domain.closure().substitute({name: point})
        elif (high := self._domain.interval(name)[1]) is not None:
            raise InputError(
                f"The formula holds only for {name} < {high}, so not for large {name}."
            )
        return resting_on(self._expand(name, point, int(order)), self, at)

    def _name(self, symbol: object) -> str:
        """Return the name of one of the symbols, by default the first."""
        name = self.symbols[0] if symbol is None else str(symbol)
        if name not in self.symbols:
            known = ", ".join(self.symbols)
            raise InputError(f"This is a function of {known}, and has no symbol {quoted(name)}.")
        return name

    def _derivative_asked(self, order: object, symbol: object) -> tuple[str, int]:
        """Read the arguments of `diff`, which may come in either order."""
        if isinstance(order, str) or getattr(order, "is_Symbol", False):
            order, symbol = 1 if symbol is None else symbol, order
        count = to_count(order, "The order")
        check_limit("order", count, "The order is {}")
        return self._name(symbol), count

    def _by_name(self, values: Sequence[object], named: Mapping[str, object]) -> dict[str, Any]:
        pairs = list(zip(self.symbols, values, strict=False))
        if len(values) == 1 and isinstance(values[0], Mapping):
            pairs = list(values[0].items())
        pairs += named.items()
        given = {self._name(symbol): value for symbol, value in pairs}
        if not given or len(given) < len(pairs) or len(values) > len(self.symbols):
            raise InputError(f"Give one value for {' or '.join(self.symbols)}, and no more.")
        return given

    def _in_sympy(self, given: Mapping[str, Any]) -> Any:
        import sympy

        note_use(*given.values())
        return self.sympy().xreplace({sympy.Symbol(name): x for name, x in given.items()})

    def _on_arrays(self, given: Mapping[str, object]) -> Any:
        """Evaluate exactly at each element, and round once. A pole gives nan."""
        import numpy

        if missing := [name for name in self.symbols if not _is_array(given.get(name))]:
            raise InputError(f"With an array, give a number or an array for {missing[0]} too.")
        arrays = [numpy.asarray(given[name]) for name in self.symbols]
        if any(array.dtype.kind not in "iufO" for array in arrays):
            raise InputError("An array of values must hold real numbers.")
        try:
            arrays = list(numpy.broadcast_arrays(*arrays))
        except ValueError:
            shapes = " and ".join(str(array.shape) for array in arrays)
            raise InputError(f"Arrays of shapes {shapes} do not broadcast together.") from None
        note_float()
        line = lru_cache(_LINES_KEPT)(self._line)
        points = zip(*(array.ravel().tolist() for array in arrays), strict=True)
        values = [line(p[1:])(p[0]) if all(map(_is_finite, p)) else nan for p in points]
        return numpy.array(values, float).reshape(arrays[0].shape)

    def _line(self, elements: Sequence[object]) -> Callable[[object], float]:
        """Return the function of the first symbol in floats, given elements for the others."""
        first, *names = self.symbols
        others = dict(zip(names, map(_exact_element, elements), strict=True))
        domain, quotient = (
            self._domain.substitute(others),
            FloatQuotient(*self._sides_along(others)),
        )
        margins = [a * b for a, b in (univariate(c.value) for c in domain.conditions)]

        def at(element: object) -> float:
            x = _exact_element(element)
            if not all(margin(x) > 0 for margin in margins):
                domain.substitute({first: x})
            return quotient(x)

        return at

    def __float__(self) -> float:
        if (value := self.number()) is None:
            raise TypeError(
                f"This is a function of {', '.join(self.symbols)}: give it values first."
            )
        return float(value)

    def _sympy_(self) -> Any:
        return self.sympy()

    def _latex(self, printer: Any) -> str:
        """Serve `sympy.latex`."""
        return self.latex()


def _is_finite(element: object) -> bool:
    return not isinstance(element, float) or isfinite(element)


def _exact_element(element: object) -> fmpq:
    return fmpq(*element.as_integer_ratio()) if isinstance(element, float) else to_exact(element)


def _is_array(value: object) -> bool:
    numpy = sys.modules.get("numpy")
    return bool(numpy and hasattr(value, "__array__") and not isinstance(value, numpy.generic))


def _is_sympy(value: object) -> bool:
    """Whether a value is a SymPy expression other than a plain number."""
    sympy = sys.modules.get("sympy")
    return bool(sympy and isinstance(value, sympy.Expr) and not isinstance(value, sympy.Number))
