"""The values of r, or of δ under a game, at which a command answers."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from flint import fmpq

from ..algebra.rational import to_exact
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .models import has_game

_STEPS_IN_A_RANGE = 10


def add_points(parser: ArgumentParser) -> None:
    """Add --r and --delta."""
    add = parser.add_argument
    add("--r", action="append", help="the fitness: 1.1, a list 1/2,2, or a range 0.5..2:0.25")
    add("--delta", action="append", help="under a game, the strength of selection, in place of r")


def variable(options: Namespace) -> str:
    """Return "r" or "delta", and refuse the option of the other."""
    if not has_game(options):
        if options.delta is not None:
            raise InputError("--delta belongs to a game. Give --game or --donation, or use --r.")
        return "r"
    if options.r is not None:
        raise InputError("A game has no r. Give the strength of selection as --delta.")
    return "delta"


def points(options: Namespace) -> list[fmpq]:
    """Return the values given, in order and without repeats."""
    name = variable(options)
    if (texts := getattr(options, name)) is None:
        raise InputError(f"--{name} is required, as in --{name} {1.1 if name == 'r' else 0.1}.")
    what = "The fitness r" if name == "r" else name
    found = list(
        dict.fromkeys(x for text in texts for p in text.split(",") for x in _read(p, what))
    )
    check_limit("sizes", len(found), f"There are {{}} values of {name}")
    if name == "r" and min(found) <= 0:
        raise InputError(f"The fitness r must be positive, not {min(found)}.")
    return found


def _read(text: str, what: str) -> Iterator[fmpq]:
    """Yield a number, or those of LOW..HIGH:STEP."""
    ends, colon, given_step = text.partition(":")
    first, dots, last = ends.partition("..")
    if not dots:
        yield to_exact(text, what)
        return
    low, high = to_exact(first, what), to_exact(last, what)
    if colon:
        step = to_exact(given_step, "The step of a range")
    elif low.q == high.q == 1 and "." not in first + last:
        step = fmpq(1)
    else:
        step = (high - low) / _STEPS_IN_A_RANGE
    if high <= low or step <= 0 or last.startswith("."):
        raise InputError(
            f"A range rises by a positive step, as in 0.5..2:0.25, not {quoted(text)}."
        )
    count = int(((high - low) / step).floor()) + 1
    check_limit("sizes", count, f"The range {quoted(text)} has {{}} values")
    yield from (low + k * step for k in range(count))
