"""`symbolic-db taylor`."""

from argparse import ArgumentParser, Namespace

from ...model.question import Question, to_fitness
from ..answering import Entry, answer_each, in_turn
from ..graphs import add_graph
from ..options import add_output, add_series_method, whole_option
from ..questions import add_question


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument(
        "--order", type=whole_option, required=True, metavar="K", help="the highest power"
    )
    parser.add_argument("--at", default="1", metavar="R", help="where to expand (default: 1)")
    add_series_method(parser)
    add_question(parser)
    add_output(parser)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Print Taylor coefficients."""
    at = to_fitness(options.at)

    def answer(questions: list[Question]) -> list[Entry]:
        return in_turn(questions, lambda q: q.taylor(options.order, at, options.method))

    return answer_each(options, answer, order=options.order, at=str(at))
