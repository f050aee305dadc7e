"""`symbolic-db taylor`."""

from argparse import ArgumentParser, Namespace

from ...algebra.rational import to_exact
from ...model.question import Question
from ..answering import Entry, answer_each, in_turn
from ..graphs import add_graph
from ..models import has_game
from ..options import add_digits, add_output, add_series_method, whole_option
from ..questions import add_question


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument(
        "--order", type=whole_option, required=True, metavar="K", help="the highest power"
    )
    parser.add_argument("--at", metavar="R", help="where to expand (default: 1, or 0 under a game)")
    add_digits(parser)
    add_series_method(parser)
    add_question(parser)
    add_output(parser)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Print Taylor coefficients."""
    order, digits = options.order, options.digits
    at = options.at
    if at is None:
        at = 0 if has_game(options) else 1

    def answer(questions: list[Question]) -> list[Entry]:
        return in_turn(questions, lambda q: q.taylor(order, at, options.method, digits=digits))

    settings = {} if digits is None else {"digits": digits}
    return answer_each(options, answer, order=order, at=str(to_exact(at, "--at")), **settings)
