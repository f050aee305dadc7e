"""Exact Taylor coefficients at a rational r from the chain: one sparse solve an order."""

from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ..process.chain import Chain
from ..runtime.limits import check_limit
from .equations import Unknown, clear_row, row_patterns
from .sparse_exact import SparseSolver
from .sparse_matrix import Integers, SparseMatrix, chain_equations, integers


class Vector(NamedTuple):
    """Rational entries over one denominator."""

    numerators: Integers
    denominator: int


class _Term(NamedTuple):
    """The coefficient of one power of (r − at) in A, in the rates into fixation, and in s."""

    matrix: SparseMatrix
    into_fixed: Integers
    scale: Integers


class ChainSeries:
    """The series of a chain's unknowns in powers of (r − at), extended as orders are asked for."""

    def __init__(self, chain: Chain, at: fmpq) -> None:
        self._chain = chain
        patterns, self._pattern_of = row_patterns(chain)
        self._rows: list[list[fmpz_poly]] = []
        shift = fmpq_poly([at, 1])
        for row in map(clear_row, patterns):
            polynomials = row.scale, *row.rates
            clear = at.q ** max(p.degree() for p in polynomials)
            if row.scale(at) < 0:
                clear = -clear
            self._rows.append([(p(shift) * clear).numer() for p in polynomials])
        self._degree = max(p.degree() for row in self._rows for p in row)
        self._terms = [self._term(0)]
        self._solver = SparseSolver(self._terms[0].matrix)
        self._series: dict[Unknown, list[Vector]] = {}

    def _term(self, power: int) -> _Term:
        rows = [[int(p[power]) for p in row] for row in self._rows]
        rates = integers([rate for k in self._pattern_of for rate in rows[k][1:]])
        scale = integers([rows[k][0] for k in self._pattern_of])
        return _Term(*chain_equations(self._chain, rates), scale)

    def coefficients(self, unknown: Unknown, order: int) -> list[Vector]:
        """Return the unknown's coefficients from order 0 to `order`."""
        while len(self._terms) <= min(order, self._degree):
            self._terms.append(self._term(len(self._terms)))
        if unknown.source:
            self.coefficients(unknown.source, order)
        series = self._series.setdefault(unknown, [])
        while len(series) <= order:
            right = self._right_side(unknown, len(series))
            numerators, denominator = self._solver.solve(right.numerators)
            series.append(Vector(numerators, denominator * right.denominator))
        return series[: order + 1]

    def _right_side(self, unknown: Unknown, order: int) -> Vector:
        """Return b_order − Σ A_k · x_(order − k), over k ≥ 1."""
        parts = [Vector(self._terms[0].scale * 0, 1)]
        for power, term in enumerate(self._terms[: order + 1]):
            if power:
                earlier = self._series[unknown][order - power]
                parts.append(Vector(-(term.matrix @ earlier.numerators), earlier.denominator))
            if unknown.source:
                source = self._series[unknown.source][order - power]
                parts.append(Vector(term.scale * source.numerators, source.denominator))
            elif power == order:
                parts.append(
                    Vector(term.into_fixed if unknown is Unknown.PROBABILITY else term.scale, 1)
                )
        common = fmpz(1)
        for part in parts:
            common = common.lcm(part.denominator)
        total: Integers = sum(
            part.numerators * integers([common // part.denominator]) for part in parts
        )
        return Vector(integers([int(entry) for entry in total]), int(common))


def check_series_memory(chain: Chain, at: fmpq, order: int, advice: str) -> None:
    """Refuse a series whose exact coefficients would not fit, judging by a sample of the rows."""
    sample = range(0, len(chain), len(chain) // 32 + 1)
    rows = [clear_row([chain.rates[kind] for _, kind in chain.steps(i)]) for i in sample]
    row_bits = sum(r.diagonal.height_bits() + r.scale.degree() * at.height_bits() for r in rows)
    bits = row_bits * len(chain) // len(rows)
    memory = len(chain) * bits * (12 + (order + 1) * (order + 2) // 2) >> 23
    check_limit("memory", memory, "The exact answer needs about {} MiB", advice)
