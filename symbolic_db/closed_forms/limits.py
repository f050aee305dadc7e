"""A formula in sizes at r = 1, and as a size grows."""

from math import inf

from flint import fmpq

from ..algebra.atoms import Atoms
from ..algebra.rearranging import by_degree, collect, put, sides
from ..algebra.summed import EULER
from ..algebra.symbolic import Scalar, Symbolic, symbols_of
from ..runtime.errors import InputError
from .laurent import SMALL, T, Terms, laurent, times, unit_power

# How many terms to try at r = 1. A time on a ring is 0/0 there to the fourth order or so.
_TERMS_TRIED = 1, 3, 6, 12


def at_neutrality(value: Scalar, atoms: Atoms) -> Scalar:
    """Return the limit at r = 1. Every term of a sum has one, being a mean number of steps."""
    total: Scalar = fmpq()
    for factor, summed in atoms.parts(value):
        if summed is None:
            total += _at_one(factor, atoms)
        else:
            total += atoms.sum(_at_one(factor * summed.term, atoms), summed.low, summed.high)
    return total


def _at_one(value: Scalar, atoms: Atoms) -> Scalar:
    for count in _TERMS_TRIED:
        top, bottom = (_near_one(side, atoms, count) for side in sides(value))
        for above, below in zip(top, bottom, strict=True):
            if below:
                return above / below
            if above:
                raise InputError("The formula has a pole at r = 1.")
    raise InputError("The formula's limit at r = 1 was not found. Give a size.")


def _near_one(polynomial: Scalar, atoms: Atoms, count: int) -> Terms:
    powers, total = atoms.powers_in(polynomial), list[Scalar]([fmpq()] * count)
    for exponents, coefficient in collect(polynomial, list(powers)).items():
        known = by_degree(put(coefficient, {"r": 1 + T}), SMALL)
        terms = [known.get(k, fmpq()) for k in range(count)]
        for (base, exponent), multiple in zip(powers.values(), exponents, strict=True):
            series = laurent(put(base, {"r": 1 + T}), count)[1]
            lead = atoms.power(series[0], exponent * multiple)
            terms = [lead * c for c in times(terms, unit_power(series, exponent * multiple))]
        total = [a + b for a, b in zip(total, terms, strict=True)]
    return total


def as_size_grows(value: Scalar, atoms: Atoms, size: str, is_fitter: bool) -> Scalar | float:
    """Return the limit of a positive quantity for r > 1, or for r < 1, if r is free."""
    parts = list(atoms.parts(value))
    if all(summed is None for _, summed in parts):
        return _limit(value, atoms, size, is_fitter)
    # No term of a time is negative, so one that grows without bound settles it.
    for factor, summed in parts:
        ends = [] if summed is None else [atoms.at(summed.term, end) for end in summed[1:]]
        if any(_limit(factor * term, atoms, size, is_fitter) == inf for term in ends or [fmpq(1)]):
            return inf
    raise _no_limit(size)


def _limit(value: Scalar, atoms: Atoms, size: str, is_fitter: bool) -> Scalar | float:
    if not value:
        return value
    settled, growing = {}, {}
    for name, (base, exponent) in atoms.powers_in(value).items():
        order, (lead, slope) = laurent(put(base, {size: 1 / T}), 2)
        if order:
            raise _no_limit(size)
        if size not in symbols_of(exponent):
            settled[name] = atoms.power(lead, exponent)
        elif lead == 1:
            settled[name] = atoms.whole_power(Symbolic.named(EULER), slope) if slope else fmpq(1)
        else:
            growing[name] = _sign(lead - 1, is_fitter, size)
    if len(growing) > 1:
        raise _no_limit(size)
    top, bottom = sides(value)
    for name, sign in growing.items():
        (above, top), (below, bottom) = (
            max((sign * k, c) for k, c in by_degree(side, name).items()) for side in (top, bottom)
        )
        if above != below:
            return inf if above > below else fmpq()
    (above, top), (below, bottom) = (max(by_degree(side, size).items()) for side in (top, bottom))
    top, bottom = put(top, settled), put(bottom, settled)
    if not bottom or (not top and above > below):
        raise _no_limit(size)
    if above != below:
        return inf if above > below else fmpq()
    return top / bottom


def _sign(value: Scalar, is_fitter: bool, size: str) -> int:
    """Return the sign on all of r > 1, or of r < 1, when the coefficients show it."""
    moved = put(value, {"r": 1 + T if is_fitter else 1 / (1 + T)})
    if not isinstance(moved, Symbolic):
        return 1 if moved > 0 else -1
    signs = {a * b > 0 for a in moved.top.coeffs() for b in moved.bottom.coeffs()}
    if len(signs) > 1:
        raise _no_limit(size)
    return 1 if signs.pop() else -1


def _no_limit(size: str) -> InputError:
    return InputError(f"The limit as {size} grows was not found. Evaluate at a large {size}.")
