"""`symbolic-db guess`."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from ...conjectures import guessing
from ...formats.results import Results
from ...process.description import start_data
from ...process.rules import Rule
from ...runtime.errors import InputError, quoted
from ..arguments import sizes
from ..graphs import family
from ..options import add_output, whole_option
from ..output import Output
from ..questions import add_question, ask
from ..status import DONE

_SIZES_TO_GUESS_FROM = 25


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument(
        "family", metavar="FAMILY", help="ring, path, star, complete, or bipartite:2,N"
    )
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--derivative", type=whole_option, metavar="K", help="the derivative of order K at r = 1")
    add("--coefficient", type=whole_option, metavar="K", help="the coefficient of (r - 1)^K")
    parser.add_argument("--sizes", metavar="A..B", help="(default: 25 sizes, from about 6)")
    add_question(parser, each_vertex=False)
    add_output(parser)


def run(options: Namespace) -> int:
    """Print a conjectured formula in N."""
    output, (name, _, pattern) = Output(options), options.family.lower().partition(":")
    pattern = pattern.upper() or ("N,N" if name == "bipartite" else "N")
    if "N" not in pattern or family(f"{name}:{pattern.replace('N', '3')}") is None:
        raise InputError(
            f"{quoted(options.family)} is not a family. "
            "Use ring, path, star, complete or bipartite:2,N."
        )
    if len(options.mutants or []) > 1 or not re.fullmatch(
        r"\s*[-+]?\d+\s*", options.distance or "0"
    ):
        raise InputError("A guess is for one start, such as --distance 1.")
    kind = "derivative" if options.coefficient is None else "coefficient"
    order, label = getattr(options, kind), {}

    def value(size: int) -> object:
        graph = family(f"{name}:{pattern.replace('N', str(size))}")
        assert graph is not None
        [question] = ask(graph, options)
        label.update(start_data(question.start))
        return question.derivative(order) if kind == "derivative" else question.taylor(order)[-1]

    found = guessing.guess(value, _sizes_to_guess_from(options))
    question = {"graph": {"name": f"{name}:{pattern}"}, "rule": str(Rule.parse(options.rule))}
    question |= {"quantity": options.quantity, "average": options.average, kind: order}
    output.write(Results("guess", question, (found,), (label,)))
    return DONE


def _sizes_to_guess_from(options: Namespace) -> Iterable[int]:
    if options.sizes is not None:
        return sizes(options.sizes)
    # On smaller graphs the mutants meet round the back, and the formula may not hold yet.
    numbers = re.findall("[0-9]{1,9}", options.distance or (options.mutants or [""])[0])
    first = max([6, *(int(number) + 4 for number in numbers)])
    return range(first, first + _SIZES_TO_GUESS_FROM)
