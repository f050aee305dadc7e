"""`symbolic-db reproduce`."""

from argparse import ArgumentParser, Namespace

from ..status import DONE, REFUTED
from ..terminal import say


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add = parser.add_argument
    add("-o", "--output", default="results", metavar="FOLDER", help="(default: results)")
    quick = "if the folder has results, only check that they are current; else simulate briefly"
    add("--quick", action="store_true", help=quick)


def run(options: Namespace) -> int:
    """Write the paper's results, or check that those already written are current."""
    from ...paper.reproducing import has_results, recorded_long_run, reproduce, stale_files

    folder = options.output
    if kept := recorded_long_run(folder):
        sizes = f"{kept[0].size} to {kept[-1].size}"
        say(f"The verdicts on time-order for N = {sizes} are read from {folder}, not computed.")
    if options.quick and has_results(folder):
        stale = stale_files(folder)
        state = f"Not current: {', '.join(stale)}" if stale else "The exact files are current"
        say(f"Checked {folder}. {state}.")
        return REFUTED if stale else DONE
    reproduce(folder, options.quick)
    say(f"Wrote the results to {folder}. Start at its README.md.")
    return DONE
