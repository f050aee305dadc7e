"""Groups of options that several commands take."""

import argparse
from argparse import ArgumentParser

from ..runtime.errors import quoted

# A parser, or a group of its options. argparse has no public name for what they share.
Group = argparse._ActionsContainer


def whole_option(text: str) -> int:
    """Read 1000000, 1,000,000 or 1e6."""
    mantissa, _, exponent = text.lower().replace(",", "").replace("−", "-").partition("e")
    try:
        if 0 <= int(exponent or 0) < 100:
            return int(int(mantissa) * 10 ** int(exponent or 0))
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number")


def add_output(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--format", help="text, latex, json, csv, xlsx, python or mathematica")
    add("-o", "--output", metavar="FILE", help="write to a file, whose ending sets the format")
    add("--standalone", action="store_true", help="a whole LaTeX document")


def add_jobs(parser: Group) -> None:
    parser.add_argument(
        "--jobs", type=whole_option, help="the number of cores to use (default: all)"
    )


def add_workers(parser: ArgumentParser) -> None:
    add_jobs(group := parser.add_argument_group("long work"))
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    group.add_argument("--checkpoint", metavar="FILE", help="record finished pieces, and resume")


def add_series_method(parser: ArgumentParser) -> None:
    parser.add_argument("--method", default="auto", help="auto, lineages or chain")


def add_digits(parser: ArgumentParser) -> None:
    parser.add_argument("--digits", type=whole_option, metavar="D", help="so many certified digits")


def add_runs(parser: ArgumentParser, default: int = 100_000) -> None:
    parser.add_argument(
        "--runs",
        type=whole_option,
        default=default,
        metavar="M",
        help=f"simulated runs at each r (default: {default})",
    )
    parser.add_argument("--seed", type=whole_option, default=0, metavar="S", help="(default: 0)")
