"""For large sparse graphs: one run at a time, with the vertices' chances in a tree of sums."""

from typing import Any

import numpy as np

from ..compiled import kernel
from .chance import TINY, uniform, wait

Array = Any


def new_work(size: int) -> tuple[Array, ...]:
    """Return the types, the tree, the clock, and the run's number and mutants, before any run."""
    tree = np.zeros((2, 2 << (size - 1).bit_length()))
    return np.zeros(size, np.uint8), tree, np.zeros(1), np.array([-1, 0])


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
    """Continue the runs. A turn is one change. `share` is the chance of a birth-death step."""
    offsets, parents, death_birth, birth_death, child_offsets, children = graph
    listed, cumulative = start
    mutant, tree, clock, place = work
    # Unsigned indices spare the test for a negative one.
    one, size, leaves = np.uint64(1), len(mutant), np.uint64(tree.shape[1] // 2)
    run, count, steps, state = place[0], place[1], clock[0], random[0]
    for _ in range(budget):
        state, x = uniform(state)
        if count in (0, size):
            if run >= 0:
                outcomes[run, 1], outcomes[run, 2] = count == size, steps
            if (run := run + 1) == len(outcomes):
                break
            # The last run left the tree empty, so only the new mutants' surroundings need chances.
            mutant[:], changed, steps = listed, np.uint64(size), 0.0
            if len(cumulative):
                changed = np.uint64(np.searchsorted(cumulative, x, side="right"))
                mutant[changed], outcomes[run, 0] = 1, changed
            count = np.int64(mutant.sum())
        else:
            # Side 0 of the tree is for death-birth steps, and side 1 for birth-death steps.
            by_death = (1 - share) / size * tree[0, 1]
            by_birth = share * tree[1, 1] / (size - count + r * count)
            steps += wait(x, by_death + by_birth)
            side = np.uint64(by_death == 0)
            if by_death and by_birth:
                state, x = uniform(state)
                side = np.uint64(x * (by_death + by_birth) < by_birth)
            state, x = uniform(state)
            changed = pick_leaf(tree, side, x)
            mutant[changed] ^= 1
            count += 1 if mutant[changed] else -1
        for k in range(child_offsets[changed], child_offsets[changed + one]):
            v = np.uint64(children[k])
            rivals = alike = aimed = 0.0
            for e in range(offsets[v], offsets[v + one]):
                unlike = mutant[parents[e]] ^ mutant[v]
                rivals += death_birth[e] * unlike
                alike += death_birth[e] * (unlike == 0)
                aimed += birth_death[e] * unlike
            own, other = (r, 1.0) if mutant[v] else (1.0, r)
            if share < 1:
                set_leaf(
                    tree, 0, leaves + v, other * rivals / (other * rivals + own * alike + TINY)
                )
            if share > 0:
                set_leaf(tree, 1, leaves + v, other * aimed)
    place[0], place[1], clock[0], random[0] = run, count, steps, state
    return bool(run == len(outcomes))


@kernel
def pick_leaf(tree: Array, side: Any, x: float) -> Any:
    """Turn a uniform x into a vertex, with chances in proportion to the leaves."""
    one, leaves = np.uint64(1), np.uint64(tree.shape[1] // 2)
    goal, node = x * tree[side, 1], one
    while node < leaves:
        left = tree[side, node + node]
        right = (goal >= left) & (tree[side, node + node + one] > 0)
        goal -= left * right
        node += node + np.uint64(right)
    return node - leaves


@kernel
def set_leaf(tree: Array, side: int, node: Any, value: float) -> None:
    """Set a leaf, and the sums above it."""
    one = np.uint64(1)
    tree[side, node] = value
    while node > one:
        value += tree[side, node ^ one]
        node >>= one
        tree[side, node] = value
