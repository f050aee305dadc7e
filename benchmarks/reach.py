"""The largest graphs with no symmetry that finish in ten minutes."""

from collections.abc import Iterator
from itertools import count

from .measuring import markdown, python, rigid_graph, seconds

PATIENCE = 600
# Each job, its first size, and how much longer one more vertex takes at the least.
_JOBS = (
    ("formula --rule Bd", 10, 6),
    ("formula --rule dB", 10, 6),
    ("value --r 11/10 --digits 12", 18, 2),
)


def run(write: bool) -> str:
    return markdown(["Command", "Vertices", "Time", "Memory"], rows())


def rows() -> Iterator[list[object]]:
    for job, first, growth in _JOBS:
        for size in count(first):
            done = python(["-m", "symbolic_db", *job.split(), "-"], rigid_graph(size), PATIENCE)
            if done is None:
                yield [f"`{job}`", size, "refused, or over ten minutes", ""]
                break
            yield [f"`{job}`", size, seconds(done.seconds), f"{done.mebibytes:,.0f} MiB"]
            if done.seconds * growth > PATIENCE:
                break
