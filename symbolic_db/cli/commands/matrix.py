"""`symbolic-db matrix`."""

import warnings
from argparse import ArgumentParser, Namespace

from ...formats.results import Results
from ...process.description import graph_data, start_data
from ...process.starts import check_start
from ..graphs import add_graph, one_graph
from ..models import add_model, build_model
from ..options import add_output
from ..output import Output
from ..questions import add_quantity, add_starts, chain_start
from ..status import DONE


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    group = parser.add_argument_group("question")
    add_quantity(group, "probability")
    add_starts(group, each_vertex=False)
    add_model(parser)
    add_output(parser)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Print the transition matrix."""
    if (options.quantity, options.average) != ("probability", "pooled"):
        warnings.warn("The matrix is the same for every --quantity and --average.", stacklevel=1)
    output, model = Output(options), build_model(one_graph(options), options)
    start = chain_start(model.graph, options)
    question = {"graph": graph_data(model.graph), **model.model_data()}
    label = start_data(check_start(model.graph, start))
    output.write(Results("matrix", question, (model.transition_matrix(start),), (label,)))
    return DONE
