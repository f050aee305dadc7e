"""A compiled simulation of individuals. It takes only the graph's weights from the package.

Idle steps are skipped. At each moment the sampler keeps, for every vertex, a weight proportional to
the chance that the next step changes it, in a binary tree of partial sums. The wait for the next
change is geometric, and is drawn as such, so times are distributed exactly as in the process.
"""

from typing import Any

import numpy as np

from .compiled import kernel

Array = Any


@kernel
def _uniform(state: Array) -> float:
    """Return a double in [0, 1), by SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    z = state[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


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
    """Continue the runs for about `budget` changes, and return whether all are finished.

    A row of `outcomes` gets a run's start, whether it fixed, and its number of steps.
    """
    offsets, parents, death_birth, birth_death, child_offsets, children = graph
    listed, cumulative = start
    mutant, tree, place, clock = work
    size, leaves = len(mutant), tree.shape[1] // 2
    run, count, steps = place[0], place[1], clock[0]
    for _ in range(budget):
        if count < 0:
            if run == len(outcomes):
                return True
            first = np.searchsorted(cumulative, _uniform(random), side="right")
            mutant[:] = listed
            if len(cumulative):
                mutant[first] = 1
            outcomes[run, 0], count, steps, changed = first, mutant.sum(), 0.0, -1
        else:
            # tree[0] is for death-birth steps, and tree[1] for birth-death steps.
            by_death = (1 - share) * tree[0, 1] / size
            by_birth = share * tree[1, 1] / (size + (r - 1) * count)
            chance = by_death + by_birth
            steps += 1.0
            if chance < 1:
                steps += np.floor(np.log(1 - _uniform(random)) / np.log1p(-chance))
            side = 1 if by_death == 0 or (by_birth and _uniform(random) * chance < by_birth) else 0
            goal, node = _uniform(random) * tree[side, 1], 1
            while node < leaves:
                left = tree[side, 2 * node]
                right = (goal >= left) & (tree[side, 2 * node + 1] > 0)
                goal -= left * right
                node = 2 * node + right
            changed = node - leaves
            mutant[changed] ^= 1
            count += 1 if mutant[changed] else -1
        if count in (0, size):
            outcomes[run, 1], outcomes[run, 2] = count == size, steps
            run, count = run + 1, -1
            continue
        low, high = (
            (child_offsets[changed], child_offsets[changed + 1]) if changed >= 0 else (0, size)
        )
        for k in range(low, high):
            v = children[k] if changed >= 0 else k
            rivals = alike = aimed = 0.0
            for e in range(offsets[v], offsets[v + 1]):
                unlike = mutant[parents[e]] ^ mutant[v]
                rivals += death_birth[e] * unlike
                alike += death_birth[e] * (1 - unlike)
                aimed += birth_death[e] * unlike
            own, other = (r, 1.0) if mutant[v] else (1.0, r)
            if share < 1:
                value = other * rivals / (other * rivals + own * alike) if rivals else 0.0
                _set_leaf(tree, 0, leaves + v, value)
            if share > 0:
                _set_leaf(tree, 1, leaves + v, other * aimed)
    place[0], place[1], clock[0] = run, count, steps
    return False


@kernel
def _set_leaf(tree: Array, side: int, node: int, value: float) -> None:
    if tree[side, node] != value:
        tree[side, node] = value
        while node > 1:
            value += tree[side, node ^ 1]
            node >>= 1
            tree[side, node] = value
