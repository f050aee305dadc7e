"""Answers the questions on each graph, and writes the results."""

from argparse import Namespace
from collections.abc import Callable

from flint import fmpq

from ..formats.results import Data, to_results
from ..model.question import Question
from ..process.description import start_data
from ..process.naming import display_name
from ..runtime.errors import Error, InputError
from ..runtime.progress import progress
from .graphs import graphs
from .output import Output
from .points import points, variable
from .questions import ask
from .status import BAD_INPUT, DONE
from .terminal import report

# An answer, its question, and what else sets it apart.
Entry = tuple[object, Question, Data]


def answer_each(
    options: Namespace, answer: Callable[[list[Question]], list[Entry]], **settings: object
) -> int:
    """Answer on every graph. One bad graph among many is reported, and the rest are kept."""
    output, given = Output(options), graphs(options.graph, options)
    if len(given) == 1:
        entries, status = answer(ask(given[0], options)), DONE
    elif getattr(options, "checkpoint", None):
        raise InputError("A checkpoint for formula holds one graph. Give one at a time.")
    else:
        entries, status = [], DONE
        with progress("Graphs", len(given)) as advance:
            for graph in given:
                try:
                    found = answer(ask(graph, options))
                    fresh = ask(graph, options)  # so that the solves are not kept
                    by_start = {question.start: question for question in fresh}
                    name = {"graph": display_name(fresh[0].graph)}
                    entries += [(x, by_start[q.start], name | own) for x, q, own in found]
                except Error as error:
                    report(graph.name, graph.line, str(error))
                    status = BAD_INPUT
                advance(1)
    if options.each_vertex:
        entries = [
            (x, q, {"vertex": start_data(q.start)["mutants"][0], **own}) for x, q, own in entries
        ]
    if entries:
        answers, questions, labels = zip(*entries, strict=True)
        output.write(to_results(list(answers), questions, labels, **settings))
    return status


def in_turn(
    questions: list[Question], answer: Callable[[Question], object], **own: str
) -> list[Entry]:
    """Answer the last start first: it is the largest, so a refusal comes before any work."""
    return [(answer(question), question, dict(own)) for question in reversed(questions)][::-1]


def at_each_point(
    options: Namespace, answer: Callable[[Question, fmpq], object], **settings: object
) -> int:
    """Answer at each value of r, or of δ."""
    name, chosen = variable(options), points(options)

    def at(questions: list[Question], point: fmpq) -> list[Entry]:
        return in_turn(questions, lambda q: answer(q, point), **{name: str(point)})

    def at_all(questions: list[Question]) -> list[Entry]:
        for point in chosen:  # a bad one should come before any work
            questions[0]._query.point(point)
        by_point = [at(questions, point) for point in chosen]
        return [entry for by_start in zip(*by_point, strict=True) for entry in by_start]

    return answer_each(options, at_all, **{name: list(map(str, chosen))}, **settings)
