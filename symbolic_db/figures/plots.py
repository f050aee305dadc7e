"""A quantity against r, drawn with Matplotlib. No global setting is touched."""

import io
import warnings
from collections.abc import Sequence
from fractions import Fraction
from math import hypot
from pathlib import Path
from typing import Any

from ..algebra.rational import Rational
from ..formats.layout import QUANTITY_NAMES
from ..formats.text_format import printable
from ..model.curves import curves, spaced
from ..model.question import Question, to_fitness
from ..process.description import describe_start
from ..process.starts import Pair
from ..runtime.errors import InputError, quoted
from ..runtime.files import PathLike, write_bytes

# Okabe and Ito's colours, distinct for colour-blind readers. Dashes and marks differ too.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"
_DASHES = "-", "--", "-.", ":"
_MARKS = "os^Dv<>"
_SIMULATED_STEPS = 8
# Without dates, the same figure is the same file.
_METADATA: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def plot(
    questions: Question | Sequence[Question],
    r: tuple[object, object] = ("0.2", 3),
    *,
    ax: Any = None,
    difference: bool = False,
    runs: int = 0,
    seed: int = 0,
) -> Any:
    """Draw a curve for each question between two values of r, and return the Matplotlib axes.

    `difference` subtracts the first curve from the others. With `runs`, simulated points are added,
    with bars of one standard error.
    """
    asked = [questions] if isinstance(questions, Question) else list(questions)
    if not asked or not all(
        isinstance(q, Question) and q.quantity == asked[0].quantity for q in asked
    ):
        raise InputError("Give one or more questions about the same quantity.")
    if difference and len(asked) < 2:
        raise InputError("A difference needs two starts or more, as --distance all gives.")
    ends = (
        [Rational.from_flint(to_fitness(end)) for end in r] if isinstance(r, tuple | list) else []
    )
    if len(ends) != 2 or not 1e-100 <= ends[0] < ends[1] <= 1e100:
        raise InputError(f"The range of r needs a low end and a higher one, not {quoted(r)}.")
    low, high = ends
    places = spaced(low, high, _SIMULATED_STEPS) if runs else []
    estimates = [
        [q.simulate(x, runs, seed + k + len(asked) * i) for i, x in enumerate(places)]
        for k, q in enumerate(asked)
    ]
    points, values = curves(asked, low, high)
    ax, names = axes_or_new(ax), _names(asked)
    for k in range(int(difference), len(asked)):
        heights = [y - base * difference for y, base in zip(values[k], values[0], strict=True)]
        colour = _colour(k, len(asked))
        ax.plot(_floats(points), _floats(heights), _DASHES[k % 4], color=colour, label=names[k])
        dots = [
            (float(x), e.estimate - b.estimate * difference, hypot(e.stderr, b.stderr * difference))
            for x, e, b in zip(places, estimates[k], estimates[0 if difference else k], strict=True)
            if e.estimate is not None and b.estimate is not None
            if e.stderr is not None and b.stderr is not None
        ]
        if dots:
            style = {"color": colour, "markerfacecolor": "none", "markersize": 5, "capsize": 2}
            ax.errorbar(*zip(*dots, strict=True), fmt=_MARKS[k % len(_MARKS)], **style)
    _label(ax, asked, names[0] if difference else None, runs)
    return ax


def _floats(numbers: Sequence[Fraction]) -> list[float]:
    try:
        return list(map(float, numbers))
    except OverflowError:
        raise InputError("A value in this range is too large to draw. Narrow the range.") from None


def _colour(k: int, count: int) -> Any:
    from matplotlib import colormaps

    return COLOURS[k] if count <= len(COLOURS) else colormaps["viridis"](0.9 * k / (count - 1))


def _names(questions: list[Question]) -> list[str]:
    starts = [
        f"d = {q.start.distance}" if isinstance(q.start, Pair) else describe_start(q.start)
        for q in questions
    ]
    others = [[q.graph.name for q in questions], [q.rule for q in questions]]
    parts = [part for part in (*others, starts) if len(set(part)) > 1] or [starts]
    return [printable(", ".join(words)) for words in zip(*parts, strict=True)]


def _label(ax: Any, questions: list[Question], baseline: str | None, runs: int) -> None:
    first = questions[0]
    words, _, symbol, _ = QUANTITY_NAMES[first.quantity]
    unit = " (steps)" * (first.quantity != "probability")
    ax.set_xlabel("Mutant fitness $r$")
    if baseline:
        ax.axhline(0, color="0.6", linewidth=0.6, zorder=0)
        ax.set_ylabel(f"{words}{unit}\nminus that for {baseline}", parse_math=False)
    else:
        ax.set_ylabel(f"{words} ${symbol}${unit}")
    shared = [{q.graph.name for q in questions}, {q.rule for q in questions}]
    title = ", ".join(x.pop() for x in shared if len(x) == 1)
    ax.set_title(printable(title) + f"; points: {runs:,} runs each" * bool(runs), parse_math=False)
    lines = [line for line in ax.get_lines() if not line.get_label().startswith(("_child", "_no"))]
    legend = ax.legend(
        lines,
        [" " + line.get_label() for line in lines],
        frameon=False,
        ncols=len(lines) // 9 + 1,
        fontsize="small" if len(lines) > 8 else None,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    ax.spines[["top", "right"]].set_visible(False)


def axes_or_new(ax: Any, size: tuple[float, float] = (5.5, 4)) -> Any:
    """Return the user's axes, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def new_figure(width: float, height: float) -> Any:
    """Return a figure that needs no screen."""
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def picture_format(path: PathLike) -> str:
    """Return the kind of picture that a file's ending asks for."""
    ending = Path(path).suffix.lower()[1:]
    if ending not in _METADATA:
        raise InputError(f"A plot's file must end in .png, .svg or .pdf, and {path} does not.")
    return ending


def save_figure(figure: Any, path: PathLike) -> None:
    """Write a figure, whole or not at all."""
    from matplotlib import rc_context

    kind, data = picture_format(path), io.BytesIO()
    # Journals ask for TrueType fonts, not Matplotlib's default Type 3.
    with warnings.catch_warnings(), rc_context({"pdf.fonttype": 42, "svg.hashsalt": "symbolic-db"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(data, format=kind, dpi=160, metadata=_METADATA[kind])
    write_bytes(path, data.getvalue())
