"""`symbolic-db value`."""

from argparse import ArgumentParser, Namespace

from ...model.question import Question
from ..answering import at_each_point
from ..graphs import add_graph
from ..options import add_digits, add_output
from ..points import add_points
from ..questions import add_question


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_points(parser)
    add_digits(parser)
    add_question(parser)
    add_output(parser)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Print exact values, or certified digits."""
    if options.digits is None:
        return at_each_point(options, Question.exact)
    return at_each_point(options, lambda q, r: q.enclose(r, options.digits), digits=options.digits)
