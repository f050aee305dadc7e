"""The list of commands. Only the one that is named is imported, so that start-up is quick."""

import argparse
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from .._version import __version__
from ..runtime.errors import InputError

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
    "cdf": ("the distribution of a time", "ring:6 --distance 0 --r 2 --steps 10"),
    "plot": ("a figure", "ring:6 --distance all --difference -o psi.png"),
    "verify": ("test one of the paper's claims over a range of N", "slope --sizes 6..30"),
    "prove": ("prove one of the paper's claims for every ring", "spread --format latex"),
    "guess": ("conjecture a formula in N", "ring --distance 1 --derivative 1"),
    "classify": ("find amplifiers and suppressors of selection", "star:6 g6:E]yw --rule Bd"),
    "critical": ("the benefit-to-cost ratio that favours cooperation", "ring:10 wheel:7"),
    "reproduce": ("compute every result of Xiao and Wu (2019)", "--quick -o results-quick"),
}
# The values of these may start with a minus sign, which argparse would take for an option.
_SIGNED = (
    "--r",
    "--at",
    "--expect",
    "--mutants",
    "--distance",
    "--sizes",
    "--delta",
    "--game",
    "--donation",
)


class _Parser(Parser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:300]}. See {self.prog} --help.")


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the options of one command."""
    words: list[str] = []
    for word in arguments:
        signed = words and words[-1] in _SIGNED and word[:1] == "-" and word[:2] not in ("--", "-o")
        words.append(f"{words.pop()}={word}" if signed else word)
    return build_parser(words[:1]).parse_args(words)


def build_parser(wanted: Sequence[str] = tuple(_EXAMPLES)) -> Parser:
    """Return a parser that lists every command, and knows the options of those wanted."""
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
        if name not in wanted:
            continue
        command = import_module(f".commands.{name}", __package__)
        command.add_options(parser)
        parser.set_defaults(run=command.run)
        parser.add_argument(
            "--limit", action="append", default=[], metavar="NAME=N", help="change a limit on size"
        )
    return top
