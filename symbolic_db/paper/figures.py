"""The paper's eight figures."""

from __future__ import annotations

from collections.abc import Iterator
from math import cos, pi, sin
from string import ascii_uppercase
from typing import TYPE_CHECKING

from ..figures.canvas import figure_of, new_figure
from ..figures.drawings import draw, draw_chain
from ..figures.plots import plot
from ..process.families import ring
from ..process.starts import pair
from .findings import Findings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The quantity, the size, the distances and the runs. The paper gives no count for its Figure 6.
_CURVES = {
    5: ("probability", 6, (0, 1, 2), 10**6),
    6: ("probability", 25, (0, 1, 2, 3, 11), 10**5),
    7: ("time", 6, (0, 1, 2), 10**5),
    8: ("time", 25, (0, 1, 2, 3, 11), 10**6),
}
_RANGES = {6: ("0.2", 3), 25: ("0.7", "1.9")}
_QUICK_RUNS = 2_000
_POINTS = (
    "The distance between the two mutants is d. (A) Exact curves, and simulated points with one "
    "standard error. (B) Each exact curve less that for adjacent mutants."
)

CAPTIONS = {
    1: "The chain for one group of mutants on a ring of 6, without its idle steps.",
    2: "Two mutants on rings of 3 (A), 4 (B, C), 5 (D, E) and 6 (F to H), which is the least size "
    "with three distances.",
    3: "The chain for two separated mutants on a ring of 6. The middle states are shaded blue.",
    4: "The state (x, a, b): groups of a <= b mutants, with x residents in the shorter gap.",
    5: f"Fixation probability, N = 6. {_POINTS}",
    6: f"Fixation probability, N = 25. {_POINTS}",
    7: f"Conditional fixation time, N = 6. {_POINTS}",
    8: f"Conditional fixation time, N = 25. {_POINTS}",
}


def figures(findings: Findings, quick: bool) -> Iterator[Figure]:
    """Yield the figures in order. If `quick`, the simulations are short."""
    one_group = findings.models[6].transition_matrix(pair(0))
    yield figure_of(draw_chain(one_group, ax=new_figure(8, 2).subplots()))
    yield _smallest_rings()
    yield figure_of(draw_chain(findings.matrix, ax=new_figure(8, 4.2).subplots()))
    yield _notation()
    for number, (quantity, size, distances, runs) in _CURVES.items():
        asked = [findings.questions(size, quantity)[d] for d in distances]
        figure = new_figure(9.5, 3.8)
        left, right = figure.subplots(1, 2)
        count = _QUICK_RUNS if quick else runs
        plot(asked, _RANGES[size], ax=left, runs=count, seed=1000 * number)
        plot(asked, _RANGES[size], ax=right, difference=True)
        left.set_title(f"Ring of {size}, with {count:,} runs a point")
        right.set_title("Difference from adjacent mutants")
        yield _lettered(figure)


def _lettered(figure: Figure) -> Figure:
    for letter, ax in zip(ascii_uppercase, figure.axes, strict=False):
        ax.set_title(letter, loc="left", fontweight="bold")
    return figure


def _smallest_rings() -> Figure:
    starts = [(size, d) for size in range(3, 7) for d in range(size // 2)]
    figure = new_figure(8, 4.2)
    for (size, d), ax in zip(starts, figure.subplots(2, 4).flat, strict=True):
        draw(ring(size), pair(d), ax=ax, labels=False).set_title(f"$N = {size}$, $d = {d}$")
    return _lettered(figure)


def _notation(size: int = 14, x: int = 2, a: int = 2, b: int = 4) -> Figure:
    figure = new_figure(8, 3.6)
    ax = draw(ring(size), [*range(a), *range(a + x, a + x + b)], ax=figure.subplots(), labels=False)
    first = 0
    for name, length in (("a", a), ("x", x), ("b", b), ("N - x - a - b", size - x - a - b)):
        angles = [2 * pi * (first - 0.3 + (length - 0.4) * k / 20) / size for k in range(21)]
        ax.plot([1.2 * sin(t) for t in angles], [1.2 * cos(t) for t in angles], color="0.3")
        place = 1.32 * sin(angles[10]), 1.32 * cos(angles[10])
        ax.text(*place, f"${name} = {length}$", ha="left" if place[0] > 0 else "right", va="center")
        first += length
    return figure
