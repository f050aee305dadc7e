"""Runs the suites, prints their tables, and with --write puts them into docs/performance.md."""

import argparse
import re
from importlib import import_module

from .measuring import DOCS, command

SUITES = "peers", "targets", "scaling", "breakdown", "reach"


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)}")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    options = parser.parse_args()
    if unknown := set(options.suites) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()}")
    # Kernels compile once for an installation, and that is not what is measured.
    for warming in ("formula ring:20 --distance 1", "value ring:90 --distance 1 --r 2 --digits 9"):
        command(warming)
    for name in options.suites or SUITES:
        table = import_module(f"benchmarks.{name}").run(options.write)
        print(table, end="\n\n", flush=True)
        if options.write:
            page = DOCS / "performance.md"
            span = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.S)
            page.write_text(span.sub(rf"\g<1>{table}\n\g<2>", page.read_text()))


if __name__ == "__main__":
    main()
