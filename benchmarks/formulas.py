"""The largest formulas: ring:64 against the first release, and the second core at ring:50."""

import io
import os
import subprocess
import tarfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, contextmanager
from math import log
from tempfile import TemporaryDirectory
from unittest.mock import patch

import symbolic_db as sdb

from .measuring import DOCS, Report, Target, best_time, command, ring_chain, seconds

_RELEASE = "e7d5950"
_LARGE, _MEDIUM = "formula ring:64 --distance 1", "formula ring:50 --distance 1"


@contextmanager
def released_package() -> Iterator[bool]:
    """Make commands run the first release, and say whether git could supply it."""
    line = ["git", "-C", str(DOCS.parent), "archive", _RELEASE, "symbolic_db"]
    try:
        archive = subprocess.run(line, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        yield False
        return
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        with chdir(folder), patch.dict(os.environ, PYTHONPATH=folder):
            command("formula ring:20 --distance 1")  # compiles its kernels
            yield True


def solve(jobs: int) -> None:
    """Find the formula for ring:50 in this process, without writing it."""
    sdb.Model(sdb.ring(50)).fixation_probability(sdb.pair(1)).formula(jobs=jobs)


def run(write: bool) -> Report:
    """Yield each target's row as it is measured."""
    command("formula ring:34 --distance 1")  # compiles the kernels of large lifts
    large = command(_LARGE)
    yield Target(f"`{_LARGE}`", seconds(large.seconds), large.mebibytes, 600, " MiB")
    small = command("formula ring:32 --distance 1").seconds
    exponent = log(large.seconds / small) / log(len(ring_chain(64)) / len(ring_chain(32)))
    span = f"{seconds(small)} to {seconds(large.seconds)}"
    yield Target("ring:32 to ring:64", span, exponent, 3.2, " as the power of the states")
    with released_package() as available:
        if available:
            before = command(_LARGE).seconds
            span = f"{seconds(large.seconds)} against {seconds(before)}"
            yield Target(
                "ring:64, against the first release", span, large.seconds / before, 0.75, "×"
            )
    sdb.Model(sdb.ring(34)).fixation_probability(sdb.pair(1)).formula()
    solved = [best_time(lambda jobs=jobs: solve(jobs), 3) for jobs in (1, 2)]
    whole = [command(f"{_MEDIUM} --jobs {jobs}", repeats=3).seconds for jobs in (1, 2)]
    for what, (one, two) in (("the formula for ring:50", solved), (f"`{_MEDIUM}`", whole)):
        span = f"{seconds(one)} to {seconds(two)}"
        yield Target(f"a second core, on {what}", span, one / two, 1.8, "×", most=False)
    with ThreadPoolExecutor(2) as pool:
        both = best_time(lambda: list(pool.map(command, [f"{_MEDIUM} --jobs 1"] * 2)), 3)
    yield (
        "As a control, two such commands side by side, with one job each, gain "
        f"{2 * whole[0] / both:.2f}× from the second core."
    )
