"""A chain's equations as a recurrence for the terms of the solution's series in u = x − origin.

Here x is the variable: the fitness r, or the strength of selection in a game.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from math import isqrt, log2

from flint import fmpz_mat

from ...process.chain import Chain
from ...process.connectivity import strong_components
from ...process.rates import Rate
from ...runtime.errors import InputError
from ..equations import row_patterns
from .factors import Pivot, factorise
from .row_equations import (
    Equation,
    Shifted,
    over_coprime_denominators,
    row_size,
    shift,
    to_equation,
)

# Up to this size a dense inverse has no more entries than two sparse factors.
_LARGEST_INVERTED = 8


@dataclass(frozen=True)
class Pencil:
    """The equations, an order in which to solve them, and bounds for the proof.

    `blocks` are the strongly connected parts of the equations at u = 0; each needs only earlier
    ones. `mirror` gives each state's image when the types are swapped, if that is to be used.

    Clear each row of denominators. A row then has at most `row_degree` as its degree in u, and
    Δ = det A at most `degree`. By the matrix-tree theorem, Δ and the numerator of a probability are
    sums of products of one rate from each row. So the sizes of their coefficients sum to at most
    2^`bits`, and none is negative if the rates have none, which `positive` says. A solve with the
    last unknown on its right multiplies that bound by at most 2^(`bits` + `time_bits`).
    """

    origin: int
    targets: list[list[int]]
    equations: list[Equation]
    blocks: list[list[int]]
    degree: int
    row_degree: int
    excess: int  # the most by which the degree of a rate's numerator passes its denominator's
    bits: int
    time_bits: int
    positive: bool
    neutral: bool  # every step is possible at x = 0, as in a game, so the blocks are large
    mirror: list[int] | None

    @property
    def work(self) -> int:
        """An estimate of the multiplications that the probability costs."""
        entries = sum(len(e.now) + 4 * sum(map(len, e.auxiliaries)) + 4 for e in self.equations)
        # A neutral chain's blocks have sparse factors. Other blocks are inverted.
        cost = 1 if self.neutral else 4
        entries += sum(cost * len(block) ** 2 for block in self.blocks if len(block) > 1)
        return entries * self.degree * self.bits // 10

    @cached_property
    def factors(self) -> dict[int, list[Pivot]]:
        """The factors of a neutral chain's large blocks, by each block's first state."""
        large = [b for b in self.blocks if self.neutral and len(b) > _LARGEST_INVERTED]
        return {b[0]: factorise(_block_matrix(b, self.targets, self.equations)) for b in large}

    @property
    def memory(self) -> int:
        """An estimate of the bytes that the blocks' inverses or factors take."""
        size = sum(len(block) ** 3 for block in self.blocks) * self.bits // len(self.equations)
        return size // 32 if self.neutral else size


