"""For small or dense graphs: a run in each lane of a vector, with every chance found afresh."""

from typing import Any

import numpy as np

from ..compiled import kernel
from ..lanes import LANES, above, load, spread, store
from .chance import TINY, uniform, wait

Array = Any
Lanes = Any


def new_work(size: int) -> tuple[Array, ...]:
    """Return the types, the running sums, the lanes' tallies, their runs, and the runs so far."""
    types, sums, tallies = (np.zeros((rows, LANES)) for rows in (size, size, 3))
    return types, sums, tallies, np.full(LANES, -1), np.zeros(2, np.int64)


@kernel
def run_events(
    graph: Any,
    r: float,
    share: float,
    start: Any,
    random: Array,
    work: Any,
    outcomes: Array,
    budget: int,
) -> bool:
    """Continue the runs. A turn is a change in each lane. `share` is the chance of birth-death."""
    listed, cumulative = start
    mutant, sums, tallies, runs, totals = work
    counts, clocks, goals = tallies[0], tallies[1], tallies[2]
    size, begun, ended, state, first_count = (
        len(mutant),
        totals[0],
        totals[1],
        random[0],
        listed.sum(),
    )
    for _ in range(budget):
        for lane in range(LANES):
            while counts[lane] == 0 or counts[lane] == size:
                if runs[lane] >= 0:
                    outcomes[runs[lane], 1], outcomes[runs[lane], 2] = (
                        counts[lane] == size,
                        clocks[lane],
                    )
                    ended, runs[lane] = ended + 1, -1
                if begun == len(outcomes):
                    break
                for v in range(size):
                    mutant[v, lane] = listed[v]
                counts[lane], clocks[lane], runs[lane] = first_count, 0.0, begun
                if len(cumulative):
                    state, x = uniform(state)
                    first = np.searchsorted(cumulative, x, side="right")
                    mutant[first, lane], counts[lane], outcomes[begun, 0] = 1.0, 1.0, first
                begun += 1
        if ended == len(outcomes):
            break
        _sum_chances(graph, r, share, mutant, load(tallies, 0), sums)
        for lane in range(LANES):
            state, x = uniform(state)
            goals[lane] = x * sums[size - 1, lane]
            state, x = uniform(state)
            clocks[lane] += wait(x, sums[size - 1, lane])
        # The vertex that changes is the first whose running sum is above the goal.
        count, goal, passed = load(tallies, 0), load(tallies, 2), spread(0.0)
        for v in range(size):
            before, passed, own = passed, above(load(sums, v), goal), load(mutant, v)
            change = (passed - before) * (spread(1.0) - own - own)
            store(mutant, v, own + change)
            count = count + change
        store(tallies, 0, count)
    totals[0], totals[1], random[0] = begun, ended, state
    return bool(ended == len(outcomes))


@kernel
def _sum_chances(
    graph: Any, r: float, share: float, mutant: Array, count: Lanes, sums: Array
) -> None:
    offsets, parents, death_birth, birth_death, _, _ = graph
    size, total, fitness, one = len(mutant), spread(0.0), spread(r), spread(1.0)
    per_death = spread((1 - share) / size)
    per_birth = spread(share) / (spread(float(size)) - count + fitness * count)
    for v in range(size):
        own = load(mutant, v)
        if share < 1:
            mutants, residents = _weigh(mutant, parents, death_birth, offsets[v], offsets[v + 1])
            rivals = residents * own + fitness * mutants * (one - own)
            total = total + per_death * rivals / (fitness * mutants + residents + spread(TINY))
        if share > 0:
            mutants, residents = _weigh(mutant, parents, birth_death, offsets[v], offsets[v + 1])
            total = total + per_birth * (residents * own + fitness * mutants * (one - own))
        store(sums, v, total)


@kernel
def _weigh(
    mutant: Array, parents: Array, weights: Array, first: int, last: int
) -> tuple[Lanes, Lanes]:
    """Return the weight of a vertex's mutant parents, and that of its resident parents."""
    mutants = residents = spread(0.0)
    e = np.uint64(first)
    while e < last:
        weight = spread(weights[e])
        part = weight * load(mutant, parents[e])
        mutants, residents, e = mutants + part, residents + (weight - part), e + np.uint64(1)
    return mutants, residents
