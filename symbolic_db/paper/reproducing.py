"""Writes the folder of results, or checks that its exact files are current."""

from pathlib import Path

from ..figures.plots import save_figure
from ..formats.csv_format import write_csv
from ..formats.page import Heading, Table
from ..formats.proof_page import proof_blocks
from ..formats.saving import render
from ..formats.tables import Digits
from ..runtime.errors import InputError
from ..runtime.files import PathLike, check_writable, write_bytes
from ..runtime.progress import progress
from .comparison import compare
from .contents import TITLE, comparison_blocks, overview
from .documents import markdown, report
from .figures import CAPTIONS, figures
from .findings import Findings, state_table

_FILES = """
## Files

`symbolic-db reproduce` makes this page, the figures and the files below in a few minutes.
`symbolic-db reproduce --quick` checks that all but the figures are current.

| File | What it holds |
|---|---|
| [comparison.md](comparison.md) | each printed value beside the computed one |
| [report.tex](report.tex) | all of this and the proof of the slope, for `pdflatex` |
| [exact/](exact) | results as JSON for `sdb.load`; states and exact derivatives as CSV |

The repository's `results/census/` has the classes of all small graphs, with their own commands.
"""


def exact_files(findings: Findings) -> dict[str, str]:
    """Return the text of each file that has no simulation in it, by its name."""
    comparisons = compare(findings)
    blocks, side_by_side = (
        list(overview(findings, comparisons)),
        list(comparison_blocks(comparisons)),
    )
    appendix = [Heading("The slope for every N"), *proof_blocks(findings.proof)]
    appendix += [Heading("Printed and computed values, side by side"), *side_by_side]
    derivatives = [
        [size, d, *values, Digits(values[2].decimal())]
        for size, rows in findings.derivatives.items()
        for d, values in enumerate(rows)
    ]
    saved = {
        "ring6-matrix": findings.matrix,
        **{f"ring6-{quantity}": x for quantity, x in findings.formulas.items()},
        **{f"ring6-{quantity}-expansion": x for quantity, x in findings.expansions.items()},
        **{f"claim-{x.claim}": x for x in findings.reports},
        "slope-proof": findings.proof,
    }
    columns = ["N", "d", "value", "first derivative", "second derivative", "second, rounded"]
    return {
        "README.md": markdown(TITLE, blocks) + _FILES,
        "comparison.md": markdown("Printed and computed values", side_by_side),
        "report.tex": report(TITLE, [*blocks, *appendix]),
        "exact/derivatives.csv": write_csv(Table(columns, derivatives)),
        **{f"exact/ring{n}-states.csv": write_csv(state_table(n)) for n in (6, 25)},
        **{f"exact/{name}.json": render(x, "json") for name, x in saved.items()},
    }


def has_results(folder: PathLike) -> bool:
    """Whether `reproduce` has written to a folder before."""
    readme = Path(folder, "README.md")
    try:
        return TITLE.encode() in readme.read_bytes()[:200]
    except OSError:
        return False


def stale_files(folder: PathLike) -> list[str]:
    """Return the exact files that are missing, or differ from what the package computes now."""
    paths = ((name, Path(folder, name), text) for name, text in exact_files(Findings()).items())
    return [
        name
        for name, path, text in paths
        if not path.is_file() or path.read_text("utf-8", "replace") != text
    ]


def reproduce(folder: PathLike, quick: bool) -> None:
    """Write every result to a folder. If `quick`, the simulations are short."""
    for name in ("README.md", "report.tex", "comparison.md"):
        if Path(folder, name).exists() and not has_results(folder):
            raise InputError(f"{folder} has a {name} that would be lost. Name another folder.")
    try:
        for part in ("exact", "figures"):
            Path(folder, part).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
    check_writable(Path(folder, "README.md"))
    findings = Findings()
    for name, text in exact_files(findings).items():
        write_bytes(Path(folder, name), text.encode())
    with progress("Figures", len(CAPTIONS)) as advance:
        for number, figure in enumerate(figures(findings, quick), 1):
            save_figure(figure, Path(folder, f"figures/figure{number}.png"))
            advance(1)
