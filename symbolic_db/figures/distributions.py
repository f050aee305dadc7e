"""The distribution of a time, with simulated times beside it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import ceil, sqrt
from typing import TYPE_CHECKING

from ..algebra.rational import to_count
from ..formats.results import Results
from ..model.cumulative import Distribution
from ..model.estimate import Estimate
from ..model.question import Question
from ..runtime.errors import InputError, quoted
from .canvas import MARKS, axes_or_new, finish, line_style
from .captions import Curve, point_words, shared_title, to_curves

if TYPE_CHECKING:
    import numpy
    from matplotlib.axes import Axes
    from matplotlib.typing import ColorType
    from numpy.typing import ArrayLike, NDArray

Source = Question | Distribution
# More than the eye can see.
_DIGITS = 6
# The mean and four standard deviations leave out under 1% of an exponential tail.
_DEVIATIONS = 4
_MARKS_A_CURVE = 25


def plot_cdf(
    questions: Source | Sequence[Source] | Mapping[object, Source] | Results,
    r: object = None,
    steps: int | None = None,
    *,
    delta: object = None,
    labels: str | Sequence[object] | None = None,
    ax: Axes | None = None,
    runs: int = 0,
    seed: int = 0,
    samples: ArrayLike | Estimate | None = None,
) -> Axes:
    """Draw P(T ≤ t) for each question about a time, or each `cdf`, and return the Matplotlib axes.

    Without `steps` the plot takes in nearly all of the probability. Points show the same share
    among `runs` simulated runs, or for a single curve among your own `samples` of the time.
    """
    asked = to_curves(questions, labels)
    live = [curve.source for curve in asked if isinstance(curve.source, Question)]
    _check(asked, runs, samples)
    if not live and any(given is not None for given in (r, delta, steps)):
        raise InputError("A distribution has its own r and steps, so give neither.")
    if steps is None and live:
        steps = max(_steps_needed(question, r, delta) for question in live)
    shown = [
        source.cdf(r, steps, _DIGITS, delta=delta) if isinstance(source, Question) else source
        for source, _, _ in asked
    ]
    times = [] if samples is None else [_to_times(samples)]
    if to_count(runs, "The number of runs"):
        times = [
            question.simulate(r, runs, seed + k, samples=True, delta=delta).samples
            for k, question in enumerate(live)
        ]
    ax = axes_or_new(ax)
    for k, (curve, heights) in enumerate(zip(asked, shown, strict=True)):
        style = line_style(k, len(asked))
        floats = list(map(float, heights))
        ax.step(range(len(floats)), floats, where="post", label=curve.name or None, **style)
        if times and len(times[k]):
            _mark_shares(ax, times[k], len(floats) - 1, MARKS[k % len(MARKS)], style["color"])
    names = {curve.setting.symbol.words for curve in asked if curve.setting.quantity}
    ax.set_xlabel(f"{names.pop() if len(names) == 1 else 'Time'} $t$ (steps)")
    ax.set_ylabel(r"$\Pr(T \leq t)$")
    ax.set_ylim(-0.02, 1.02)
    title = [shared_title(asked), point_words(live[0], delta if r is None else r) if live else ""]
    note = f"; points: {runs:,} runs each" if runs else "; points: samples" if times else ""
    finish(ax, (", ".join(filter(None, title)) + note).removeprefix("; "))
    return ax


def _check(asked: list[Curve], runs: int, samples: object) -> None:
    if not asked:
        raise InputError("Give one or more questions about a time.")
    if samples is not None and (runs or len(asked) > 1):
        raise InputError("Samples go beside a single curve, and in place of runs.")
    for source, _, _ in asked:
        if not isinstance(source, Question | Distribution):
            raise InputError(f"Give questions about a time, or their cdf, not {quoted(source)}.")
        if isinstance(source, Distribution):
            if runs:
                raise InputError("Simulated points need a question. Give one, or give samples.")
        elif source.quantity == "probability":
            raise InputError("A distribution belongs to a time, and not to the probability.")
        elif runs and source._query.is_plain and isinstance(source.start, str):
            raise InputError("Simulated times are pooled over the starts. Use the pooled average.")


def _steps_needed(question: Question, r: object, delta: object) -> int:
    mean, square = (
        float(q.enclose(r, _DIGITS, delta=delta)) for q in (question, question.moment(2))
    )
    return max(ceil(mean + _DEVIATIONS * sqrt(max(square - mean * mean, 0))), 1)


def _to_times(samples: ArrayLike | Estimate) -> NDArray[numpy.float64]:
    import numpy

    times = numpy.asarray(getattr(samples, "samples", samples))
    if times.ndim != 1 or times.dtype.kind not in "iuf" or not numpy.isfinite(times).all():
        raise InputError("Samples are a list of times, as simulate(r, samples=True) keeps them.")
    return times.astype(float)


def _mark_shares(
    ax: Axes, times: NDArray[numpy.float64], last: int, mark: str, colour: ColorType
) -> None:
    """Mark the share of the times that are at most t, at evenly spaced t."""
    import numpy

    places = numpy.unique(numpy.linspace(0, last, _MARKS_A_CURVE).round())
    shares = numpy.searchsorted(numpy.sort(times), places, side="right") / len(times)
    ax.plot(places, shares, mark, color=colour, markerfacecolor="none", markersize=5)
