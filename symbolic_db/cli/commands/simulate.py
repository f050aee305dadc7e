"""`symbolic-db simulate`."""

from argparse import ArgumentParser, Namespace

from ..answering import at_each_point
from ..graphs import add_graph
from ..options import add_jobs, add_output, add_runs
from ..points import add_points
from ..questions import add_question


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_points(parser)
    add_runs(parser)
    add_jobs(parser)
    add_question(parser)
    add_output(parser)
    add_graph(parser)


def run(options: Namespace) -> int:
    """Print estimates."""
    runs, seed = options.runs, options.seed
    return at_each_point(
        options, lambda q, r: q.simulate(r, runs, seed, jobs=options.jobs), runs=runs, seed=seed
    )
