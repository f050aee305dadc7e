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


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_graph(parser, "+")
    parser.add_argument("--rule", default="Bd", help="dB, Bd or mix:p (default: Bd)")
    parser.add_argument("--start", type=str.lower, default="uniform", help="uniform or temperature")
    add_output(parser)
    add_workers(parser)


def run(options: Namespace) -> int:
    """Print each graph's class."""
    output, rule = Output(options), str(Rule.parse(options.rule))
    given = [graph for text in options.graph for graph in graphs(text, options)]
    with workers(options) as keywords:
        classes = classifying.census(given, rule, options.start, **keywords)
    failures = [result for result in classes if result.error]
    for result in failures:
        report(result.graph, result.line, result.error)
    if len(classes) == 1 and failures:
        return BAD_INPUT
    output.write(to_results(classes, rule=rule, start=options.start, graphs=options.graph))
    return BAD_INPUT if any(not x.too_large for x in failures) else UNDECIDED if failures else DONE
