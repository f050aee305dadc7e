"""Formulas as JSON data, for saved results and checkpoints."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq_mpoly, fmpz, fmpz_poly

from ..runtime.errors import quoted
from .domain import Domain
from .formula import Formula
from .rational_function import RationalFunction
from .symbolic import ring_of, to_names
from .symbolic_function import SymbolicFunction

_SIDES = "numerator", "denominator"
# No formula that can be computed comes near this degree, and a larger one would exhaust memory.
_HIGHEST_EXPONENT = 10**7


def formula_data(f: Formula) -> dict[str, Any]:
    """Return a formula as JSON data.

    With one symbol each side lists its coefficients from the constant up. With several it lists
    terms, each as its exponents and then its coefficient.
    """
    if isinstance(f, RationalFunction):
        sides: list[Any] = [[str(c) for c in side.coeffs()] or ["0"] for side in f.flint()]
    else:
        assert isinstance(f, SymbolicFunction)
        sides = [[[*map(int, e), str(c)] for e, c in side.terms()] for side in f.flint()]
    return {**names_data(f), **dict(zip(_SIDES, sides, strict=True))}


def names_data(f: Formula) -> dict[str, Any]:
    """Return a formula's `symbols` and `conditions`, unless they are r and none."""
    data = {} if f.symbols == ("r",) else {"symbols": list(f.symbols)}
    conditions = f._domain.data()
    return {**data, "conditions": conditions} if conditions else data


def read_formula(data: Mapping[str, Any], coprime: bool = False) -> Formula:
    """Invert `formula_data`. Unless the sides are known to be `coprime`, they are cancelled."""
    names = to_names(_list(data.get("symbols", ["r"])))
    domain = Domain.from_data(_list(data.get("conditions", [])), names)
    if len(names) == 1:
        top, bottom = (fmpz_poly(list(map(_integer, _list(data[side])))) for side in _SIDES)
        f = RationalFunction._of_coprime(top, bottom) if coprime else RationalFunction(top, bottom)
        return f.named(names[0], domain)
    above, below = (_polynomial(data[side], names) for side in _SIDES)
    if below.is_zero():
        raise ValueError("the denominator is zero")
    if coprime:
        return SymbolicFunction(above, below, names, domain)
    return SymbolicFunction.reduced(above, below, names, domain)


def _polynomial(terms: object, names: tuple[str, ...]) -> fmpq_mpoly:
    found = {}
    for *exponents, coefficient in _list(terms):
        in_range = all(type(k) is int and 0 <= k <= _HIGHEST_EXPONENT for k in exponents)
        if len(exponents) != len(names) or not in_range or tuple(exponents) in found:
            raise ValueError(f"{quoted(exponents)} are not the exponents of a new term")
        found[tuple(exponents)] = _integer(coefficient)
    return ring_of(names).from_dict(found)


def _list(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise TypeError(f"{quoted(value)} is not a list")
    return value


def _integer(text: object) -> fmpz:
    if not isinstance(text, str) or not (text.isascii() and text.removeprefix("-").isdigit()):
        raise ValueError(f"{quoted(text)} is not an integer")
    return fmpz(text)
