"""The commands that answer a question on each graph: formula, matrix, taylor, value, simulate."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

from ..formats.results import Data, Results, to_results
from ..model.model import Model
from ..model.question import Question, formulas, to_fitness
from ..process.description import graph_data, start_data
from ..process.graph import Graph, Unreadable
from ..process.starts import Pair, check_start
from ..runtime.errors import Error, InputError
from ..runtime.progress import progress
from . import arguments
from .cluster import workers
from .output import Output
from .status import BAD_INPUT, DONE
from .terminal import report

# An answer, its question, and what else sets it apart.
Entry = tuple[Any, Question, Data]


def ask(graph: Graph | Unreadable, options: Namespace) -> list[Question]:
    """Return the question from each start on a graph."""
    model = Model(graph, options.rule)
    starts = arguments.starts(model.graph, options)
    return [model.question(options.quantity, start, options.average) for start in starts]


def one_graph(options: Namespace) -> Graph | Unreadable:
    """Return the graph of a command that takes only one."""
    first, *others = arguments.graphs(options.graph, options)
    if others:
        raise InputError(f"{options.command} takes one graph, and there are {len(others) + 1:,}.")
    return first


def _answer_each(
    options: Namespace, answer: Callable[[list[Question]], list[Entry]], **settings: object
) -> int:
    """Answer on every graph. One bad graph among many is reported, and the rest are kept."""
    output, graphs = Output(options), arguments.graphs(options.graph, options)
    if len(graphs) == 1:
        entries, status = answer(ask(graphs[0], options)), DONE
    elif getattr(options, "checkpoint", None):
        raise InputError("A checkpoint for formula holds one graph. Give one at a time.")
    else:
        entries, status = [], DONE
        with progress("Graphs", len(graphs)) as advance:
            for graph in graphs:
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


def _in_turn(
    questions: list[Question], answer: Callable[[Question], Any], **own: str
) -> list[Entry]:
    """Answer the last start first: it is the largest, so a refusal comes before any work."""
    return [(answer(question), question, dict(own)) for question in reversed(questions)][::-1]


def _at_each_r(
    options: Namespace, answer: Callable[[Question, Any], Any], **settings: object
) -> int:
    points = list(dict.fromkeys(map(to_fitness, options.r)))

    def at_all(questions: list[Question]) -> list[Entry]:
        by_r = [_in_turn(questions, lambda q, r=r: answer(q, r), r=str(r)) for r in points]  # type: ignore[misc]
        return [entry for by_start in zip(*by_r, strict=True) for entry in by_start]

    return _answer_each(options, at_all, r=list(map(str, points)), **settings)


def formula(options: Namespace) -> int:
    """Print rational functions of r, or a closed form for a literal N."""
    if options.graph.lower() == "ring:n":
        return _closed_form(options)
    with workers(options) as keywords:

        def answer(questions: list[Question]) -> list[Entry]:
            functions = formulas(questions, options.method, **keywords)
            return [(f, question, {}) for f, question in zip(functions, questions, strict=True)]

        return _answer_each(options, answer)


def _closed_form(options: Namespace) -> int:
    from ..conjectures.closed_forms import closed_form
    from ..process.rules import Rule

    output = Output(options)
    label: Data = {"start": options.start or "uniform"}
    mutants: list[int] | None = [0]
    if options.distance is not None:
        label, mutants = {"distance": 0}, [0, 1] if options.distance.strip() == "0" else None
    elif options.mutants is not None:
        mutants = sorted(arguments.whole(v, "A vertex") for v in options.mutants[0].split(","))
        label = {"mutants": mutants}
    if (
        not mutants
        or mutants != list(range(mutants[0], mutants[0] + len(mutants)))
        or len(options.mutants or []) > 1
    ):
        raise InputError(
            "A closed form in N exists only for one block of mutants, such as --distance 0 or "
            "--mutants 0,1,2. For separated mutants give a size, or use guess."
        )
    form, rule = closed_form(len(mutants), options.quantity, options.rule), Rule.parse(options.rule)
    question = {"graph": {"name": "ring:N"}, "rule": str(rule), "quantity": options.quantity}
    output.write(Results("closed-form", question, (form,), (label,)))
    return DONE


def matrix(options: Namespace) -> int:
    """Print the transition matrix."""
    output, model = Output(options), Model(one_graph(options), options.rule)
    start = chain_start(model.graph, options)
    question = {"graph": graph_data(model.graph), "rule": model.rule}
    label = start_data(check_start(model.graph, start))
    output.write(Results("matrix", question, (model.transition_matrix(start),), (label,)))
    return DONE


def chain_start(graph: Graph, options: Namespace) -> Any:
    """Return the one start whose chain is wanted. On a ring the paper's holds all distances."""
    starts = arguments.starts(graph, options, Pair(1) if graph.is_ring else "uniform")
    if len(starts) > 1 and options.distance is None:
        raise InputError("A chain is built from one start. Give --mutants once.")
    return starts[-1]


def taylor(options: Namespace) -> int:
    """Print Taylor coefficients."""
    at = to_fitness(options.at)

    def answer(questions: list[Question]) -> list[Entry]:
        return _in_turn(questions, lambda q: q.taylor(options.order, at, options.method))

    return _answer_each(options, answer, order=options.order, at=str(at))


def value(options: Namespace) -> int:
    """Print exact values, or certified digits."""
    if options.digits is None:
        return _at_each_r(options, Question.exact)
    return _at_each_r(options, lambda q, r: q.enclose(r, options.digits), digits=options.digits)


def simulate(options: Namespace) -> int:
    """Print estimates."""
    runs, seed = options.runs, options.seed
    return _at_each_r(
        options, lambda q, r: q.simulate(r, runs, seed, jobs=options.jobs), runs=runs, seed=seed
    )
