"""dΨ/dδ at δ = 0 for donation games on a small graph, from one dense exact solve.

This is order 1 of the lineages, transposed, so that one solve serves every game. With reproductive
values π and payoffs K·x, the mean of π·x drifts by δ · xᵀ·B·K·x a step, where B comes from the
draws. So the slope is Σ (B·K)_ij · M_ij, where M_ij sums the mean of x_i·x_j, less its limit, over
all the steps of the neutral process. The entries of B·K sum to 0, so a constant in M is immaterial.
"""

from collections.abc import Mapping, Sequence
from math import lcm
from typing import cast

from flint import fmpq, fmpq_mat, fmpz_mat

from ..algebra.symbolic import Scalar
from ..process.fitness import Fitness
from ..process.graph import Weight, members
from ..process.process import Process


def small_slopes(
    process: Process, root: int, start: Mapping[int, fmpq], games: Sequence[Fitness]
) -> list[fmpq]:
    """Return the slope under each game, from a start given as the chance of each mask.

    Each game has equal gains, and pays nothing among residents. `root` can take over the graph.
    Neither the process nor a game may hold symbols.
    """
    parents = cast(list[dict[int, fmpq]], process.neutral_parents)
    unit = lcm(*{int(chance.q) for row in parents for chance in row.values()})
    moves = [
        {u: int((chance * unit).p) for u, chance in row.items() if u != v}
        for v, row in enumerate(parents)
    ]
    values = _reproductive_values(moves, root)
    drift, sums = _drift(process, values), _summed_products(moves, root, start, values)
    products = (drift.transpose() * sums).tolist()
    slopes = []
    for game in games:
        total: Scalar = fmpq()
        gain = game.gain[0]
        for v, partners in enumerate(game.partners):
            met = sum([weight * products[v][u] for u, weight in partners.items()]) if gain else 0
            total += gain * met + game.base[v][1] * products[v][v]
        slopes.append(cast(fmpq, total) * unit)
    return slopes


def _reproductive_values(moves: list[dict[int, int]], root: int) -> list[fmpq]:
    """Return the stationary law of one lineage."""
    size = len(moves)
    rows = [[0] * size for _ in range(size)]
    for v, row in enumerate(moves):
        for u, rate in row.items():
            rows[u][v] += rate
            rows[v][v] -= rate
    rows[root] = [1] * size
    right = fmpz_mat(size, 1, [int(v == root) for v in range(size)])
    return list(fmpz_mat(rows).solve(right).entries())


def _drift(process: Process, values: list[fmpq]) -> fmpq_mat:
    """Return B. An arc's chance grows by its holder's payoff, less the mean of its draw."""
    size = process.graph.size
    rows = [[fmpq()] * size for _ in range(size)]
    for draw in process.draws:
        entries = list(draw.entries())
        whole = sum([weight for _, weight in entries])
        unit = (-draw.chance if draw.on_death else draw.chance) / whole
        flows: dict[int, fmpq] = {}
        for u, v, weight in draw.arcs:
            flow = cast(fmpq, unit * weight * values[v])
            holder = v if draw.on_death else u
            for vertex, amount in ((u, flow), (v, -flow)):
                rows[vertex][holder] += amount
                flows[vertex] = flows.get(vertex, 0) + amount
        means: dict[int, Weight] = {}
        for holder, weight in entries:
            means[holder] = means.get(holder, 0) + weight
        for vertex, amount in flows.items():
            row, share = rows[vertex], amount / whole
            for holder, weight in means.items():
                row[holder] -= cast(fmpq, share * weight)
    return fmpq_mat(rows)


def _summed_products(
    moves: list[dict[int, int]], root: int, start: Mapping[int, fmpq], values: list[fmpq]
) -> fmpq_mat:
    """Return M over the unit of the moves, with 0 at the root."""
    size = len(moves)
    place = [
        [max(i, j) * (max(i, j) + 1) // 2 + min(i, j) for j in range(size)] for i in range(size)
    ]
    count = place[-1][-1] + 1
    means = [fmpq()] * count
    for mask, chance in start.items():
        mutants = list(members(mask))
        for k in {place[i][j] for i in mutants for j in mutants}:
            means[k] += chance
    limit = sum((value * means[place[v][v]] for v, value in enumerate(values)), fmpq())
    matrix = fmpz_mat(count, count)
    for i in range(size):
        for j in range(i + 1):
            k = place[i][j]
            if i == j:
                steps = [(place[u][u], rate) for u, rate in moves[i].items()]
            else:
                steps = [(place[u][j], rate) for u, rate in moves[i].items()]
                steps += [(place[i][u], rate) for u, rate in moves[j].items()]
            if i == j == root:
                matrix[k, k], means[k] = 1, limit
                continue
            for target, rate in steps:
                matrix[k, target] = -rate
            matrix[k, k] = sum([rate for _, rate in steps])
    right, below = fmpq_mat(count, 1, [mean - limit for mean in means]).numer_denom()
    solution = matrix.solve(right).entries()
    return fmpq_mat([[solution[k] for k in row] for row in place]) / below
