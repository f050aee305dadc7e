"""Pictures of a configuration on its graph, and of a small chain."""

from collections import defaultdict
from math import cos, pi, sin
from typing import Any

from ..formats.text_format import printable
from ..process.graph import Graph, to_graph
from ..process.matrix import TransitionMatrix
from ..process.rules import Rule
from ..process.starts import StartLike, check_start, distribution
from ..runtime.errors import InputError, LimitError
from .plots import COLOURS, axes_or_new

_MOST_VERTICES, _MOST_LABELLED = 500, 40
_MOST_STATES, _MOST_STATES_WITH_RATES = 60, 9
MUTANT, RESIDENT = COLOURS[4], "white"


def draw(graph: Any, mutants: StartLike = (), *, ax: Any = None, labels: bool = True) -> Any:
    """Draw a graph with its mutants filled in, and return the Matplotlib axes."""
    import networkx

    own = to_graph(graph)
    if own.size > _MOST_VERTICES:
        raise LimitError(f"A drawing is limited to {_MOST_VERTICES} vertices, not {own.size:,}.")
    if isinstance(start := check_start(own, mutants), str):
        raise InputError("A drawing needs listed mutants, not a random start.")
    [mask] = distribution(own, Rule.parse("dB"), start)
    shape = (networkx.DiGraph if own.directed else networkx.Graph)()
    shape.add_nodes_from(range(own.size))
    shape.add_edges_from((u, v) for v, row in enumerate(own.incoming) for u in row)
    ax, places = axes_or_new(ax, (4, 4)), _places(own, shape)
    area = min(420 if labels else 130, 9000 / own.size)
    fills = [MUTANT if mask >> v & 1 else RESIDENT for v in shape]
    heaviest = max((w for row in own.incoming for w in row.values()), default=1)
    widths = [0.3 + own.incoming[v][u] / heaviest for u, v in shape.edges]
    networkx.draw_networkx_edges(
        shape, places, ax=ax, width=widths, node_size=area, edge_color="0.4"
    )
    networkx.draw_networkx_nodes(
        shape, places, ax=ax, node_size=area, node_color=fills, edgecolors="k"
    )
    for v, label in enumerate(own.labels if labels and own.size <= _MOST_LABELLED else ()):
        text = printable(str(label))
        below = {"xytext": (0, -18), "textcoords": "offset points"} if len(text) > 3 else {}
        ax.annotate(text, places[v], ha="center", va="center", size=8, parse_math=False, **below)
    ax.margins(0.15)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax


def _places(graph: Graph, shape: Any) -> dict[int, Any]:
    import networkx

    if not graph.is_ring:
        return dict(networkx.kamada_kawai_layout(shape.to_undirected()))
    angles = [2 * pi * v / graph.size for v in range(graph.size)]
    return {v: (sin(angle), cos(angle)) for v, angle in enumerate(angles)}


def draw_chain(matrix: TransitionMatrix, *, ax: Any = None) -> Any:
    """Draw a chain's states by their number of mutants, and return the Matplotlib axes.

    Idle steps are left out. The steps of the smallest chains carry their probabilities.
    """
    if not isinstance(matrix, TransitionMatrix):
        raise InputError("Give a chain, as model.transition_matrix(start) returns.")
    if len(matrix) > _MOST_STATES:
        raise LimitError(f"A diagram is limited to {_MOST_STATES} states, not {len(matrix):,}.")
    ax, places = axes_or_new(ax, (8, 4)), _state_places(matrix)
    on_ring, boxes = matrix.symbols[0][0] != "s", {}
    for i, place in places.items():
        absorbing = list(matrix.rows[i]) == [i]
        fill = "0.85" if absorbing else "#CDE8F8" if i < matrix.middle else "white"
        name = f"${matrix.symbols[i]}$" if on_ring else printable(matrix.states[i])
        box = {"boxstyle": "round,pad=0.4", "facecolor": fill}
        text = ax.text(*place, name, ha="center", va="center", bbox=box, parse_math=on_ring)
        boxes[i] = text.get_bbox_patch()
    for i, row in enumerate(matrix.rows):
        for j in row.keys() - {i}:
            (x0, y0), (x1, y1) = places[i], places[j]
            arrow = {
                "arrowstyle": "-|>",
                "connectionstyle": "arc3,rad=-0.15",
                "color": COLOURS[x1 > x0],
            }
            ax.annotate(
                "",
                places[j],
                places[i],
                arrowprops={**arrow, "patchA": boxes[i], "patchB": boxes[j]},
            )
            if len(matrix) <= _MOST_STATES_WITH_RATES and "\n" not in (rate := row[j].latex()):
                side = {"xytext": (0, 17 if x1 > x0 else -17), "textcoords": "offset points"}
                middle = (x0 + x1) / 2, (y0 + y1) / 2
                ax.annotate(
                    f"${rate}$", middle, ha="center", va="center", color=arrow["color"], **side
                )
    size, top = (max(axis) for axis in zip(*places.values(), strict=True))
    ax.set(xlim=(-0.5, size + 0.5), ylim=(-0.6, top + 0.6), yticks=[], xlabel="Number of mutants")
    ax.set_xticks(range(0, int(size) + 1, int(size) // 20 + 1))
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def _state_places(matrix: TransitionMatrix) -> dict[int, tuple[float, float]]:
    """Put the final states on the bottom row, and centre each column of the others above."""
    columns: dict[int, list[int]] = defaultdict(list)
    for i, mutants in enumerate(matrix.mutants[: matrix.middle]):
        columns[len(mutants)].append(i)
    tallest = max(map(len, columns.values()), default=0)
    floor = 1.0 if len(matrix) - matrix.middle > 2 else 0.0
    level = 0.0 if floor else max(tallest - 1, 0) / 2
    places = {i: (float(len(matrix.mutants[i])), level) for i in range(matrix.middle, len(matrix))}
    for count, states in columns.items():
        base = floor + (tallest - len(states)) / 2
        places.update((i, (count, base + k)) for k, i in enumerate(states))
    return places
