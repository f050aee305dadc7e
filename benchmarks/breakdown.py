"""Where the time goes at ring:50 on one core, and what a second core gains."""

import cProfile
import pstats

import numpy as np

import symbolic_db as sdb
from symbolic_db.solvers.equations import Unknown
from symbolic_db.solvers.lanes import LANES
from symbolic_db.solvers.modular import batch, pencil, primes, program

from .measuring import Report, best_time, markdown, ring_chain, seconds

_STAGES = {
    "Sweeps": ("kernels.py", "sweep"),
    "Folding by the mirror": ("kernels.py", "fold"),
    "Berlekamp–Massey": ("kernels.py", "berlekamp_massey"),
    "Chinese remainders": ("remainders.py", "coefficients"),
    "Building the chain": ("chain.py", "walk"),
    "Lowest terms": ("cancelling.py", "cancel"),
}


def solve(size: int, jobs: int) -> None:
    sdb.Model(sdb.ring(size)).fixation_probability(sdb.pair(1)).formula("modular", jobs=jobs)


def run(write: bool) -> Report:
    solve(10, 1)
    profile = cProfile.Profile()
    total = best_time(lambda: profile.runcall(solve, 50, 1), 1)
    # The profiler slows a run, so the cores are compared without it.
    one, two = best_time(lambda: solve(50, 1), 2), best_time(lambda: solve(50, 2), 2)
    calls = pstats.Stats(profile).stats.items()
    times = {
        stage: sum(x[3] for (path, _, name), x in calls if path.endswith(file) and name == function)
        for stage, (file, function) in _STAGES.items()
    }
    times["The rest"] = total - sum(times.values())
    rows = ([stage, seconds(elapsed), f"{elapsed / total:.0%}"] for stage, elapsed in times.items())
    chain, terms = ring_chain(50), 2000
    rows_of = program.numerator_program(
        pencil.build_pencil(chain), Unknown.PROBABILITY, [((0, 1),)], None
    )
    lanes, source = primes.prime_batch(rows_of.prime_bits, 0), np.ones((1, LANES))
    sweep = best_time(lambda: batch._Batch(rows_of, lanes, terms).sweep(source, terms))
    yield (
        f"{markdown(['Stage', 'Time', 'Share'], rows)}\n\n"
        f"A sweep takes {sweep * 1e9 / (terms * len(chain) * LANES):.2f} ns a state and prime. "
        f"One core takes {seconds(one)} and two take {seconds(two)}, a gain of {one / two:.2f}."
    )
