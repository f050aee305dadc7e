"""The first-order effect of selection on Σ π_v x_v, read from the draws.

Let the fitness of u be 1 + ε·φ_u, to first order. An arc u → v that wins its draw with chance q
moves the sum by π_v·(x_u − x_v), and selection multiplies q by 1 ± ε·(φ_e − the draw's mean of φ),
where e is the vertex whose fitness counts. So the effect is φᵀH·x, where H is free of the fitness.

If φ = α + Γx, then φᵀH·x = −½ Σ (ΓᵀH)_ij (x_i − x_j)² + (α + Γ1/2)ᵀH·x, as H·1 = 0.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import cast

from flint import fmpq

from ....algebra.balls import binary_place
from ....algebra.symbolic import Scalar
from ....process.fitness import Fitness
from ....process.graph import ratio
from ....process.process import Process
from ..exact import Sum
from .fixed import LIMB_BITS, Fixed, Sparse, fold, to_fixed, unit
from .threads import Threads
from .walk import Walk


@dataclass(frozen=True, eq=False)
class Selection:
    """A fitness to first order, as multiples of `scale` that are at most 1."""

    scale: fmpq
    columns: list[dict[int, fmpq]]  # of −Γ/2
    middle: dict[int, fmpq]  # α + Γ1/2, less a constant, which H ignores

    @classmethod
    def of(cls, fitness: Fitness, point: fmpq) -> "Selection":
        """Expand a fitness that has only pairs and no symbols, at a neutral point."""

        def slope(level: Scalar) -> fmpq:
            if fitness.partners:
                return cast(fmpq, level)
            value, rise = fitness.series(level, point, 2)
            return cast(fmpq, rise / value)

        columns: list[dict[int, fmpq]] = [{} for _ in fitness.base]
        middle = [fmpq()] * len(columns)
        for base, vertices in fitness.classes.items():
            resident, mutant = map(slope, base)
            for v in vertices:
                columns[v][v], middle[v] = mutant - resident, (mutant + resident) / 2
        if gain := cast(fmpq, fitness.gain[0]):
            for v, partners in enumerate(cast(list[dict[int, fmpq]], fitness.partners)):
                middle[v] += gain * sum(partners.values()) / 2
                for u, weight in partners.items():
                    columns[u][v] = columns[u].get(v, 0) + gain * weight
        uneven = {v: value - middle[0] for v, value in enumerate(middle) if value != middle[0]}
        largest = max(abs(value) for row in (*columns, uneven) for value in row.values())
        scale = fmpq(2) ** (binary_place(largest) + 1) if largest else fmpq()
        factor = -1 / (2 * scale) if scale else fmpq()
        columns = [{v: value * factor for v, value in row.items()} for row in columns]
        return cls(scale, columns, {v: value / scale for v, value in uneven.items()})


@dataclass(frozen=True, eq=False)
class Forcing:
    """The coefficient c of each pair, and the part of the slope that is linear in the types."""

    pairs: Fixed
    linear: Sum | None


def find_forcings(
    process: Process, walk: Walk, selections: list[Selection], lowest: int, threads: Threads
) -> list[Forcing]:
    """Return the forcing of each fitness, down to a place of limbs."""
    size, fine = walk.size, lowest - 1
    effect = _effect(process, walk, lowest, threads)

    def times_effect(rows: list[dict[int, fmpq]]) -> Fixed:
        rounded = [{v: to_fixed(value, fine) for v, value in row.items()} for row in rows]
        return Sparse.of(rounded, fine, unit(fine)).times(effect, size, lowest, threads)

    def linear(selection: Selection) -> Sum | None:
        if not selection.middle:
            return None
        b = times_effect([selection.middle])
        return walk.settle(b.join(b.limbs), size * b.radius / unit(lowest), -LIMB_BITS * lowest)

    return [Forcing(fold(times_effect(s.columns), size, threads), linear(s)) for s in selections]


def _effect(process: Process, walk: Walk, lowest: int, threads: Threads) -> Fixed:
    """Return H, as a product of sparse factors.

    `moved` has a row for each vertex, with what the arcs that it decides add to the sum, and then
    one for each draw, with what all its arcs add. `mixing` takes from a vertex's row its share of
    each draw's.
    """
    size, fine = walk.size, lowest - 1
    bits = -LIMB_BITS * fine
    law = walk.law(bits)
    values = {v: int((share << bits) // law.denominator) for v, share in law.terms.items()}
    moved: list[dict[int, int]] = [defaultdict(int) for _ in range(size)]
    mixing: list[dict[int, int]] = [defaultdict(int, {v: 1 << bits}) for v in range(size)]
    count = 0
    for draw in process.draws:
        entries, row = list(draw.entries()), defaultdict[int, int](int)
        per_weight = ratio(1, sum(weight for _, weight in entries))
        shares = [to_fixed(cast(fmpq, per_weight * weight), fine) for _, weight in entries]
        for (vertex, _), share in zip(entries, shares, strict=True):
            mixing[vertex][len(moved)] -= share
        sign = -1 if draw.on_death else 1
        chance = to_fixed(cast(fmpq, draw.chance) * walk.speed * sign, fine)
        for (u, v, _), (vertex, _), share in zip(draw.arcs, entries, shares, strict=False):
            if u != v and v in values:
                flow = chance * share * values[v] >> 2 * bits
                for target in moved[vertex], row:
                    target[u] += flow
                    target[v] -= flow
        moved.append(row)
        count += len(entries)
    # A flow is chance·share·π. These are at most the speed, 1 and 1, and within 1, 1 and 2 units.
    flow_error = (3 * walk.speed + 5) * unit(fine)
    left = Sparse.of(mixing, fine, count * unit(fine))
    return left.times(Sparse.of(moved, fine, count * flow_error), size, lowest, threads)
