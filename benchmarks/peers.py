"""Us and the peers on the ring probability at distance 1, with the targets that PARI sets."""

import subprocess
import sys

from symbolic_db.figures.canvas import COLOURS, new_figure, save_figure

from .measuring import (
    DOCS,
    Report,
    Target,
    best_time,
    command,
    markdown,
    ring_chain,
    seconds,
)
from .peer_solvers import PEERS, question

PATIENCE = 90
US = "symbolic-db"


def peer_time(peer: str, size: int, rule: str = "dB") -> float | None:
    """Return the peer's time once its answer has been checked, or None if it takes too long."""
    line = [sys.executable, "-m", "benchmarks.peer_solvers", peer, str(size), rule]
    try:
        done = subprocess.run(
            line, stdout=subprocess.PIPE, timeout=PATIENCE, check=True, cwd=DOCS.parent
        )
    except subprocess.TimeoutExpired:
        return None
    return float(done.stdout.split()[-1])


def our_time(size: int, rule: str = "dB") -> float:
    """Return our time in a warm process, from the graph to the proved formula."""
    return best_time(lambda: question(size, rule).formula(), 10 if size < 20 else 1)


def run(write: bool) -> Report:
    our_time(20)
    # A slow spell of the machine outlasts a small solve, so the sizes take turns.
    rounds = [{n: our_time(n) for n in (8, 10, 12, 14, 20, 25, 32, 40)} for _ in range(3)]
    times = {US: {size: min(found[size] for found in rounds) for size in rounds[0]}}
    for peer in PEERS:
        times[peer] = {}
        for size in (8, 10, 12, 14):
            if (elapsed := peer_time(peer, size)) is None:
                break
            times[peer][size] = elapsed
    rows = [
        [name, *(seconds(found.get(n)) or f"over {PATIENCE} s" for n in (8, 10, 12, 14))]
        for name, found in times.items()
    ]
    table = markdown(
        ["", *(f"N = {n} ({len(ring_chain(n))} states)" for n in (8, 10, 12, 14))], rows
    )
    if write:
        draw(times)
    yield table
    yield from targets(times)


def targets(times: dict[str, dict[int, float]]) -> Report:
    pari, ours = times["PARI"][14], times[US][14]
    best = min(times[peer].get(14, PATIENCE) for peer in PEERS)
    yield Target(
        "ring:14, warm, against the best peer", seconds(ours), best / ours, 2000, "× faster", False
    )
    runs = {}
    for size, limit in ((40, 1), (50, 1.5)):
        line = f"formula ring:{size} --distance 1"
        runs[size] = done = command(line)
        yield Target(
            f"`{line}`", seconds(done.seconds), done.seconds / pari, limit, " × PARI at 14"
        )
    yield Target(
        "`formula ring:40 --distance 1`",
        seconds(runs[40].seconds),
        runs[40].mebibytes,
        1024,
        " MiB",
    )
    done = command(line := "formula ring:50 --distance 1 --quantity time")
    yield Target(
        f"`{line}`", seconds(done.seconds), done.seconds / runs[50].seconds, 6, " × probability"
    )


def draw(times: dict[str, dict[int, float]]) -> None:
    figure = new_figure(5.5, 3.8)
    ax = figure.subplots()
    for (name, found), colour, mark in zip(times.items(), COLOURS, "os^D", strict=False):
        ax.semilogy(list(found), list(found.values()), f"{mark}-", color=colour, label=name)
    ax.set(xlabel="Ring size $N$", ylabel="Seconds for the exact formula")
    ax.legend(frameon=False, loc="lower right")
    ax.spines[["top", "right"]].set_visible(False)
    save_figure(figure, DOCS / "scaling.png")
