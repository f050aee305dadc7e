"""Kernels that each pass over the rows from `first` to `last` of the states of one parity."""

from typing import Any

from numba import uint64

from ..compiled import bare_kernel
from ..lanes import above, has_bit, magnitude, multiply_add, negate, select, store, swap
from .doubled import add, add_product, gather, get, load, load_masks, spread
from .rates import rates_by_arcs
from .tables import LANES, LOW_VERTICES

# Added to the size of every residual, so that its rounding bound covers underflow as well.
LEAST_SIZE = 2.0**-900


@bare_kernel
def _after_change(x: Any, targets: Any, row: int, vertex: int) -> Any:
    """Return x, of the other parity, at the states that a row leads to when a vertex changes."""
    if len(targets):
        return gather(x, targets, row * targets.shape[1] + vertex)
    if vertex >= LOW_VERTICES:
        return load(x, row ^ 1 << vertex - LOW_VERTICES)
    return swap(load(x, row), vertex - 1)


@bare_kernel
def _divisor(total: Any) -> Any:
    """Return the total rate, or 1 at an absorbing state."""
    return total + (spread(1.0) - above(total, spread(0.0)))


@bare_kernel
def _sum_lanes(lanes: Any, work: Any) -> float:
    store(work, 0, lanes)
    total = 0.0
    for lane in range(LANES):
        total += work[0, lane]
    return total


@bare_kernel
def jump_by_arcs(first: int, last: int, work: Any, process: Any, terms: Any, result: Any) -> None:
    """Set result = a·y + b·P·x, where P holds the chances of the next change of state."""
    tables, numbers, masks, targets = process
    a, y, b, x = terms
    for row in range(first, last):
        rates_by_arcs(tables, numbers, masks, row, work)
        total = mean = spread(0.0)
        for v in range(len(tables.vertices) - 1):
            rate = load(work, v)
            total, mean = total + rate, multiply_add(rate, _after_change(x, targets, row, v), mean)
        store(result, row, spread(a) * load(y, row) + spread(b) * mean / _divisor(total))


@bare_kernel
def jump_by_sums(
    first: int, last: int, work: Any, tables: Any, sums: Any, masks: Any, terms: Any, result: Any
) -> None:
    """As `jump_by_arcs`, on the whole cube, with each sum over arcs looked up."""
    draws, groups, count = tables.draws, tables.groups, len(tables.draws) - 1
    lows, middles, highs, middle_bits = sums
    a, y, b, x = terms
    for row in range(first, last):
        state = masks[row, 0]
        low = lows[state & 1]
        middle, high = middles[row & (1 << middle_bits) - 1], highs[row >> middle_bits]
        total = mean = spread(0.0)
        for draw in range(count):
            unit = spread(1.0) / _look_up(low, middle, high, draw)
            for group in range(draws[draw, 1], draws[draw + 1, 1]):
                place, k = groups[group, 1], count + 2 * group
                if place < LOW_VERTICES:
                    own = has_bit(load_masks(masks, row), place)
                    as_resident = _look_up(low, middle, high, k)
                    unlike = select(own, _look_up(low, middle, high, k + 1), as_resident)
                    after = swap(load(x, row), place - 1)
                else:
                    unlike = _look_up(low, middle, high, k + (state >> place & 1))
                    after = load(x, row ^ 1 << place - LOW_VERTICES)
                rate = unlike * unit
                total, mean = total + rate, multiply_add(rate, after, mean)
        store(result, row, spread(a) * load(y, row) + spread(b) * mean / _divisor(total))


@bare_kernel
def _look_up(low: Any, middle: Any, high: Any, k: int) -> Any:
    place = uint64(k)  # so that no code is made for a negative index
    return load(low, place) + spread(middle[place] + high[place])


@bare_kernel
def combine(first: int, last: int, work: Any, terms: Any, result: Any) -> None:
    """Set result = x + a·y + b·z."""
    x, a, y, b, z = terms
    for row in range(first, last):
        partial = multiply_add(spread(a), load(y, row), load(x, row))
        store(result, row, multiply_add(spread(b), load(z, row), partial))


@bare_kernel
def products(first: int, last: int, work: Any, weights: Any, x: Any, y: Any) -> tuple[float, float]:
    """Return the inner products of x with itself and with y, each entry times its weight."""
    square = mixed = spread(0.0)
    for row in range(first, last):
        weight = load(weights, row)
        scaled = load(x, row) * weight
        square = multiply_add(scaled, scaled, square)
        mixed = multiply_add(scaled, load(y, row) * weight, mixed)
    return _sum_lanes(square, work), _sum_lanes(mixed, work)


@bare_kernel
def residual(first: int, last: int, work: Any, process: Any, vectors: Any, results: Any) -> None:
    """Find right − A·x in doubles, and the size of its terms, both over the state's total rate.

    `here` and `there` are the two parities of x.
    """
    tables, numbers, masks, targets = process
    right, here, there = vectors
    for row in range(first, last):
        rates_by_arcs(tables, numbers, masks, row, work)
        value, own, total = load(right[0], row), load(here[0], row), spread(0.0)
        size = magnitude(value) + spread(LEAST_SIZE)
        for v in range(len(tables.vertices) - 1):
            rate, change = load(work, v), _after_change(there[0], targets, row, v) - own
            value, total = multiply_add(rate, change, value), total + rate
            size = multiply_add(rate, magnitude(change), size)
        store(results[0], row, value / _divisor(total))
        store(results[1], row, size / _divisor(total))


@bare_kernel
def residual_in_pairs(
    first: int, last: int, work: Any, process: Any, vectors: Any, results: Any
) -> None:
    """As `residual`, in pairs of doubles. Each vector has a high part and a low one."""
    tables, numbers, masks, targets = process
    right, here, there = vectors
    for row in range(first, last):
        rates_by_arcs(tables, numbers, masks, row, work)
        less = negate(load(here[0], row)), negate(load(here[1], row))
        value = load(right[0], row), load(right[1], row)
        size, total = magnitude(value[0]) + spread(LEAST_SIZE), spread(0.0)
        for v in range(len(tables.vertices) - 1):
            rate, high = get(work, v), _after_change(there[0], targets, row, v)
            change = add((high, _after_change(there[1], targets, row, v)), less)
            value, total = add_product(value, rate, change), total + rate[0]
            size = multiply_add(rate[0], magnitude(high) + magnitude(less[0]), size)
        store(results[0], row, value[0] / _divisor(total))
        store(results[1], row, size / _divisor(total))
