"""`symbolic-db guess`."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from ...conjectures import guessing
from ...formats.results import Data, Results, question_data
from ...process.description import start_data
from ...process.families import FAMILIES, member
from ...process.graph import Graph
from ...process.rules import Rule
from ...process.starts import check_start
from ...runtime.errors import InputError, quoted
from ..arguments import sizes, whole
from ..options import add_output, whole_option
from ..output import Output
from ..questions import add_question, ask, starts
from ..status import DONE

_SIZES_TO_GUESS_FROM = 25
_SIZES_FOR_FORMULAS = 21  # the last few of 25 would take longer than all the rest
_SIZES_EACH_WAY = 9
# A family starts from the size of its example, and bipartite:2,N from beyond its other side.
_FIRST_SIZE = 6
# What --critical and --sigma settle for themselves, with the values that mean "not given".
_NOT_FOR_RATIOS = {
    "quantity": "probability", "average": "pooled", "moment": None, "variance": False,
    "sites": None, "game": None, "donation": None, "form": None, "symbols": (),
}  # fmt: skip


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    examples = "ring, star, fan or any other, bipartite:2,N, or in two sizes bipartite:A,N"
    parser.add_argument("family", metavar="FAMILY", help=examples)
    group = parser.add_argument_group("what to fit (default: the whole formula)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--derivative", type=whole_option, metavar="K", help="the derivative of order K at r = 1")
    add("--coefficient", type=whole_option, metavar="K", help="the coefficient of (r - 1)^K")
    add("--critical", action="store_true", help="the critical benefit-to-cost ratio")
    add("--sigma", action="store_true", help="the structure coefficient")
    parser.add_argument("--sizes", metavar="A..B", help="(default: 21 or 25 sizes, from about 6)")
    add_question(parser, each_vertex=False)
    add_output(parser)


def run(options: Namespace) -> int:
    """Print a conjectured formula in N."""
    output, (name, pattern) = Output(options), _read_family(options.family)
    letters = tuple(dict.fromkeys(part for part in pattern if part.isalpha()))
    _check_options(options)
    question: Data = {"graph": {"name": f"{name}:{','.join(pattern)}"}}
    label: Data = {}

    def value(*point: int) -> object:
        given = dict(zip(letters, point, strict=True))
        graph = member(name, *(given.get(part) or whole(part, "A size") for part in pattern))
        [start] = starts(graph, options)
        label.update(start_data(check_start(graph, start)))
        answer, asked = (_of_game if options.critical or options.sigma else _of_model)(
            graph, options
        )
        question.update(asked)
        return answer

    chosen = _sizes_to_guess_from(options, name, len(letters))
    found = guessing.guess(
        value if len(letters) == 1 else lambda a, b: value(a, b), chosen, letters
    )
    output.write(Results("guess", question, (found,), (label,)))
    return DONE


def _of_model(graph: Graph, options: Namespace) -> tuple[object, Data]:
    """Return a value, and what was asked."""
    [question] = ask(graph, options)
    asked = question_data(question)
    if (order := options.derivative) is not None:
        return question.derivative(order), asked | {"derivative": order}
    if (order := options.coefficient) is not None:
        return question.taylor(order)[-1], asked | {"coefficient": order}
    return question.formula(), asked


def _of_game(graph: Graph, options: Namespace) -> tuple[object, Data]:
    from ...selection.cooperation import critical_ratio, structure_coefficient

    rule, payoff = Rule.parse(options.rule, options.selection), options.payoff or "average"
    asked: Data = {**rule.data, "payoff": payoff}
    arguments = graph, str(rule), starts(graph, options)[0], payoff
    if options.critical:
        return critical_ratio(*arguments, selection=rule.selection), asked | {"critical": True}
    return structure_coefficient(*arguments, selection=rule.selection), asked | {"sigma": True}


def _read_family(text: str) -> tuple[str, list[str]]:
    """Return a family's name, and a number or a capital for each of its sizes."""
    given, _, written = text.partition(":")
    if (name := given.lower().replace("_", "-")) in FAMILIES:
        example = FAMILIES[name].example
        usual = ["N"] * len(example) if len(example) <= 2 else ["N", *map(str, example[1:])]
        pattern = [part.strip() for part in written.upper().split(",")] if written else usual
        letters = {part for part in pattern if part.isalpha()}
        if 1 <= len(letters) <= 2 and all(re.fullmatch("[A-DF-Z]|[0-9]+", x) for x in pattern):
            return name, pattern
    raise InputError(
        f"{quoted(text)} is not a family in one size or two. Use {', '.join(FAMILIES)}, alone or "
        "as in bipartite:2,N and bipartite:A,N."
    )


def _check_options(options: Namespace) -> None:
    if len(options.mutants or []) > 1 or not re.fullmatch(
        r"\s*[-+]?\d+\s*", options.distance or "0"
    ):
        raise InputError("A guess is for one start, such as --distance 1.")
    if options.interaction is not None:
        raise InputError(
            "--interaction is one graph, and a guess needs every size. Use sdb.guess in Python."
        )
    if options.critical or options.sigma:
        for name, default in _NOT_FOR_RATIOS.items():
            if getattr(options, name) != default:
                raise InputError(f"--{name} does not apply to --critical or --sigma.")


def _sizes_to_guess_from(options: Namespace, name: str, count: int) -> Iterable[int]:
    if options.sizes is not None:
        return sizes(options.sizes)
    example = FAMILIES[name].example
    first = _FIRST_SIZE if name == "bipartite" and count == 1 else example[0]
    # On smaller graphs the mutants meet round the back, and the formula may not hold yet.
    numbers = re.findall("[0-9]{1,9}", options.distance or (options.mutants or [""])[0])
    first = max([first, *(int(number) + 4 for number in numbers)])
    if count == 2:
        return range(first, first + _SIZES_EACH_WAY)
    orders = options.derivative, options.coefficient
    is_formula = orders == (None, None) and not (options.critical or options.sigma)
    return range(first, first + (_SIZES_FOR_FORMULAS if is_formula else _SIZES_TO_GUESS_FROM))
