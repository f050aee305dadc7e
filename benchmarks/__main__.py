"""Runs the suites, and prints each figure beside its target.

With --write, a complete run also puts its figures into docs/performance.md.
"""

import argparse
import os
import platform
import re
from importlib import import_module
from itertools import groupby
from pathlib import Path

from .measuring import DOCS, Target, baseline, command, markdown, seconds

SUITES = "peers", "formulas", "symbols", "digits", "weak_selection", "games", "targets", "reach"


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    names = *SUITES, "breakdown"
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(names)}")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    options = parser.parse_args()
    if unknown := set(options.suites) - set(names):
        parser.error(f"there is no suite {unknown.pop()}")
    if options.write and options.suites:
        parser.error("the page holds one complete run, so --write takes no suite")
    # Python and the kernels compile once for an installation, and that is not what is measured.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for warming in ("formula ring:20 --distance 1", "value ring:90 --distance 1 --r 2 --digits 9"):
        command(warming)
    print(f"T is {seconds(baseline())}.", flush=True)
    sections = {"machine": machine()}
    for name in options.suites or SUITES:
        print(f"\n## {name}\n")
        found = []
        for item in import_module(f"benchmarks.{name}").run(options.write):
            print(item, flush=True)
            found.append(item)
        sections[name] = figures(found)
    if options.write:
        page = DOCS / "performance.md"
        span = re.compile(r"(<!-- (\w+) -->\n).*?(<!-- end -->)", re.S)
        text = span.sub(lambda m: f"{m[1]}{sections[m[2]]}\n{m[3]}", page.read_text("utf-8"))
        page.write_text(text, "utf-8")


def machine() -> str:
    """Describe this machine in a sentence."""
    about = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    name = re.search(r"model name\s*: (.*)", about)
    vectors = " with AVX-512" if "avx512f" in about else ""
    return (
        f"These figures come from one run on {os.cpu_count()} cores of "
        f"{name[1] if name else platform.machine()}{vectors}, under Python "
        f"{platform.python_version()}."
    )


def figures(items: list[Target | str]) -> str:
    """Return a suite's tables for the manual, with a row a job, and without the targets."""
    parts = []
    for is_text, group in groupby(items, lambda item: isinstance(item, str)):
        if is_text:
            parts += group
            continue
        jobs: dict[str, dict[str, str]] = {}
        for target in group:
            row = jobs.setdefault(target.job, {"Job": target.job, "Time": target.measured})
            if target.unit != " T":
                row["Memory" if target.unit == " MiB" else "Compared"] = target.figure
        columns = ["Job", "Time", "Memory", "Compared"]
        columns = [name for name in columns if any(name in row for row in jobs.values())]
        parts.append(
            markdown(columns, ([row.get(x, "") for x in columns] for row in jobs.values()))
        )
    return "\n\n".join(parts)


if __name__ == "__main__":
    main()
