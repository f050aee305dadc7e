"""`symbolic-db formula`."""

from argparse import ArgumentParser, Namespace

from ...model.question import Question, formulas
from ..answering import Entry, answer_each
from ..closed_form import has_letter, print_closed_form
from ..cluster import workers
from ..graphs import add_graph
from ..options import add_output, add_workers
from ..questions import add_question


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument("--method", default="auto", help="auto, fraction-free or modular")
    add_question(parser)
    add_output(parser)
    add_workers(parser)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Print rational functions of r, or a closed form for a literal N."""
    if has_letter(options.graph):
        add_options(parser := ArgumentParser())
        return print_closed_form(options, parser)
    with workers(options) as keywords:

        def answer(questions: list[Question]) -> list[Entry]:
            functions = formulas(questions, options.method, **keywords)
            return [(f, question, {}) for f, question in zip(functions, questions, strict=True)]

        return answer_each(options, answer)
