"""The commands and their options. Nothing heavy is imported, so that --help is quick."""

import argparse
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .._version import __version__
from ..runtime.errors import InputError, quoted

Parser = argparse.ArgumentParser

_EXAMPLES = {
    "formula": ("the exact rational function of r", "ring:6 --distance 1 --format latex"),
    "matrix": ("the lumped transition matrix", "ring:6"),
    "taylor": ("exact Taylor coefficients", "ring:100 --distance 1 --order 2"),
    "value": (
        "the exact value at r, or certified digits",
        "ring:25 --distance 1 --r 1.1 --digits 30",
    ),
    "simulate": ("an estimate by simulation", "ring:25 --distance 1 --r 1.1 --runs 10000 --seed 1"),
    "plot": ("a figure", "ring:6 --distance all --difference -o psi.png"),
    "verify": ("test one of the paper's claims over a range of N", "slope --sizes 6..30"),
    "prove": ("prove the slope at r = 1 for every ring", "--format latex"),
    "guess": ("conjecture a formula in N", "ring --distance 1 --derivative 1"),
    "classify": ("find amplifiers and suppressors of selection", "star:6 g6:E]yw --rule Bd"),
    "reproduce": ("compute every result of Xiao and Wu (2019)", "--quick -o results-quick"),
}
_GRAPH = (
    "ring:25, path:4, star:10, complete:5, bipartite:2,3, g6:TEXT, a file, or - for standard input"
)
# The values of these may start with a minus sign, which argparse would take for an option.
_SIGNED = "--r", "--at", "--expect", "--mutants", "--distance", "--sizes"


