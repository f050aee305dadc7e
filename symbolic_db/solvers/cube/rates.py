"""The kernel that gives the rate at which each vertex changes, for one row of states."""

from typing import Any

from ..compiled import bare_kernel
from ..lanes import differ, has_bit
from .doubled import (
    add,
    add_product,
    get,
    load_masks,
    number,
    put,
    reciprocal,
    times,
    where,
)


@bare_kernel
def rates_by_arcs(tables: Any, numbers: Any, masks: Any, row: int, work: Any) -> None:
    """Set work[v] to the rate of each vertex v. The rows after those hold the fitnesses.

    This reads any draws and any fitness, in doubles or in pairs of them.
    """
    vertices, partners, draws, entries, groups, arcs, gains_multiply, on_death = tables
    size, states, zero = len(vertices) - 1, load_masks(masks, row), number(numbers, 0)
    for v in range(size):
        own = has_bit(states, v)
        fitness = where(number(numbers, vertices[v, 2]), own, number(numbers, vertices[v, 1]))
        for k in range(vertices[v, 0], vertices[v + 1, 0]):
            other, first = has_bit(states, partners[k, 0]), partners[k, 1]
            as_resident = where(number(numbers, first + 1), other, number(numbers, first))
            as_mutant = where(number(numbers, first + 3), other, number(numbers, first + 2))
            gain = where(as_mutant, own, as_resident)
            fitness = times(fitness, gain) if gains_multiply else add(fitness, gain)
        put(work, size + v, reciprocal(fitness) if on_death else fitness)
        put(work, v, zero)
    for draw in range(len(draws) - 1):
        total = zero
        for k in range(draws[draw, 0], draws[draw + 1, 0]):
            fitness = get(work, size + entries[k, 0])
            total = add_product(total, number(numbers, entries[k, 1]), fitness)
        unit = reciprocal(total)
        for group in range(draws[draw, 1], draws[draw + 1, 1]):
            place, unlike = groups[group, 1], zero
            own = has_bit(states, place)
            for k in range(groups[group, 0], groups[group + 1, 0]):
                more = add_product(
                    unlike, number(numbers, arcs[k, 2]), get(work, size + arcs[k, 1])
                )
                unlike = where(more, differ(own, has_bit(states, arcs[k, 0])), unlike)
            put(work, place, add_product(get(work, place), unlike, unit))
