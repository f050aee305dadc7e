"""A system over the integer polynomials, and bounds that Cramer's rule puts on its solution.

Let Δ = det A. A stage has the power e if Δ^e · x is a vector of polynomials: 1 for a stage with no
links, and otherwise one more than the stages that it draws on.

Degrees: an entry of adj(A) in column j leaves out row j, so it has at most the sum of the other
rows' degrees. Heights: a coefficient is at most the polynomial's greatest size where every symbol
has modulus 1. There Hadamard's inequality gives |Δ| ≤ H = Π ‖row‖, and H/‖row j‖ as a bound on
column j of adj(A).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gcd, isqrt, lcm, prod

from flint import fmpq, fmpq_mpoly, fmpz

from ...algebra.symbolic import Scalar, Symbolic, over_one_denominator, ring_of
from .system import System

# The entries that are not zero, each as its place in `Cleared.polynomials`.
IndexRow = dict[int, int]
Terms = tuple[tuple[tuple[int, ...], int], ...]


@dataclass(frozen=True)
class Cleared:
    """A `System` of integer polynomials, as plain data that a worker can be sent.

    Its outputs are those of the system times a common divisor and their own `units`.
    """

    polynomials: list[Terms]
    matrix: list[IndexRow]
    links: list[list[IndexRow]]
    stages: list[tuple[IndexRow, dict[int, int]]]  # the right side, and a link by earlier stage
    outputs: list[tuple[int, dict[int, int]]]
    units: list[int]
    symbols: int

    @cached_property
    def powers(self) -> list[int]:
        """The power of each stage."""
        powers: list[int] = []
        for _, links in self.stages:
            powers.append(1 + max((powers[earlier] for earlier in links), default=0))
        return powers


def clear(system: System) -> tuple[Cleared, fmpq_mpoly]:
    """Scale each equation to integer polynomials. Also return what all unknowns were scaled by."""
    names, ring = system.names, ring_of(system.names)
    places: dict[Terms, int] = {}

    def place(polynomial: fmpq_mpoly) -> int:
        terms = tuple((tuple(map(int, e)), int(c.p)) for e, c in polynomial.terms())
        return places.setdefault(terms, len(places))

    matrices: list[list[IndexRow]] = [[] for _ in range(1 + len(system.links))]
    rights: dict[tuple[int, int], Scalar] = {}
    for i, rows in enumerate(zip(system.matrix, *system.links, strict=True)):
        entries = [entry for row in rows for entry in row.values()]
        tops, bottom = over_one_denominator(entries, names)
        common = ring.constant(0)
        for top in tops:
            common = common if common.is_one() else common.gcd(top)
        common *= _content(top / common for top in tops)
        cleared = (place(top / common) for top in tops)
        for matrix, row in zip(matrices, rows, strict=True):
            matrix.append({j: next(cleared) for j in row})
        for s, stage in enumerate(system.stages):
            if i in stage.right:
                rights[s, i] = stage.right[i] * Symbolic.of(bottom, common)
    tops, divisor = over_one_denominator(list(rights.values()), names)
    unit = _content([*tops, divisor]).q
    link_at = {id(link): k for k, link in enumerate(system.links)}
    stages: list[tuple[IndexRow, dict[int, int]]] = [
        ({}, {earlier: link_at[id(link)] for earlier, link in stage.links.items()})
        for stage in system.stages
    ]
    for (s, i), top in zip(rights, tops, strict=True):
        stages[s][0][i] = place(top * unit)
    units = [lcm(*(int(w.q) for w in weights.values())) for _, weights in system.outputs]
    outputs = [
        (stage, {i: int(w * own) for i, w in weights.items()})
        for (stage, weights), own in zip(system.outputs, units, strict=True)
    ]
    found = Cleared(list(places), matrices[0], matrices[1:], stages, outputs, units, len(names))
    return found, divisor * unit


def _content(polynomials: Iterable[fmpq_mpoly]) -> fmpq:
    """Return the number that divides some polynomials to leave coprime integer coefficients."""
    coefficients = [c for polynomial in polynomials for c in polynomial.coeffs()]
    return fmpq(gcd(*(int(c.p) for c in coefficients)), lcm(*(int(c.q) for c in coefficients)))


def degree_bounds(system: Cleared) -> list[int]:
    """Bound the degree, in each symbol, of Δ and of each output times its power of Δ."""
    return [_degree_bound(system, k) for k in range(system.symbols)]


def _degree_bound(system: Cleared, symbol: int) -> int:
    own = [max((e[symbol] for e, _ in terms), default=0) for terms in system.polynomials]
    rows = [max(own[p] for p in row.values()) for row in system.matrix]
    determinant = sum(rows)

    def excess(entries: Iterable[tuple[int, int]]) -> int:
        return max((own[p] - rows[i] for i, p in entries), default=0)

    links = [
        excess((i, p) for i, row in enumerate(link) for p in row.values()) for link in system.links
    ]
    above: list[int] = []  # by how much each stage may exceed its power of the determinant
    for right, used in system.stages:
        above.append(max([excess(right.items()), *(above[t] + links[k] for t, k in used.items())]))
    tops = (system.powers[stage] * determinant + above[stage] for stage, _ in system.outputs)
    return max(determinant, *tops)


def height_bound(system: Cleared) -> int:
    """Bound the coefficients of Δ, and of each output times its power of Δ."""
    sizes = [sum(abs(c) for _, c in terms) for terms in system.polynomials]
    squares = [sum(sizes[p] ** 2 for p in row.values()) for row in system.matrix]
    hadamard, norms = isqrt(prod(squares)) + 1, list(map(isqrt, squares))

    def gain(entries: Iterable[tuple[int, int]]) -> int:
        return sum(sizes[p] // norms[i] + 1 for i, p in entries)

    links = [
        gain((i, p) for i, row in enumerate(link) for p in row.values()) for link in system.links
    ]
    factors: list[int] = []  # over each stage's power of Hadamard's bound
    for right, used in system.stages:
        factors.append(gain(right.items()) + sum(factors[t] * links[k] for t, k in used.items()))
    tops = (
        hadamard ** system.powers[stage] * factors[stage] * sum(map(abs, weights.values()))
        for stage, weights in system.outputs
    )
    return max(hadamard, *tops)


def is_proved(coefficients: Sequence[fmpz], height: int, modulus: int | fmpz) -> bool:
    """Whether integers with the right residues must be the true ones, whose bound is `height`."""
    return modulus > 2 * height and all(-height <= c <= height for c in coefficients)
