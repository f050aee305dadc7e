"""Figures, their colours and legends, and their files. No global setting is touched."""

from __future__ import annotations

import io
import textwrap
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..runtime.errors import InputError
from ..runtime.files import PathLike, write_bytes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, distinct for colour-blind readers. Dashes and marks differ too.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"
_DASHES = "-", "--", "-.", ":"
MARKS = "os^Dv<>"
# In inches.
CURVES_SIZE = 5.5, 4
_MOST_IN_A_LEGEND_COLUMN = 8
# In characters: what fits above the axes of a figure of the usual size.
_TITLE_WIDTH = 50
# Without dates, the same figure is the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def line_style(k: int, count: int) -> dict[str, Any]:
    """Return the colour and the dashes of one line among so many."""
    from matplotlib import colormaps

    colour = COLOURS[k] if count <= len(COLOURS) else colormaps["viridis"](0.9 * k / (count - 1))
    return {"color": colour, "linestyle": _DASHES[k % len(_DASHES)]}


def set_title(ax: Axes, title: str) -> None:
    """Set a title as plain text, on as many lines as it needs."""
    ax.set_title(textwrap.fill(title, _TITLE_WIDTH), parse_math=False)


def finish(ax: Axes, title: str) -> None:
    """Add the title, and a legend of the named lines. Neither is read as markup."""
    set_title(ax, title)
    ax.spines[["top", "right"]].set_visible(False)
    names = {line: str(line.get_label()) for line in ax.get_lines()}
    lines = [line for line, name in names.items() if not name.startswith(("_child", "_no"))]
    if not lines:
        return
    legend = ax.legend(
        lines,
        [" " + names[line] for line in lines],  # Matplotlib hides a name that starts with _
        frameon=False,
        ncols=len(lines) // (_MOST_IN_A_LEGEND_COLUMN + 1) + 1,
        fontsize="small" if len(lines) > _MOST_IN_A_LEGEND_COLUMN else None,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)


def axes_or_new(ax: Axes | None, size: tuple[float, float] = CURVES_SIZE) -> Axes:
    """Return the user's axes, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def new_figure(width: float, height: float) -> Figure:
    """Return a figure that needs no screen."""
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def figure_of(ax: Axes) -> Figure:
    """Return the whole figure that holds some axes."""
    return ax.figure.figure


def picture_format(path: PathLike) -> str:
    """Return the kind of picture that a file's ending asks for."""
    ending = Path(path).suffix.lower()[1:]
    if ending not in _METADATA:
        raise InputError(f"A plot's file must end in .png, .svg or .pdf, and {path} does not.")
    return ending


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write a figure, whole or not at all."""
    from matplotlib import rc_context

    kind, data = picture_format(path), io.BytesIO()
    # Journals ask for TrueType fonts, not Matplotlib's default Type 3.
    with warnings.catch_warnings(), rc_context({"pdf.fonttype": 42, "svg.hashsalt": "symbolic-db"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(data, format=kind, dpi=160, metadata=_METADATA[kind])
    write_bytes(path, data.getvalue())
