"""Pictures of a configuration on its graph, and of a small chain."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping
from math import cos, isfinite, pi, sin
from typing import TYPE_CHECKING, Any

from ..formats.page import printable
from ..process.graph import Graph, Weight
from ..process.matrix import TransitionMatrix
from ..process.process import Process
from ..process.rules import Rule
from ..process.starts import StartLike, check_start, distribution
from ..readers.objects import as_graph
from ..runtime.errors import InputError, LimitError, quoted
from .canvas import COLOURS, axes_or_new

if TYPE_CHECKING:
    import networkx
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.typing import ColorType

Point = tuple[float, float]

_MOST_VERTICES = 500
# In square points: all the vertices together at the least side, and one that holds a label.
_INK, _LEAST_LABELLED_AREA = 9000, 225
# In inches. The least side holds 20 vertices in comfort, and a new figure grows with more.
_LEAST_SIDE, _GREATEST_SIDE = 4, 10
_MOST_STATES, _MOST_STATES_WITH_RATES = 60, 9
MUTANT, RESIDENT = COLOURS[4], "white"
_LOSS, _GAIN = COLOURS[:2]
# A longer label stands below its vertex.
_LONGEST_LABEL_INSIDE = 3
_SPREADING_STEPS = 40


def draw(
    graph: object,
    mutants: StartLike | Mapping[Hashable, object] = (),
    *,
    ax: Axes | None = None,
    labels: bool = True,
    scale: str | None = None,
) -> Axes:
    """Draw a graph with its mutants filled in, and return the Matplotlib axes.

    Given {vertex: value} in place of mutants, colour by value, beside a scale titled `scale`.
    A vertex with no value stays white.
    """
    import networkx
    import numpy

    own = as_graph(graph)
    check_drawable(own)
    by_value = hasattr(mutants, "items")  # a dict, or a pandas Series
    if scale is not None and not by_value:
        raise InputError("A scale needs values: give {vertex: value} in place of the mutants.")
    values = _values(own, mutants) if by_value else {}
    fills: list[ColorType] = [RESIDENT] * own.size if by_value else _mutant_fills(own, mutants)
    ax = axes_or_new(ax, drawing_size(own, by_value))
    if by_value:
        colours = _add_scale(ax, list(values.values()), scale or "")
        for v, fill in zip(values, colours.to_rgba(numpy.array([*values.values()])), strict=True):
            fills[v] = tuple(fill)
    shape = (networkx.DiGraph if own.directed else networkx.Graph)()
    shape.add_nodes_from(range(own.size))
    shape.add_edges_from((u, v) for v, row in enumerate(own.incoming) for u in row)
    side = max(min(ax.bbox.width, ax.bbox.height) / ax.figure.dpi, _LEAST_SIDE)
    area = min(420 if labels else 130, _INK * (side / _LEAST_SIDE) ** 2 / own.size)
    places = _places(own, shape)
    widths = _edge_widths([own.incoming[v][u] for u, v in shape.edges])
    networkx.draw_networkx_edges(
        shape, places, ax=ax, width=widths, node_size=area, edge_color="0.4"
    )
    networkx.draw_networkx_nodes(
        shape, places, ax=ax, node_size=area, node_color=_rgba(fills), edgecolors="k"
    )
    if labels and area >= _LEAST_LABELLED_AREA:
        for v, label in enumerate(own.labels):
            _write_label(ax, printable(str(label)), places[v], fills[v])
    ax.margins(0.05 if own.size > 20 else 0.15)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax


def check_drawable(graph: Graph) -> None:
    """Refuse a graph that is too large to draw."""
    if graph.size > _MOST_VERTICES:
        raise LimitError(f"A drawing is limited to {_MOST_VERTICES} vertices, not {graph.size:,}.")


def drawing_size(graph: Graph, with_scale: bool) -> tuple[float, float]:
    """Return the width and height of a figure that suits a graph."""
    side = min(_LEAST_SIDE * max(graph.size / 20, 1) ** 0.5, _GREATEST_SIDE)
    return side + 1.2 if with_scale else side, side


def _mutant_fills(graph: Graph, mutants: StartLike) -> list[ColorType]:
    if isinstance(start := check_start(graph, mutants), str):
        raise InputError("A drawing needs listed mutants, not a random start.")
    [mask] = distribution(Process(graph, Rule.parse("dB")), start)
    return [MUTANT if mask >> v & 1 else RESIDENT for v in range(graph.size)]


def _values(graph: Graph, given: Any) -> dict[int, float]:
    """Return the value at each position that has one."""
    values = {}
    for label, value in given.items():
        if label not in graph.positions:
            raise InputError(f"The graph has no vertex {quoted(label)}.")
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = float("nan")
        if not isfinite(number):
            raise InputError(
                f"A colour needs a finite number, and vertex {quoted(label)} has {quoted(value)}."
            )
        values[graph.positions[label]] = number
    if not values:
        raise InputError("Give a value for at least one vertex.")
    return values


def _add_scale(ax: Axes, values: list[float], title: str) -> ScalarMappable:
    """Put a colour bar beside the axes, and return its map from values to colours."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    low, high = min(values), max(values)
    margin = (abs(low) / 10 or 1) if low == high else 0
    colours = ScalarMappable(Normalize(low - margin, high + margin), "viridis")
    ax.figure.colorbar(colours, ax=ax, shrink=0.8).set_label(printable(title), parse_math=False)
    return colours


