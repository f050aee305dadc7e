"""Proves Ψ on ring:100 at distance 1, checks it against certified digits, and records the cost.

    python -m benchmarks.largest_ring FOLDER

FOLDER holds the checkpoint, about 2 GB, and the cost of every run so far. After an interruption
the same command goes on. The summary is written to results/ring100.
"""

import json
import os
import platform
import resource
import sys
import threading
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import Any

import symbolic_db as sdb
from symbolic_db.runtime.progress import Advance, showing_progress

_RESULTS = Path(__file__).parent.parent / "results"
_POINTS = ("9/10", "11/10", "2")
_DIGITS = 30
_SECONDS_BETWEEN_RECORDS = 5


@contextmanager
def recording_cost(path: Path) -> Iterator[list[dict[str, float]]]:
    """Add this run's cost to those in a file, often enough that a kill loses only seconds of it."""
    runs = json.loads(path.read_text()) if path.exists() else []
    runs.append({})
    start, done = time.monotonic(), threading.Event()

    def record() -> None:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        runs[-1] = {
            "cpu_seconds": round(time.process_time()),
            "wall_seconds": round(time.monotonic() - start),
            "peak_mebibytes": peak >> (20 if sys.platform == "darwin" else 10),
        }
        path.with_suffix(".new").write_text(json.dumps(runs))
        path.with_suffix(".new").replace(path)

    def keep_recording() -> None:
        while not done.wait(_SECONDS_BETWEEN_RECORDS):
            record()

    recorder = threading.Thread(target=keep_recording)
    recorder.start()
    try:
        yield runs
    finally:
        done.set()
        recorder.join()
        record()


@contextmanager
def log_stage(label: str, total: int | None) -> Iterator[Advance]:
    """Print a stage's progress, a line every few seconds."""
    done, printed = 0, 0.0

    def advance(amount: int) -> None:
        nonlocal done, printed
        done += amount
        if time.monotonic() > printed + _SECONDS_BETWEEN_RECORDS:
            printed = time.monotonic()
            print(time.strftime("%H:%M:%S"), label, done, "of", total or "?", flush=True)

    yield advance


def describe(formula: sdb.RationalFunction) -> dict[str, Any]:
    """Return a formula's size, and the checksum that results/ring100/README.md defines."""
    digest, polynomials = sha256(), formula.flint()
    for polynomial in polynomials:
        for power in range(len(polynomial)):
            digest.update(b"%x\n" % int(polynomial[power]))
        digest.update(b"/\n")
    return {
        "degrees": list(formula.degrees),
        "largest_coefficient_bits": max(int(p.height_bits()) for p in polynomials),
        "sha256": digest.hexdigest(),
    }


def compare(formula: sdb.RationalFunction, question: sdb.Question) -> dict[str, str]:
    """Return certified values, which come from the chain alone. Stop unless the formula agrees."""
    values = {}
    for r in _POINTS:
        enclosure = question.enclose(r, _DIGITS)
        if formula(r) not in enclosure:
            raise SystemExit(f"At r = {r} the formula lies outside {enclosure}.")
        values[r] = str(enclosure)
    return values


def main() -> None:
    """Run or resume the work, and write the summary."""
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--size", type=int, default=100)
    parser.add_argument("--results", type=Path, default=_RESULTS)
    options = parser.parse_args()
    name = f"ring{options.size}"
    options.folder.mkdir(parents=True, exist_ok=True)

    def ask() -> sdb.Question:
        return sdb.Model(sdb.ring(options.size)).fixation_probability(sdb.pair(1))

    raised = sdb.limits(formula_states=50_000, formula_work=10**6, memory=8_192)
    with raised, showing_progress(log_stage):
        with recording_cost(options.folder / f"{name}-cost.json") as runs:
            formula = ask().formula(checkpoint=options.folder / f"{name}.ckpt")
        summary = {
            "question": repr(ask()),
            "command": f"python -m benchmarks.largest_ring FOLDER --size {options.size}",
            **describe(formula),
            "agrees_with_certified_values": compare(formula, ask()),
            "cpu_seconds": sum(run["cpu_seconds"] for run in runs),
            "peak_mebibytes": max(run["peak_mebibytes"] for run in runs),
            "runs": runs,
            "machine": f"{platform.machine()}, {os.cpu_count()} cores",
        }
    path = options.results / name / "summary.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(summary, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    print("Wrote", path)


if __name__ == "__main__":
    main()
