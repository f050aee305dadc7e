"""`symbolic-db cdf`."""

from argparse import ArgumentParser, Namespace

from ...runtime.errors import InputError
from ..answering import at_each_point
from ..graphs import add_graph
from ..models import add_model
from ..options import add_digits, add_output, whole_option
from ..points import add_points
from ..questions import add_quantity, add_starts


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_points(parser)
    parser.add_argument("--steps", type=whole_option, required=True, help="the last t")
    add_digits(parser)
    group = parser.add_argument_group("question")
    add_quantity(group, "time")
    add_starts(group, each_vertex=True)
    parser.set_defaults(moment=None, variance=False)
    add_model(parser)
    add_output(parser)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Print the distribution of a time."""
    if options.quantity == "probability":
        raise InputError("A distribution belongs to a time, and not to the probability.")
    digits = {} if options.digits is None else {"digits": options.digits}
    return at_each_point(
        options, lambda q, x: q.cdf(x, options.steps, options.digits), steps=options.steps, **digits
    )
