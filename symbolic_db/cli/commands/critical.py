"""`symbolic-db critical`."""

import warnings
from argparse import ArgumentParser, Namespace
from functools import partial

from ...formats.results import Data, to_results
from ...process.description import graph_data, start_data
from ...process.graph import Graph
from ...process.rules import Rule
from ...process.starts import StartLike, check_start
from ...selection import cooperation, ratios
from ...selection.batches import Batch
from ..cluster import workers
from ..graphs import add_graph, graphs
from ..models import add_payoff, interaction_graph
from ..options import add_digits, add_output, add_workers
from ..output import Output
from ..questions import add_starts, starts
from ..status import BAD_INPUT, DONE, UNDECIDED
from ..terminal import report
from ..updating import add_updating

_START_OPTIONS = "distance", "mutants", "start", "each_vertex"


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_graph(parser, "+")
    add_updating(parser, "dB")
    add_payoff(parser)
    add_starts(parser.add_argument_group("cooperators"), each_vertex=True)
    add_digits(parser)
    add_output(parser)
    add_workers(parser)


def run(options: Namespace) -> int:
    """Print each graph's critical benefit-to-cost ratio."""
    output, rule = Output(options), Rule.parse(options.rule, options.selection)
    played = interaction_graph(options)
    setting = cooperation.Setting.of(rule, options.payoff or "average", played, options.digits)
    batch = Batch.of([graph for text in options.graph for graph in graphs(text, options)])
    given = Namespace(**{name: getattr(options, name) for name in _START_OPTIONS})
    with workers(options) as keywords:
        found = cooperation.survey(batch, setting, partial(_starts, given), repr(given), **keywords)
    results = [result for of_graph in found for result in of_graph]
    failures = [result for result in results if result.error]
    for result in failures:
        report(result.graph, result.line, result.error)
    if len(results) == 1 and failures:
        return BAD_INPUT
    if any(result.rounded for result in results):
        warnings.warn(
            "Some weights look like rounded floats, and are taken as given.", stacklevel=1
        )
    labels: list[Data] = []
    for graph, of_graph in zip(batch.graphs, found, strict=True):
        if isinstance(graph, Graph) and not of_graph[0].error:
            labels += [start_data(check_start(graph, start)) for start in _starts(given, graph)]
        else:
            labels.append({})
    question = setting.data | ({"interaction": graph_data(played)} if played else {})
    output.write(to_results(results, (), labels, graphs=options.graph, **question))
    if any(not result.too_large for result in failures):
        return BAD_INPUT
    is_open = failures or any(result.favoured == ratios.UNDECIDED for result in results)
    return UNDECIDED if is_open else DONE


def _starts(options: Namespace, graph: Graph) -> list[StartLike]:
    return [[label] for label in graph.labels] if options.each_vertex else starts(graph, options)