def build_pencil(chain: Chain, mirror: list[int] | None = None) -> Pencil:
    """Expand at the first of 0, 1, 2, … where the rates are finite and the matrix is nonsingular.

    At r = 0 mutants hardly spread, so the matrix is triangular or nearly so.
    """
    patterns, pattern_of = row_patterns(chain)
    offsets = chain.offsets
    targets = [chain.targets[offsets[i] : offsets[i + 1]].tolist() for i in range(len(chain))]
    # By number of mutants, a state's neighbours are near it in memory, and those it needs from the
    # last term are mostly not yet overwritten.
    order = sorted(range(len(chain)), key=lambda i: (chain.states[i].bit_count(), pattern_of[i]))
    longest = max(len(rate.numerator) + len(rate.denominator) for rate in chain.rates)
    for origin in range(2 * longest * len(chain.targets)):  # more than all the poles and roots
        rows = _rows_at(origin, chain.rates, patterns)
        if rows is None:
            continue
        sizes = list(map(row_size, rows))
        known = [to_equation(row, size.degree) for row, size in zip(rows, sizes, strict=True)]
        equations = [known[k] for k in pattern_of]
        if blocks := _nonsingular_blocks(targets, equations, order):
            break
    else:
        raise InputError("From this start the process may never end, so it has no formula.")
    determinant, degree, row_degree, time_bits = 1, 0, 1, 0
    for k, count in Counter(pattern_of).items():
        size = sizes[k]
        determinant *= size.rates**count
        degree += size.degree * count
        row_degree = max(row_degree, size.degree)
        time_bits = max(time_bits, (size.scale // size.rates + 1).bit_length())
    return Pencil(
        origin,
        targets,
        equations,
        blocks,
        degree,
        row_degree,
        excess=max(0, *(len(rate.numerator) - len(rate.denominator) for rate in chain.rates)),
        bits=determinant.bit_length(),
        time_bits=time_bits + len(chain).bit_length(),
        positive=all(map(_is_positive, {rate for row in rows for rate in row})),
        neutral=origin == 0 and all(min(equation.now) > 0 for equation in known),
        mirror=None if origin else mirror,
    )


def rough_work(chain: Chain) -> int:
    """Estimate `Pencil.work` from a sample of the states, without building the pencil."""
    sample = range(0, len(chain), isqrt(len(chain)))
    kinds = [chain.kinds[chain.offsets[i] : chain.offsets[i + 1]] for i in sample]
    shifted = {kind: shift(chain.rates[kind], 0) for kind in set().union(*kinds)}
    rows = [row_size([shifted[kind] for kind in row]) for row in kinds]
    bits = sum(log2(row.rates) for row in rows) * len(chain) / len(rows)
    degree = sum(row.degree for row in rows) * len(chain) / len(rows)
    return int(len(chain.targets) * degree * bits / 10)


def _rows_at(origin: int, rates: list[Rate], rows: list[list[Rate]]) -> list[list[Shifted]] | None:
    """Return some rows of rates as functions of u, or None if a rate has a pole at the origin."""
    shifted = {rate: shift(rate, origin) for rate in rates}
    if not all(rate.below[0] for rate in shifted.values()):
        return None
    moved = [[shifted[rate] for rate in row] for row in rows]
    if all(len(rate.below) <= 2 for rate in shifted.values()):  # linear ones are coprime
        return moved
    return list(map(over_coprime_denominators, moved))


def _nonsingular_blocks(
    targets: list[list[int]], equations: list[Equation], order: list[int]
) -> list[list[int]] | None:
    """Return the blocks of the matrix at u = 0, or None if it is singular."""
    needs = [
        [j for j, weight in zip(row, equation.now, strict=True) if weight]
        for row, equation in zip(targets, equations, strict=True)
    ]
    blocks = strong_components([[j for j in row if j >= 0] for row in needs], order)
    if all(min(equation.now) >= 0 for equation in equations):
        singular = any(_is_closed(block, needs) for block in blocks)
    else:
        singular = any(_is_singular(block, targets, equations) for block in blocks)
    return None if singular else blocks


def _is_positive(rate: Shifted) -> bool:
    return min(*rate.above, *rate.below) >= 0


def _is_closed(block: list[int], needs: list[list[int]]) -> bool:
    """Tell whether no step leaves a block. With no negative rate, only then is it singular."""
    if len(block) == 1:
        return not needs[block[0]]
    return {j for i in block for j in needs[i]} <= set(block)


def _is_singular(block: list[int], targets: list[list[int]], equations: list[Equation]) -> bool:
    rows = _block_matrix(block, targets, equations)
    return bool(fmpz_mat([[rows[i].get(j, 0) for j in block] for i in block]).det() == 0)


def _block_matrix(
    block: list[int], targets: list[list[int]], equations: list[Equation]
) -> dict[int, dict[int, int]]:
    """Return a block's rows at u = 0, by state."""
    rows = {state: {state: sum(equations[state].now)} for state in block}
    for state, row in rows.items():
        for target, weight in zip(targets[state], equations[state].now, strict=True):
            if target in rows:
                row[target] = row.get(target, 0) - weight
    return rows
