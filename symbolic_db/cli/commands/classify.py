"""`symbolic-db classify`."""

from argparse import ArgumentParser, Namespace

from ...formats.results import to_results
from ...process.rules import Rule
from ...selection import classifying
from ..cluster import workers
from ..graphs import add_graph, graphs
from ..options import add_output, add_workers
from ..output import Output
from ..status import BAD_INPUT, DONE, UNDECIDED
from ..terminal import report
from ..updating import add_updating


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_graph(parser, "+")
    add_updating(parser, "Bd")
    parser.add_argument("--start", type=str.lower, default="uniform", help="uniform or temperature")
    parser.add_argument("--below", action="store_true", help="compare for r < 1 too")
    add_output(parser)
    add_workers(parser)


def run(options: Namespace) -> int:
    """Print each graph's class."""
    output, rule = Output(options), Rule.parse(options.rule, options.selection)
    given = [graph for text in options.graph for graph in graphs(text, options)]
    with workers(options) as keywords:
        classes = classifying.census(given, rule, options.start, below=options.below, **keywords)
    failures = [result for result in classes if result.error]
    for result in failures:
        report(result.graph, result.line, result.error)
    if len(classes) == 1 and failures:
        return BAD_INPUT
    output.write(to_results(classes, **rule.data, start=options.start, graphs=options.graph))
    if any(not result.too_large for result in failures):
        return BAD_INPUT
    return UNDECIDED if failures else DONE
