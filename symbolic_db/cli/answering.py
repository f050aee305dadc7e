"""Answers the questions on each graph, and writes the results."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

from ..formats.results import Data, to_results
from ..model.model import Model
from ..model.question import Question, to_fitness
from ..runtime.errors import Error, InputError
from ..runtime.progress import progress
from .graphs import graphs
from .output import Output
from .questions import ask
from .status import BAD_INPUT, DONE
from .terminal import report

# An answer, its question, and what else sets it apart.
Entry = tuple[Any, Question, Data]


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
                    fresh = Model(graph, options.rule).question  # so that the solves are not kept
                    for x, q, own in found:
                        entries.append(
                            (x, fresh(q.quantity, q.start, q.average), {"graph": graph.name, **own})
                        )
                except Error as error:
                    report(graph.name, graph.line, str(error))
                    status = BAD_INPUT
                advance(1)
    if entries:
        answers, questions, labels = zip(*entries, strict=True)
        output.write(to_results(list(answers), questions, labels, **settings))
    return status


def in_turn(
    questions: list[Question], answer: Callable[[Question], Any], **own: str
) -> list[Entry]:
    """Answer the last start first: it is the largest, so a refusal comes before any work."""
    return [(answer(question), question, dict(own)) for question in reversed(questions)][::-1]


def at_each_point(
    options: Namespace, answer: Callable[[Question, Any], Any], **settings: object
) -> int:
    points = list(dict.fromkeys(map(to_fitness, options.r)))

    def at_all(questions: list[Question]) -> list[Entry]:
        by_r = [in_turn(questions, lambda q, r=r: answer(q, r), r=str(r)) for r in points]  # type: ignore[misc]
        return [entry for by_start in zip(*by_r, strict=True) for entry in by_start]

    return answer_each(options, at_all, r=list(map(str, points)), **settings)
