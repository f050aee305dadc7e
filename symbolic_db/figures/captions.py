"""The curves that a user asks for, and the words that tell them apart."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..algebra.rational import Rational
from ..formats.page import printable
from ..formats.results import POINTS, Results, question_data
from ..formats.setting import Setting
from ..model.cumulative import Distribution
from ..model.question import Question
from ..process.description import start_data
from ..process.naming import display_name
from ..runtime.errors import InputError


class Curve(NamedTuple):
    """A question or a formula, what is known of it, and its name in the legend."""

    source: Any
    setting: Setting
    name: str


def to_curves(given: object, labels: str | Sequence[object] | None) -> list[Curve]:
    """Return the curves in one thing, a list, a dict by name, or loaded results."""
    if isinstance(given, Mapping):
        labels, given = list(given) if labels is None else labels, list(given.values())
    sources = [given]
    if isinstance(given, Iterable) and not isinstance(given, Distribution):
        sources = list(given)
    settings, points = list(map(_setting, sources)), [""] * len(sources)
    if isinstance(given, Results):
        saved = (Setting.read(given.question | label) for label in given.labels)
        settings = [
            replace(x, variable=own.variable) for x, own in zip(saved, settings, strict=True)
        ]
        points = ["".join(f"{x} = {own[x]}" for x in POINTS if x in own) for own in given.labels]
    if labels is None:
        names = _names(settings, points)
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


def point_words(question: Question, point: object) -> str:
    """Return a value of a question's variable, for a title."""
    exact = question._query.point(point)
    name = "δ" if question.variable == "delta" else question.variable
    return f"{name} = {Rational.from_flint(exact):.6g}"


def _setting(source: object) -> Setting:
    if isinstance(source, Question):
        place = {"graph": display_name(source.graph), **start_data(source.start)}
        return Setting.read(question_data(source) | place)
    return Setting.read({"variable": getattr(source, "variable", "r")})


def _model(setting: Setting) -> tuple[str, ...]:
    return setting.graph, setting.rule, setting.selection, setting.fitness


def _names(settings: list[Setting], points: list[str]) -> list[str]:
    """Name each curve by what sets it apart, and by its number if that is not enough."""
    starts = [s.start if s.distance is None else f"d = {s.distance}" for s in settings]
    averages = [f"{s.average} average" if s.average else "" for s in settings]
    quantities = [s.symbol.words if s.quantity else "" for s in settings]
    columns = [*zip(*map(_model, settings), strict=True), quantities, starts, averages, points]
    differing = [column for column in columns if len(set(column)) > 1] or [starts]
    names = [", ".join(filter(None, words)) for words in zip(*differing, strict=True)]
    if len(names) > 1 and (len(set(names)) < len(names) or not all(names)):
        return [f"{k}: {name}" if name else f"curve {k}" for k, name in enumerate(names, 1)]
    return names
