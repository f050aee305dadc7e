"""The largest formulas on graphs with no symmetry that finish in about a minute."""

from collections.abc import Iterator
from itertools import count

from .measuring import Report, markdown, python, rigid_graph, seconds

PATIENCE = 90
# Each job, its first size, and how much longer one more vertex takes at the least.
_JOBS = (("formula --rule Bd", 10, 4), ("formula --rule dB", 9, 8))


def run(write: bool) -> Report:
    yield markdown(["Command", "Vertices", "Time", "Memory"], rows())


def rows() -> Iterator[list[object]]:
    for job, first, growth in _JOBS:
        for size in count(first):
            done = python(["-m", "symbolic_db", *job.split(), "-"], rigid_graph(size), PATIENCE)
            if done is None:
                yield [f"`{job}`", size, f"refused, or over {PATIENCE} s", ""]
                break
            yield [f"`{job}`", size, seconds(done.seconds), f"{done.mebibytes:,.0f} MiB"]
            if done.seconds * growth > PATIENCE:
                break
