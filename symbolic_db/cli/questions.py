"""The options that pose a question: its model, starts and quantity."""

import unicodedata
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from ..model.model import Model
from ..model.question import Question
from ..process.graph import Graph, Unreadable
from ..process.starts import Pair, StartLike, distances, pair
from ..runtime.errors import InputError
from .arguments import whole


def add_question(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("question")
    kinds = ["probability", "time", "absorption-time"]
    group.add_argument(
        "--quantity",
        type=str.lower,
        choices=kinds,
        default=kinds[0],
        help="time is conditional on fixation (default: probability)",
    )
    group.add_argument(
        "--average",
        type=str.lower,
        choices=["pooled", "plain"],
        default="pooled",
        help="how the time is averaged over a random start (default: pooled)",
    )
    group.add_argument("--rule", default="dB", help="dB, Bd or mix:p (default: dB)")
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


def add_points(parser: ArgumentParser) -> None:
    parser.add_argument("--r", action="append", required=True, help="the fitness; may be repeated")


def ask(graph: Graph | Unreadable, options: Namespace) -> list[Question]:
    """Return the question from each start on a graph."""
    model = Model(graph, options.rule)
    chosen = starts(model.graph, options)
    return [model.question(options.quantity, start, options.average) for start in chosen]


def starts(graph: Graph, options: Namespace, default: Any = "uniform") -> list[StartLike]:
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


def chain_start(graph: Graph, options: Namespace) -> Any:
    """Return the one start whose chain is wanted. On a ring the paper's holds all distances."""
    chosen = starts(graph, options, Pair(1) if graph.is_ring else "uniform")
    if len(chosen) > 1 and options.distance is None:
        raise InputError("A chain is built from one start. Give --mutants once.")
    return chosen[-1]


def _names(text: str, labels: dict[str, Any]) -> Iterator[str]:
    """Split at commas, except those inside a label of the graph."""
    pieces = unicodedata.normalize("NFC", text).split(",") if text.strip() else []
    most = 1 + max(label.count(",") for label in labels)
    while pieces:
        joined = (",".join(pieces[:k]).strip() for k in range(1, most + 1))
        name = next((name for name in joined if name in labels), pieces[0].strip())
        del pieces[: name.count(",") + 1]
        yield name
