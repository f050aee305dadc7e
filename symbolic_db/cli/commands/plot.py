"""`symbolic-db plot`."""

from argparse import ArgumentParser, Namespace

from ...model.model import Model
from ...process.graph import to_graph
from ...runtime.errors import InputError
from ..graphs import add_graph, one_graph
from ..options import add_runs
from ..output import check_destination
from ..questions import add_question, ask, chain_start, starts
from ..status import DONE


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="a .png, .svg or .pdf file"
    )
    parser.add_argument("--r", default="0.2..3", metavar="LOW..HIGH", help="(default: 0.2..3)")
    add_runs(parser, 0)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--difference", action="store_true", help="subtract the first curve from the others")
    add("--configuration", action="store_true", help="draw the mutants on their graph instead")
    add("--chain", action="store_true", help="draw the state diagram instead")
    add_question(parser)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Write a figure."""
    from ...figures import canvas, drawings, plots

    canvas.picture_format(options.output)
    check_destination(options, options.output)
    graph = one_graph(options)
    if options.chain:
        model = Model(graph, options.rule)
        matrix = model.transition_matrix(chain_start(model.graph, options))
        width = min(max(1.2 * model.graph.size + 1, 6), 30)
        ax = drawings.draw_chain(
            matrix, ax=canvas.new_figure(width, 3 + len(matrix) / 8).subplots()
        )
    elif options.configuration:
        chosen = starts(to_graph(graph), options, ())
        if len(chosen) > 6:
            raise InputError("A drawing holds at most six configurations. Give fewer starts.")
        panels = canvas.new_figure(4 * len(chosen), 4).subplots(1, len(chosen), squeeze=False)[0]
        for start, ax in zip(chosen, panels, strict=True):
            drawings.draw(graph, start, ax=ax)
    else:
        ax = plots.plot(
            ask(graph, options),
            options.r.split(".."),
            ax=canvas.new_figure(5.5, 4).subplots(),
            difference=options.difference,
            runs=options.runs,
            seed=options.seed,
        )
    canvas.save_figure(ax.figure, options.output)
    return DONE
