"""Fits formulas in one or more sizes to exact values. A fit proves nothing."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpz_mat, nmod_mat

from ..algebra.atoms import Atoms
from ..algebra.rearranging import by_degree, collect, number, put, sides
from ..algebra.symbolic import Scalar, Symbolic, ring_of, symbols_of

# A value for each size.
Point = tuple[int, ...]
# The coefficients of a numerator (side 0) and a denominator (side 1), by side and by exponents.
Terms = dict[tuple[int, ...], fmpq]

LEAST_CONFIRMATIONS = 4
_HIGHEST_DEGREE = 20
# Lowest terms hide r^N − 1 as 1 + r + ... + r^(N − 1). A time hides up to (r − 1)^4, and a
# variance more.
_MOST_HIDDEN_FACTORS = 8
_COFACTORS_TRIED = 3
# The rank modulo this prime only picks rows, and spares an exact solve that cannot succeed.
_PRIME = 2**61 - 1


class Fit(NamedTuple):
    """A formula, and the points that determined it."""

    value: Scalar
    used: set[Point]


def highest_degree(points: Sequence[Point], spare: int = LEAST_CONFIRMATIONS) -> int:
    """Return the highest total degree of a fit that leaves so many points spare, or −1."""
    # On a grid, a polynomial of higher degree could vanish along every line.
    most = min(_HIGHEST_DEGREE, *(len(set(axis)) - 1 for axis in zip(*points, strict=True)))
    room = len(points) - spare
    degrees = range(most + 1)
    return max(
        (d for d in degrees if 2 * len(_monomials(len(points[0]), d)) <= room + 1), default=-1
    )


def fit_numbers(values: Mapping[Point, fmpq], names: Sequence[str], spare: int) -> Fit | None:
    """Return the rational function of least degree that takes all the values."""
    points, ring = list(values), ring_of(tuple(names))
    for degree in range(highest_degree(points, spare) + 1 if points else 0):
        monomials = _monomials(len(names), degree)
        rows = [
            [factor * prod(map(pow, point, e)) for factor in (x.q, -x.p) for e in monomials]
            for point, x in values.items()
        ]
        unknowns = 2 * len(monomials)
        echelon, rank = nmod_mat(fmpz_mat(rows).transpose(), _PRIME).rref()
        if rank == unknowns:
            continue
        pivots = [next(k for k in range(len(rows)) if echelon[i, k]) for i in range(rank)]
        chosen = range(unknowns - 1) if len(names) == 1 else pivots
        kernel, _ = fmpz_mat([rows[k] for k in chosen]).nullspace()
        top, bottom = (
            ring.from_dict({e: kernel[start + k, 0] for k, e in enumerate(monomials)})
            for start in (0, len(monomials))
        )
        if not bottom.is_zero():
            value = Symbolic.of(top, bottom)
            if all(value_at(value, Atoms(), names, point) == x for point, x in values.items()):
                return Fit(value, {points[k] for k in chosen})
    return None


def value_at(value: Scalar, atoms: Atoms, names: Sequence[str], point: Point) -> Scalar | None:
    """Return a formula at some sizes, or None at a pole."""
    sizes: dict[str, Scalar] = {name: fmpq(n) for name, n in zip(names, point, strict=True)}
    powers = {name: base ** int(number(put(n, sizes))) for name, (base, n) in atoms.powers.items()}
    try:
        return put(value, sizes | powers)
    except ZeroDivisionError:
        return None


def fit_formulas(values: Mapping[Point, Scalar], names: Sequence[str], atoms: Atoms) -> Fit | None:
    """Return a function of the sizes, the symbols and powers such as r^N that takes all the values.

    Such a formula has the same number of terms at all large sizes, once the factors that cancelled
    are put back. Each term's exponents are then linear in the sizes, and its coefficient rational.
    """
    symbols = sorted(symbols_of(*values.values()), key=lambda name: (name == "r", name))
    largest = values[max(values, key=lambda point: (sum(point), point))]
    cofactors = sorted(_cofactors(symbols), key=lambda c: len(_terms(largest, c, symbols)))
    for cofactor in cofactors[:_COFACTORS_TRIED]:
        tables = {point: _terms(x, cofactor, symbols) for point, x in values.items()}
        found = _fit_terms(tables, names, symbols, atoms)
        if found is None or len(values) - len(found.used) < LEAST_CONFIRMATIONS:
            continue
        if all(value_at(found.value, atoms, names, point) == x for point, x in values.items()):
            return found
    return None


def _cofactors(symbols: Sequence[str]) -> Iterator[Scalar]:
    r = Symbolic.named("r")
    for minus, plus in product(range(_MOST_HIDDEN_FACTORS + 1), range(3)):
        if "r" in symbols or not minus + plus:
            yield (r - 1) ** minus * (r + 1) ** plus


def _terms(value: Scalar, cofactor: Scalar, symbols: Sequence[str]) -> Terms:
    return {
        (side, *exponents): number(c)
        for side, polynomial in enumerate(sides(value))
        for exponents, c in collect(polynomial * cofactor, symbols).items()
    }


def _fit_terms(
    tables: Mapping[Point, Terms], names: Sequence[str], symbols: Sequence[str], atoms: Atoms
) -> Fit | None:
    if (found := _fit_exponents(tables, names)) is None:
        return None
    patterns, used = found
    # The coefficients can be read at the sizes where no two terms fall together.
    rows: dict[Point, list[fmpq]] = {}
    for point, table in sorted(tables.items(), key=lambda item: -sum(item[0])):
        sizes = dict(zip(names, map(fmpq, point), strict=True))
        keys = [tuple(number(put(x, sizes)) for x in pattern) for pattern in patterns]
        known = {tuple(map(fmpq, key)): c for key, c in table.items()}
        if len(set(keys)) == len(keys) and known.keys() <= set(keys) and keys[-1] in known:
            rows[point] = [known.get(key, fmpq()) / known[keys[-1]] for key in keys]
    scale: Scalar = fmpq(1)
    halves: list[Scalar] = [fmpq(), fmpq()]
    for k, (side, *exponents) in enumerate(patterns):
        column = {point: row[k] for point, row in rows.items()}
        # The coefficients share most of their denominators, so those found may lower the degree.
        fits = [fit for factor in {fmpq(1), scale} if (fit := _fit_times(column, names, factor))]
        if not fits:
            return None
        coefficient = min(fits, key=lambda fit: len(fit.used))
        term = coefficient.value
        for name, exponent in zip(symbols, exponents, strict=True):
            term *= atoms.power(Symbolic.named(name), exponent)
        halves[int(number(side))] += term
        scale, used = scale * sides(coefficient.value * scale)[1], used | coefficient.used
    return Fit(halves[0] / halves[1], used)


def _fit_times(values: Mapping[Point, fmpq], names: Sequence[str], factor: Scalar) -> Fit | None:
    """Fit some numbers by way of their products with a known polynomial."""
    products = {p: x * number(value_at(factor, Atoms(), names, p)) for p, x in values.items()}
    if (found := fit_numbers(products, names, spare=1)) is None:
        return None
    if len(names) > 1:
        return Fit(found.value / factor, found.used)
    needed = 1 + sum(max(by_degree(side, names[0]), default=0) for side in sides(found.value))
    return Fit(found.value / factor, set(list(values)[:needed]))


def _fit_exponents(
    tables: Mapping[Point, Terms], names: Sequence[str]
) -> tuple[list[list[Scalar]], set[Point]] | None:
    """Return each term's side and exponents as linear functions, from the largest sizes."""
    first, *others = sorted(tables, key=lambda p: (len(tables[p]), sum(p), p), reverse=True)
    chosen = [first]
    for point in others:
        # Terms keep their order only while the sizes keep theirs.
        is_alike = len(tables[point]) == len(tables[first]) and _order(point) == _order(first)
        if is_alike and fmpz_mat([[1, *p] for p in (*chosen, point)]).rank() > len(chosen):
            chosen.append(point)
    if len(chosen) <= len(names):
        return None
    letters, patterns = [fmpq(1), *map(Symbolic.named, names)], []
    design = fmpz_mat([[1, *point] for point in chosen])
    for keys in zip(*(sorted(tables[point]) for point in chosen), strict=True):
        slopes = design.solve(fmpz_mat(list(keys)))
        if any(slope.q != 1 for slope in slopes.entries()):
            return None
        patterns.append(
            [
                sum((slopes[i, k] * x for i, x in enumerate(letters)), fmpq())
                for k in range(len(keys[0]))
            ]
        )
    if any(symbols_of(side) for side, *_ in patterns):
        return None
    return patterns, set(chosen)


def _order(point: Point) -> list[int]:
    return sorted(range(len(point)), key=point.__getitem__)


def _monomials(count: int, degree: int) -> list[tuple[int, ...]]:
    return [e for e in product(range(degree + 1), repeat=count) if sum(e) <= degree]
