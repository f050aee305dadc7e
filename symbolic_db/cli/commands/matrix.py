"""`symbolic-db matrix`."""

from argparse import ArgumentParser, Namespace

from ...formats.results import Results
from ...model.model import Model
from ...process.description import graph_data, start_data
from ...process.starts import check_start
from ..graphs import add_graph, one_graph
from ..options import add_output
from ..output import Output
from ..questions import add_question, chain_start
from ..status import DONE


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_question(parser)
    add_output(parser)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Print the transition matrix."""
    output, model = Output(options), Model(one_graph(options), options.rule)
    start = chain_start(model.graph, options)
    question = {"graph": graph_data(model.graph), "rule": model.rule}
    label = start_data(check_start(model.graph, start))
    output.write(Results("matrix", question, (model.transition_matrix(start),), (label,)))
    return DONE