def _edge_widths(weights: list[Weight]) -> list[float]:
    """Return widths that grow with the weights, unless a weight is a symbol."""
    numbers = [weight for weight in weights if isinstance(weight, int)]
    if len(numbers) < len(weights):
        return [1.0] * len(weights)
    heaviest = max(numbers, default=1)
    return [0.3 + weight / heaviest for weight in numbers]


def _rgba(colours: list[ColorType]) -> list[tuple[float, float, float, float]]:
    from matplotlib.colors import to_rgba

    return list(map(to_rgba, colours))


def _write_label(ax: Axes, text: str, place: Point, fill: ColorType) -> None:
    style: dict[str, Any] = {"ha": "center", "va": "center", "size": 8, "parse_math": False}
    if len(text) > _LONGEST_LABEL_INSIDE:
        backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
        style |= {"xytext": (0, -18), "textcoords": "offset points", "bbox": backing}
    else:
        [(red, green, blue, _)] = _rgba([fill])
        brightness = 0.3 * red + 0.59 * green + 0.11 * blue
        style["color"] = "black" if brightness > 0.5 else "white"
    ax.annotate(text, place, **style)


def _places(graph: Graph, shape: networkx.Graph) -> dict[int, Point]:
    import networkx

    if not graph.is_ring:
        return _spread(networkx.kamada_kawai_layout(shape.to_undirected()))
    angles = [2 * pi * v / graph.size for v in range(graph.size)]
    return {v: (sin(angle), cos(angle)) for v, angle in enumerate(angles)}


def _spread(places: dict[int, Point]) -> dict[int, Point]:
    """Push apart the vertices of a layout in [−1, 1]² that would cover each other."""
    import numpy

    points = numpy.array(list(places.values()))
    least = min(1.1 / len(points) ** 0.5, 0.3)
    for _ in range(_SPREADING_STEPS):
        apart = points[:, None] - points
        distance = numpy.maximum(numpy.linalg.norm(apart, axis=2, keepdims=True), 1e-9)
        points += (apart / distance * numpy.maximum(least - distance, 0)).sum(axis=1) / 4
    return dict(zip(places, points, strict=True))


def draw_chain(matrix: TransitionMatrix, *, ax: Axes | None = None) -> Axes:
    """Draw a chain's states by their number of mutants, and return the Matplotlib axes.

    Idle steps are left out. The steps of the smallest chains carry their probabilities.
    """
    if not isinstance(matrix, TransitionMatrix):
        raise InputError("Give a chain, as model.transition_matrix(start) returns.")
    if len(matrix) > _MOST_STATES:
        raise LimitError(f"A diagram is limited to {_MOST_STATES} states, not {len(matrix):,}.")
    ax, places = axes_or_new(ax, (8, 4)), _state_places(matrix)
    on_ring, boxes = matrix.on_ring, {}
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
            colour = _GAIN if x1 > x0 else _LOSS
            arrow = {
                "arrowstyle": "-|>",
                "connectionstyle": "arc3,rad=-0.15",
                "color": colour,
            }
            ax.annotate(
                "",
                places[j],
                places[i],
                arrowprops={**arrow, "patchA": boxes[i], "patchB": boxes[j]},
            )
            if len(matrix) <= _MOST_STATES_WITH_RATES and "\n" not in (rate := row[j].latex()):
                offset = 0, (17 if x1 > x0 else -17)
                middle = (x0 + x1) / 2, (y0 + y1) / 2
                ax.annotate(
                    f"${rate}$",
                    middle,
                    offset,
                    textcoords="offset points",
                    ha="center",
                    va="center",
                    color=colour,
                )
    size, top = (max(axis) for axis in zip(*places.values(), strict=True))
    ax.set(xlim=(-0.5, size + 0.5), ylim=(-0.6, top + 0.6), yticks=[], xlabel="Number of mutants")
    ax.set_xticks(range(0, int(size) + 1, int(size) // 20 + 1))
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def _state_places(matrix: TransitionMatrix) -> dict[int, Point]:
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
