"""`symbolic-db plot`."""

from __future__ import annotations

import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Hashable
from typing import TYPE_CHECKING, cast

from ...figures import captions, distributions, drawings, plots
from ...figures.canvas import (
    CURVES_SIZE,
    figure_of,
    new_figure,
    picture_format,
    save_figure,
    set_title,
)
from ...readers.objects import as_graph
from ...runtime.errors import InputError
from ..graphs import add_graph, one_graph
from ..models import build_model
from ..options import add_runs, whole_option
from ..output import check_destination
from ..points import variable
from ..questions import add_question, ask, chain_start, starts
from ..status import DONE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CONFIGURATIONS = 6
# The options that only a figure of some quantity uses.
_OF_CURVES = "r", "delta", "label", "steps", "runs", "each_vertex", "moment", "variance"
# More than a scale of colours can show.
_DIGITS_OF_COLOUR = 8


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="FILE", help="a .png, .svg or .pdf file")
    one = "one value for --cdf, or to colour the graph by --each-vertex"
    add("--r", metavar="LOW..HIGH", help=f"(default: 0.2..3); {one}")
    add("--delta", metavar="LOW..HIGH", help="under a game, in place of --r (default: from 0 up)")
    add("--label", action="append", metavar="TEXT", help="a curve's name; give one for each")
    add("--steps", type=whole_option, help="the last t of --cdf (default: enough for nearly all)")
    add_runs(parser, 0)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--difference", action="store_true", help="subtract the first curve from the others")
    add("--cdf", action="store_true", help="draw the distribution of a time instead")
    add("--configuration", action="store_true", help="draw the mutants on their graph instead")
    add("--chain", action="store_true", help="draw the state diagram instead")
    add_question(parser)
    parser.set_defaults(quantity=None)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Write a figure."""
    picture_format(options.output)
    check_destination(options, options.output)
    options.quantity = options.quantity or ("time" if options.cdf else "probability")
    given = getattr(options, variable(options))
    if options.chain:
        ax = _chain(options)
    elif options.configuration:
        ax = _configurations(options)
    elif options.cdf:
        ax = _distributions(options, given)
    elif options.each_vertex and not options.difference and ".." not in (given or ""):
        ax = _colours(options, given)
    else:
        ax = _curves(options, given)
    save_figure(figure_of(ax), options.output)
    return DONE


def _curves(options: Namespace, ends: str | None) -> Axes:
    _warn_of_unused(options, "steps")
    return plots.plot(
        ask(one_graph(options), options),
        None if ends is None else ends.split(".."),
        labels=options.label,
        ax=new_figure(*CURVES_SIZE).subplots(),
        difference=options.difference,
        runs=options.runs,
        seed=options.seed,
    )


def _distributions(options: Namespace, point: str | None) -> Axes:
    _require_one_point(options, point, "--cdf")
    return distributions.plot_cdf(
        ask(one_graph(options), options),
        point,
        options.steps,
        labels=options.label,
        ax=new_figure(*CURVES_SIZE).subplots(),
        runs=options.runs,
        seed=options.seed,
    )


def _colours(options: Namespace, point: str | None) -> Axes:
    """Colour each vertex by the answer for a mutant there: certified, or else simulated."""
    _require_one_point(options, point, "--each-vertex")
    _warn_of_unused(options, "label", "steps")
    graph = as_graph(one_graph(options))
    drawings.check_drawable(graph)
    questions = ask(graph, options)
    values: dict[Hashable, object] = {}
    for k, question in enumerate(questions):
        [vertex] = cast(tuple[Hashable], question.start)
        if not options.runs:
            values[vertex] = question.enclose(point, _DIGITS_OF_COLOUR)
            continue
        found = question.simulate(point, options.runs, options.seed + k).estimate
        if found is not None:
            values[vertex] = found
    curves = captions.to_curves(questions[:1], None)
    scale = plots.quantity_words(curves[0].setting)
    if options.runs:
        scale += f"; estimates, {options.runs:,} runs each"
    ax = new_figure(*drawings.drawing_size(graph, with_scale=True)).subplots()
    drawings.draw(graph, values, ax=ax, scale=scale)
    set_title(ax, f"{captions.shared_title(curves)}, {captions.point_words(questions[0], point)}")
    return ax


def _chain(options: Namespace) -> Axes:
    _warn_of_unused(options, *_OF_CURVES)
    model = build_model(one_graph(options), options)
    matrix = model.transition_matrix(chain_start(model.graph, options))
    width = min(max(1.2 * model.graph.size + 1, 6), 30)
    return drawings.draw_chain(matrix, ax=new_figure(width, 3 + len(matrix) / 8).subplots())


def _configurations(options: Namespace) -> Axes:
    _warn_of_unused(options, *_OF_CURVES, "selection", "sites", "game", "donation")
    graph = as_graph(one_graph(options))
    chosen = starts(graph, options, ())
    if len(chosen) > _MOST_CONFIGURATIONS:
        raise InputError("A drawing holds at most six configurations. Give fewer starts.")
    side, _ = drawings.drawing_size(graph, with_scale=False)
    panels = new_figure(side * len(chosen), side).subplots(1, len(chosen), squeeze=False)[0]
    for start, ax in zip(chosen, panels, strict=True):
        drawings.draw(graph, start, ax=ax)
    first: Axes = panels[0]
    return first


def _require_one_point(options: Namespace, point: str | None, flag: str) -> None:
    if point is None or ".." in point:
        name = variable(options)
        example = f"--{name} {2 if name == 'r' else 0.1}"
        raise InputError(f"{flag} needs one value of {name}, as in {example}.")


def _warn_of_unused(options: Namespace, *names: str) -> None:
    if given := [f"--{name.replace('_', '-')}" for name in names if getattr(options, name)]:
        warnings.warn(f"This figure does not use {' or '.join(given)}.", stacklevel=1)