class _Parser(Parser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:300]}. See {self.prog} --help.")


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the options of one command."""
    words: list[str] = []
    for word in arguments:
        signed = words and words[-1] in _SIGNED and word[:1] == "-" and word[:2] not in ("--", "-o")
        words.append(f"{words.pop()}={word}" if signed else word)
    return build_parser().parse_args(words)


def build_parser() -> Parser:
    """Return the parser of every command."""
    style: dict[str, Any] = {
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,
    }
    top = _Parser(
        "symbolic-db",
        description="Exact fixation probabilities and times for evolution on graphs.",
        epilog="exit status: 0 done, 1 refuted, 2 bad input, 3 undecided, 130 interrupted"
        "\n\nexample:\n  symbolic-db formula ring:6 --distance 1",
        **style,
    )
    top.add_argument("--version", action="version", version=f"symbolic-db {__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (purpose, example) in _EXAMPLES.items():
        epilog = f"example:\n  symbolic-db {name} {example}"
        parser = commands.add_parser(
            name, help=purpose, description=purpose, epilog=epilog, **style
        )
        for add in _OPTIONS[name]:
            add(parser)
        parser.add_argument(
            "--limit", action="append", default=[], metavar="NAME=N", help="change a limit on size"
        )
    return top


def _whole(text: str) -> int:
    """Read 1000000, 1,000,000 or 1e6."""
    mantissa, _, exponent = text.lower().replace(",", "").replace("−", "-").partition("e")
    try:
        if 0 <= int(exponent or 0) < 100:
            return int(int(mantissa) * 10 ** int(exponent or 0))
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number")


def _graph(parser: Parser, count: str | None = None) -> None:
    parser.add_argument("graph", metavar="GRAPH", nargs=count, help=_GRAPH)
    add = parser.add_argument_group("graph files").add_argument
    add("--directed", action="store_true", help="each edge goes one way, from parent to place")
    add("--layout", type=str.lower, help="edges, matrix, graph6, graphml or gml (default: found)")
    add("--weight", default="weight", metavar="NAME", help="the column or attribute of weights")
    add("--unweighted", dest="weight", action="store_const", const=None, help="ignore weights")
    add("--header", action=argparse.BooleanOptionalAction, help="whether an edge list has a header")
    add("--decimal", metavar="MARK", help="the decimal mark: comma or point")
    add("--encoding", metavar="NAME", help="the file's encoding, such as cp1251")


def _question(parser: Parser) -> None:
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


def _output(parser: Parser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--format", help="text, latex, json, csv, python or mathematica")
    add("-o", "--output", metavar="FILE", help="write to a file, whose ending sets the format")
    add("--standalone", action="store_true", help="a whole LaTeX document")


def _jobs(parser: Any) -> None:
    parser.add_argument("--jobs", type=_whole, help="the number of cores to use (default: all)")


def _workers(parser: Parser) -> None:
    _jobs(group := parser.add_argument_group("long work"))
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    group.add_argument("--checkpoint", metavar="FILE", help="record finished pieces, and resume")


def _formula(parser: Parser) -> None:
    parser.add_argument("--method", default="auto", help="auto, fraction-free or modular")


def _series_method(parser: Parser) -> None:
    parser.add_argument("--method", default="auto", help="auto, lineages or chain")


def _taylor(parser: Parser) -> None:
    parser.add_argument(
        "--order", type=_whole, required=True, metavar="K", help="the highest power"
    )
    parser.add_argument("--at", default="1", metavar="R", help="where to expand (default: 1)")


def _fitness(parser: Parser) -> None:
    parser.add_argument("--r", action="append", required=True, help="the fitness; may be repeated")


def _digits(parser: Parser) -> None:
    parser.add_argument("--digits", type=_whole, metavar="D", help="so many certified digits")


def _runs(parser: Parser, default: int = 100_000) -> None:
    parser.add_argument(
        "--runs",
        type=_whole,
        default=default,
        metavar="M",
        help=f"simulated runs at each r (default: {default})",
    )
    parser.add_argument("--seed", type=_whole, default=0, metavar="S", help="(default: 0)")


def _plot(parser: Parser) -> None:
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="a .png, .svg or .pdf file"
    )
    parser.add_argument("--r", default="0.2..3", metavar="LOW..HIGH", help="(default: 0.2..3)")
    _runs(parser, 0)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--difference", action="store_true", help="subtract the first curve from the others")
    add("--configuration", action="store_true", help="draw the mutants on their graph instead")
    add("--chain", action="store_true", help="draw the state diagram instead")


def _verify(parser: Parser) -> None:
    parser.add_argument(
        "claim", metavar="CLAIM", nargs="?", default="slope", help="(default: slope)"
    )
    parser.add_argument("--list", action="store_true", help="state each claim")
    parser.add_argument("--sizes", metavar="A..B", help="such as 6..100, or 6,25,100")
    parser.add_argument("--expect", metavar="FORMULA", help="your slope for d >= 1, in N and d")


def _prove(parser: Parser) -> None:
    parser.add_argument("--expect", metavar="FORMULA", help="your slope, in N, k and g")


def _guess(parser: Parser) -> None:
    parser.add_argument(
        "family", metavar="FAMILY", help="ring, path, star, complete, or bipartite:2,N"
    )
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--derivative", type=_whole, metavar="K", help="the derivative of order K at r = 1")
    add("--coefficient", type=_whole, metavar="K", help="the coefficient of (r - 1)^K")
    parser.add_argument("--sizes", metavar="A..B", help="(default: 25 sizes, from about 6)")


def _classify(parser: Parser) -> None:
    _graph(parser, "+")
    parser.add_argument("--rule", default="Bd", help="dB, Bd or mix:p (default: Bd)")
    parser.add_argument("--start", type=str.lower, default="uniform", help="uniform or temperature")


def _reproduce(parser: Parser) -> None:
    add = parser.add_argument
    add("-o", "--output", default="results", metavar="FOLDER", help="(default: results)")
    quick = "if the folder has results, only check that they are current; else simulate briefly"
    add("--quick", action="store_true", help=quick)


_OPTIONS: dict[str, tuple[Callable[[Parser], None], ...]] = {
    "formula": (_formula, _question, _output, _workers, _graph),
    "matrix": (_question, _output, _graph),
    "taylor": (_taylor, _series_method, _question, _output, _graph),
    "value": (_fitness, _digits, _question, _output, _graph),
    "simulate": (_fitness, _runs, _jobs, _question, _output, _graph),
    "plot": (_plot, _question, _graph),
    "verify": (_verify, _series_method, _output, _workers),
    "prove": (_prove, _output),
    "guess": (_guess, _question, _output),
    "classify": (_classify, _output, _workers),
    "reproduce": (_reproduce,),
}
