"""For any rule and any fitness: one run at a time, with each rule written out from its definition.

A rule has a local part, a global part, or both. A vertex's chance of changing is its leaf in side 0
of the tree, plus its leaf in side 1 over the total of side 2.
"""

from typing import Any

import numpy as np

from ..compiled import kernel
from .chance import uniform, wait
from .tree import pick_leaf, set_leaf

Array = Any

NONE, DB, BD_ON_DEATH, IMITATION, PAIRWISE, BD, DB_ON_DEATH, LINK = range(8)
LOCAL = {("dB", "birth"): DB, ("Bd", "death"): BD_ON_DEATH}
LOCAL |= {("imitation", "birth"): IMITATION, ("pairwise", "birth"): PAIRWISE}
GLOBAL = {("Bd", "birth"): BD, ("dB", "death"): DB_ON_DEATH, ("link", "birth"): LINK}


def new_work(size: int) -> tuple[Array, ...]:
    """Return the types, the tree, the clock, the run's number and mutants, and room to work.

    No vertex has a type yet, so the first run sets them all.
    """
    tree = np.zeros((3, 2 << (size - 1).bit_length()))
    lists, marks = np.zeros((3, size + 1), np.int64), np.zeros((3, size), np.uint8)
    types = np.full(size, 2, np.uint8)
    return types, tree, np.zeros(1), np.array([-1, 0]), np.ones((2, size)), lists, marks


@kernel
def run_events(
    graph: Any,
    rule: Any,
    game: Any,
    start: Any,
    random: Array,
    work: Any,
    outcomes: Array,
    budget: int,
) -> bool:
    """Continue the runs. A turn is one change."""
    listed, cumulative = start
    mutant, tree, clock, place, _, lists, marks = work
    size, share = len(mutant), rule[2]
    run, count, steps, state = place[0], place[1], clock[0], random[0]
    for _ in range(budget):
        state, x = uniform(state)
        if count in (0, size):
            if run >= 0:
                outcomes[run, 1], outcomes[run, 2] = count == size, steps
            if (run := run + 1) == len(outcomes):
                break
            first = np.searchsorted(cumulative, x, side="right") if len(cumulative) else -1
            outcomes[run, 0], steps, count = max(first, 0), 0.0, 0
            for v in range(size):
                wanted = 1 if v == first else listed[v]
                count += wanted
                if mutant[v] != wanted:
                    mutant[v] = wanted
                    _note(lists[0], marks[0], v)
        else:
            locally = (1 - share) / size * tree[0, 1]
            globally = share * tree[1, 1] / tree[2, 1] if share else 0.0
            steps += wait(x, locally + globally)
            state, x = uniform(state)
            side = 1 if x * (locally + globally) < globally or locally == 0 else 0
            state, x = uniform(state)
            changed = np.int64(pick_leaf(tree, side, x))
            mutant[changed] ^= 1
            count += 1 if mutant[changed] else -1
            _note(lists[0], marks[0], changed)
        _refresh(graph, rule, game, work)
    place[0], place[1], clock[0], random[0] = run, count, steps, state
    return bool(run == len(outcomes))


@kernel
def _note(items: Array, marks: Array, vertex: Any) -> None:
    """Add a vertex to a list, whose length is its last entry, unless it is there."""
    if not marks[vertex]:
        marks[vertex], items[items[-1]] = 1, vertex
        items[-1] += 1


@kernel
def _note_rows(items: Array, marks: Array, rows: Any, sources: Array) -> None:
    offsets, columns, _ = rows
    for v in sources[: sources[-1]]:
        for e in range(offsets[v], offsets[v + 1]):
            _note(items, marks, columns[e])


@kernel
def _refresh(graph: Any, rule: Any, game: Any, work: Any) -> None:
    """Bring everything up to date, once the vertices in the first list have changed type."""
    incoming, outgoing, _, out_weight = graph
    (offsets, partners, shares), played_by, base, gain, exponential = game
    mutant, tree, _, _, values, lists, marks = work
    fitness, pool, leaves = values[0], values[1], tree.shape[1] // 2
    changed, parents, affected = lists[0], lists[1], lists[2]
    _note_rows(changed, marks[0], played_by, changed)
    for v in changed[: changed[-1]]:
        level = base[v, mutant[v]]
        for e in range(offsets[v], offsets[v + 1]):
            level += gain[mutant[v]] * shares[e] * mutant[partners[e]]
        fitness[v] = np.exp(level) if exponential else level
        entry = 1 / fitness[v] if rule[1] == DB_ON_DEATH else fitness[v]
        set_leaf(tree, 2, np.uint64(leaves + v), entry * (out_weight[v] if rule[1] == LINK else 1))
        _note(affected, marks[2], v)
    _note_rows(affected, marks[2], outgoing, changed)
    if rule[0] == BD_ON_DEATH:
        _note_rows(parents, marks[1], incoming, changed)
        for u in parents[: parents[-1]]:
            pool[u] = 0.0
            for e in range(outgoing[0][u], outgoing[0][u + 1]):
                pool[u] += outgoing[2][e] / fitness[outgoing[1][e]]
        _note_rows(affected, marks[2], outgoing, parents)
    for v in affected[: affected[-1]]:
        for side, part in enumerate((rule[0], rule[1])):
            if part != NONE:
                chance = _chance(graph, part, mutant, fitness, pool, v)
                set_leaf(tree, side, np.uint64(leaves + v), chance)
    for k in range(3):
        for v in lists[k, : lists[k, -1]]:
            marks[k, v] = 0
        lists[k, -1] = 0


@kernel
def _chance(graph: Any, rule: int, mutant: Array, fitness: Array, pool: Array, v: int) -> float:
    """Return the chance that v changes, times N or times the total of the global draw."""
    (offsets, parents, weights), _, in_weight, out_weight = graph
    chance, rivals = 0.0, fitness[v] if rule == IMITATION else 0.0
    for e in range(offsets[v], offsets[v + 1]):
        u, w = parents[e], weights[e]
        rivals += w * fitness[u]
        if mutant[u] == mutant[v]:
            continue
        if rule == BD:
            chance += fitness[u] * w / out_weight[u]
        elif rule == DB_ON_DEATH:
            chance += w / in_weight[v] / fitness[v]
        elif rule == BD_ON_DEATH:
            chance += w / fitness[v] / pool[u]
        elif rule == PAIRWISE:
            chance += w / in_weight[v] * fitness[u] / (fitness[u] + fitness[v])
        else:
            chance += w * fitness[u]
    return float(chance / rivals if chance and rule in (DB, IMITATION) else chance)
