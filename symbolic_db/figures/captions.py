"""The curves that a user asks for, and the words that tell them apart."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..formats.page import printable
from ..formats.results import Results, question_data
from ..formats.setting import Setting
from ..model.question import Question
from ..process.description import start_data
from ..process.naming import display_name
from ..runtime.errors import InputError


class Curve(NamedTuple):
    """A question or a formula, what is known of it, and its name in the legend."""

    source: Any
    setting: Setting
    name: str


def to_curves(given: Any, labels: str | Sequence[object] | None) -> list[Curve]:
    """Return the curves in one thing, a list, a dict by name, or loaded results."""
    if isinstance(given, Mapping):
        labels, given = list(given) if labels is None else labels, list(given.values())
    sources = list(given) if isinstance(given, Iterable) else [given]
    if isinstance(given, Results):
        settings = [Setting.read(given.question | label) for label in given.labels]
    else:
        settings = list(map(_setting, sources))
    if labels is None:
        names = _names(settings)
    else:
        several = isinstance(labels, Iterable) and not isinstance(labels, str)
        names = list(map(str, labels)) if several else [str(labels)]
    if len(names) != len(sources):
        raise InputError(f"Give one label for each curve: {len(sources)}, and not {len(names)}.")
    return list(map(Curve, sources, settings, map(printable, names)))


def shared_title(curves: Sequence[Curve]) -> str:
    """Return what the curves' models have in common."""
    parts = zip(*(_model(curve.setting) for curve in curves), strict=True)
    return printable(", ".join(part[0] for part in parts if part[0] and len(set(part)) == 1))


def _setting(source: object) -> Setting:
    if isinstance(source, Question):
        place = {"graph": display_name(source.graph), **start_data(source.start)}
        return Setting.read(question_data(source) | place)
    return Setting.read({"variable": getattr(source, "variable", "r")})


def _model(setting: Setting) -> tuple[str, ...]:
    return setting.graph, setting.rule, setting.selection, setting.fitness


def _names(settings: list[Setting]) -> list[str]:
    """Name each curve by what sets it apart, and by its number if that is not enough."""
    starts = [s.start if s.distance is None else f"d = {s.distance}" for s in settings]
    averages = [f"{s.average} average" if s.average else "" for s in settings]
    columns = [*zip(*map(_model, settings), strict=True), starts, averages]
    differing = [column for column in columns if len(set(column)) > 1] or [starts]
    names = [", ".join(filter(None, words)) for words in zip(*differing, strict=True)]
    if len(names) > 1 and (len(set(names)) < len(names) or not all(names)):
        return [f"{k}: {name}" if name else f"curve {k}" for k, name in enumerate(names, 1)]
    return names
