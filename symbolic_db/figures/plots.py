"""A quantity against r, or against the strength of selection in a game."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import hypot, nan
from typing import TYPE_CHECKING

from ..algebra.names import symbol_latex
from ..algebra.rational import Rational
from ..algebra.rational_function import RationalFunction
from ..formats.results import Results
from ..formats.setting import Setting
from ..model.cumulative import Distribution
from ..model.curves import Height, Source, curves, plot_range, spaced
from ..model.estimate import Estimate
from ..model.question import Question
from ..runtime.errors import InputError, quoted
from .canvas import MARKS, axes_or_new, finish, line_style
from .captions import Curve, shared_title, to_curves

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIMULATED_STEPS = 8
_VARIABLES = {"r": "Mutant fitness ", "delta": "Strength of selection "}
# A simulated point: its place, its height and its standard error.
_Dot = tuple[float, float, float]


def plot(
    questions: Source | Sequence[Source] | Mapping[object, Source] | Results,
    r: Sequence[object] | None = None,
    *,
    delta: Sequence[object] | None = None,
    labels: str | Sequence[object] | None = None,
    ax: Axes | None = None,
    difference: bool = False,
    runs: int = 0,
    seed: int = 0,
) -> Axes:
    """Draw a curve for each question or formula, and return the Matplotlib axes.

    `r`, or `delta` under a game, gives the two ends of the range. `labels`, or the keys of a dict,
    name the curves. `difference` subtracts the first curve from the others. With `runs`, simulated
    points are added, with bars of one standard error.
    """
    asked = to_curves(questions, labels)
    if delta is not None and (r is not None or any(c.setting.variable != "delta" for c in asked)):
        raise InputError("delta is the range under a game, and stands in place of r.")
    _check(asked, difference, runs)
    sources = [curve.source for curve in asked]
    low, high = plot_range(sources, delta if r is None else r)
    places = spaced(low, high, _SIMULATED_STEPS) if runs else []
    estimates = [
        [q.simulate(x, runs, seed + k + len(asked) * i) for i, x in enumerate(places)]
        for k, q in enumerate(sources)
    ]
    points, values = curves(sources, low, high)
    ax = axes_or_new(ax)
    for k in range(1 if difference else 0, len(asked)):
        heights = _less(values[k], values[0]) if difference else values[k]
        style = line_style(k, len(asked))
        ax.plot(_floats(points), _floats(heights), label=asked[k].name or None, **style)
        if dots := _dots(places, estimates[k], estimates[0] if difference else None):
            shape = MARKS[k % len(MARKS)]
            x, y, errors = zip(*dots, strict=True)
            ax.errorbar(x, y, errors, fmt=shape, color=style["color"], mfc="none", ms=5, capsize=2)
    known = next((curve.setting for curve in asked if curve.setting.quantity), asked[0].setting)
    _label_axes(ax, known, asked[0].name if difference else None)
    notes = [shared_title(asked), f"points: {runs:,} runs each" if runs else ""]
    finish(ax, "; ".join(filter(None, notes)))
    return ax


def _check(asked: list[Curve], difference: bool, runs: int) -> None:
    for source, _, _ in asked:
        if isinstance(source, Distribution):
            raise InputError("A distribution is drawn against time, by plot_cdf.")
        if not isinstance(source, Question | RationalFunction):
            raise InputError(
                f"A plot takes questions, or formulas in one variable, not {quoted(source)}. "
                "Give any other symbol a value first."
            )
        if runs and not isinstance(source, Question):
            raise InputError("Simulated points need a question, and a formula has no model.")
    if not asked or len({c.setting.symbol for c in asked if c.setting.quantity}) > 1:
        raise InputError("Give one or more questions about the same quantity.")
    if len(variables := sorted({curve.setting.variable for curve in asked})) > 1:
        raise InputError(f"The curves need one variable, and have {' and '.join(variables)}.")
    if difference and len(asked) < 2:
        raise InputError("A difference needs two starts or more, as --distance all gives.")


def _less(heights: list[Height], baseline: list[Height]) -> list[Height]:
    pairs = zip(heights, baseline, strict=True)
    return [None if y is None or base is None else Rational(y - base) for y, base in pairs]


def _dots(
    places: list[Rational], estimates: list[Estimate], baseline: list[Estimate] | None
) -> list[_Dot]:
    dots = []
    for x, e, base in zip(places, estimates, baseline or estimates, strict=True):
        if e.estimate is None or e.stderr is None or base.estimate is None or base.stderr is None:
            continue
        if baseline:
            dots.append((float(x), e.estimate - base.estimate, hypot(e.stderr, base.stderr)))
        else:
            dots.append((float(x), e.estimate, e.stderr))
    return dots


def _floats(numbers: Sequence[Height]) -> list[float]:
    try:
        return [nan if number is None else float(number) for number in numbers]
    except OverflowError:
        raise InputError("A value in this range is too large to draw. Narrow the range.") from None


def _label_axes(ax: Axes, setting: Setting, baseline: str | None) -> None:
    variable = symbol_latex(setting.variable)
    ax.set_xlabel(f"{_VARIABLES.get(setting.variable, '')}${variable}$")
    if baseline is not None:
        ax.axhline(0, color="0.6", linewidth=0.6, zorder=0)
        words = quantity_words(setting) if setting.quantity else "Value"
        ax.set_ylabel(f"{words}\nminus that for {baseline}", parse_math=False)
    elif not setting.quantity:
        ax.set_ylabel(f"$f({variable})$")
    elif _power_of_time(setting) > 1:  # the words are long enough without a symbol
        ax.set_ylabel(quantity_words(setting).replace(" of the ", " of the\n"))
    else:
        ax.set_ylabel(f"{setting.symbol.words} ${setting.symbol.latex}${_unit(setting)}")


def quantity_words(setting: Setting) -> str:
    """Return the name of a quantity, with its unit."""
    return setting.symbol.words + _unit(setting)


def _power_of_time(setting: Setting) -> int:
    if setting.quantity == "probability":
        return 0
    return 2 if setting.variance else setting.moment


def _unit(setting: Setting) -> str:
    power = _power_of_time(setting)
    return {0: "", 1: " (steps)", 2: " (steps²)"}.get(power, f" (steps^{power})")
