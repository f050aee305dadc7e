"""Runs the command that was named, within the limits that were asked for."""

from argparse import Namespace

from ..model.model import Model
from ..process.graph import to_graph
from ..runtime.errors import InputError
from ..runtime.limits import limits
from . import answers, arguments, claims
from .output import check_destination
from .status import DONE, REFUTED
from .terminal import say


def run(options: Namespace) -> int:
    """Return the command's exit status."""
    commands = [answers.formula, answers.matrix, answers.taylor, answers.value, answers.simulate]
    commands += [claims.verify, claims.prove, claims.guess, claims.classify, plot, reproduce]
    with limits(**arguments.changed_limits(options.limit)):
        return next(c for c in commands if c.__name__ == options.command)(options)


def plot(options: Namespace) -> int:
    """Write a figure."""
    from ..formats import drawings, plots

    plots.picture_format(options.output)
    check_destination(options, options.output)
    graph = answers.one_graph(options)
    if options.chain:
        model = Model(graph, options.rule)
        matrix = model.transition_matrix(answers.chain_start(model.graph, options))
        width = min(max(1.2 * model.graph.size + 1, 6), 30)
        ax = drawings.draw_chain(matrix, ax=plots.new_figure(width, 3 + len(matrix) / 8).subplots())
    elif options.configuration:
        starts = arguments.starts(to_graph(graph), options, ())
        if len(starts) > 6:
            raise InputError("A drawing holds at most six configurations. Give fewer starts.")
        panels = plots.new_figure(4 * len(starts), 4).subplots(1, len(starts), squeeze=False)[0]
        for start, ax in zip(starts, panels, strict=True):
            drawings.draw(graph, start, ax=ax)
    else:
        ax = plots.plot(
            answers.ask(graph, options),
            options.r.split(".."),
            ax=plots.new_figure(5.5, 4).subplots(),
            difference=options.difference,
            runs=options.runs,
            seed=options.seed,
        )
    plots.save_figure(ax.figure, options.output)
    return DONE


def reproduce(options: Namespace) -> int:
    """Write the paper's results, or check that those already written are current."""
    from ..paper.reproducing import has_results, reproduce, stale_files

    folder = options.output
    if options.quick and has_results(folder):
        stale = stale_files(folder)
        state = f"Not current: {', '.join(stale)}" if stale else "The exact files are current"
        say(f"Checked {folder}. {state}.")
        return REFUTED if stale else DONE
    reproduce(folder, options.quick)
    say(f"Wrote the results to {folder}. Start at its README.md.")
    return DONE
