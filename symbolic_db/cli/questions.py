"""The options that pose a question: its model, starts and quantity."""

import unicodedata
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Hashable, Iterator

from ..model.query import QUANTITIES
from ..model.question import Question
from ..process.graph import Graph, Unreadable
from ..process.starts import Pair, StartLike, distances, pair
from ..runtime.errors import InputError
from .arguments import whole
from .models import add_model, build_model
from .options import Group, whole_option


def add_question(parser: ArgumentParser, each_vertex: bool = True) -> None:
    """Add every option that poses a question."""
    group = parser.add_argument_group("question")
    add_quantity(group, "probability")
    add = group.add_mutually_exclusive_group().add_argument
    add("--moment", type=whole_option, metavar="K", help="the mean of the time to the power K")
    add("--variance", action="store_true", help="the variance of the time")
    add_starts(group, each_vertex)
    add_model(parser)


def add_quantity(group: Group, default: str) -> None:
    """Add --quantity and --average."""
    group.add_argument(
        "--quantity",
        type=str.lower,
        choices=list(QUANTITIES),
        default=default,
        help=f"time is given fixation, and extinction-time given loss (default: {default})",
    )
    group.add_argument(
        "--average",
        type=str.lower,
        choices=["pooled", "plain"],
        default="pooled",
        help="how such a time is averaged over a random start (default: pooled)",
    )


def add_starts(group: Group, each_vertex: bool) -> None:
    """Add the options that say where the mutants begin."""
    add = group.add_mutually_exclusive_group().add_argument
    add("--distance", metavar="D|all", help="two mutants on a ring, with D residents between")
    add(
        "--mutants",
        action="append",
        metavar="A,B,...",
        help="the mutants' labels; repeat it for several starts",
    )
    add(
        "--start",
        type=str.lower,
        choices=["uniform", "temperature"],
        help="one mutant at random (default: uniform)",
    )
    if each_vertex:
        add("--each-vertex", action="store_true", help="one mutant on each vertex in turn")
    else:
        group.set_defaults(each_vertex=False)


def ask(graph: Graph | Unreadable, options: Namespace) -> list[Question]:
    """Return the question from each start on a graph."""
    model = build_model(graph, options)
    if options.each_vertex:
        questions = list(model.each_vertex(options.quantity).values())
        if missing := model.graph.size - len(questions):
            warnings.warn(
                f"This time's outcome is impossible from {missing:,} of the vertices, "
                "which are left out.",
                stacklevel=1,
            )
    else:
        chosen = starts(model.graph, options)
        questions = [model.question(options.quantity, start, options.average) for start in chosen]
    if options.quantity == "probability" and (options.variance or options.moment is not None):
        raise InputError("A moment or a variance belongs to a time. Add --quantity time.")
    if options.moment is not None:
        return [question.moment(options.moment) for question in questions]
    return [question.variance() for question in questions] if options.variance else questions


def starts(graph: Graph, options: Namespace, default: StartLike = "uniform") -> list[StartLike]:
    """Return the starts that the options give on a graph."""
    if options.distance is not None:
        if options.distance.lower() == "all":
            return list(map(pair, distances(graph)))
        chosen = {whole(d, "The distance") for d in options.distance.split(",")}
        return list(map(pair, sorted(chosen)))
    if options.mutants is None:
        return [options.start or default]
    labels = {str(label): label for label in graph.labels}
    return [[labels.get(name, name) for name in _names(text, labels)] for text in options.mutants]


def chain_start(graph: Graph, options: Namespace) -> StartLike:
    """Return the one start whose chain is wanted. On a ring the paper's holds all distances."""
    chosen = starts(graph, options, Pair(1) if graph.is_ring else "uniform")
    if len(chosen) > 1 and options.distance is None:
        raise InputError("A chain is built from one start. Give --mutants once.")
    return chosen[-1]


def _names(text: str, labels: dict[str, Hashable]) -> Iterator[str]:
    """Split at commas, except those inside a label of the graph."""
    pieces = unicodedata.normalize("NFC", text).split(",") if text.strip() else []
    most = 1 + max(label.count(",") for label in labels)
    while pieces:
        joined = (",".join(pieces[:k]).strip() for k in range(1, most + 1))
        name = next((name for name in joined if name in labels), pieces[0].strip())
        del pieces[: name.count(",") + 1]
        yield name
