"""Ψ(r, p) on a ring under mix:p at distance 1, beside the peers; and a large fan's slope."""

from concurrent.futures import ThreadPoolExecutor

import symbolic_db as sdb
from symbolic_db.algebra.symbolic import Symbolic

from .measuring import (
    Report,
    Target,
    baseline,
    command,
    markdown,
    seconds,
)
from .peer_solvers import PEERS
from .peers import PATIENCE, US, our_time, peer_time

RULE, SIZES = "mix:p", range(5, 13)


def climb(peer: str) -> dict[int, float | None]:
    """Return a peer's times on larger and larger rings. None is a run that was stopped.

    Each size costs a larger multiple of the last, so a size that is sure to be stopped is not run.
    """
    times: dict[int, float | None] = {}
    before = None
    for size in SIZES:
        times[size] = last = peer_time(peer, size, RULE)
        if last is None or (before and last * last / before > 3 * PATIENCE):
            break
        before = last
    return times


def run(write: bool) -> Report:
    with ThreadPoolExecutor(2) as pool:  # each peer uses one core
        times = dict(zip(PEERS, pool.map(climb, PEERS), strict=True))
    finished = [(size, -t) for found in times.values() for size, t in found.items() if t]
    largest, best = max(finished)[0], -max(finished)[1]
    sizes = range(SIZES[0], largest + 2)
    times[US] = ours = {size: our_time(size, RULE) for size in sizes}
    rows = [
        [
            name,
            *(
                seconds(found[n]) or f"over {PATIENCE} s" if n in found else "not run"
                for n in sizes
            ),
        ]
        for name, found in times.items()
    ]
    done = command(line := f"formula ring:12 --distance 1 --rule {RULE}", repeats=2)
    edges = "".join(
        f"{u} {v} {weight}\n" for u, v, weight in sdb.fan(100, Symbolic.named("w")).edges()
    )
    fan = command("taylor - --symbols w --order 1", edges)
    what = f"ring:{largest} under {RULE}, warm, against the best peer"
    targets = [
        Target(what, seconds(ours[largest]), best / ours[largest], 100, "× faster", False),
        Target(f"`{line}`", seconds(done.seconds), done.seconds / baseline(), 5, " T"),
        Target(f"`{line}`", seconds(done.seconds), done.mebibytes, 1024, " MiB"),
        Target(
            "the slope of a fan of 100 blades in its spoke weight",
            seconds(fan.seconds),
            fan.seconds / baseline(),
            1,
            " T",
        ),
    ]
    yield markdown(["", *(f"N = {n}" for n in sizes)], rows)
    yield from targets
