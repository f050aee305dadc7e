"""Writes the folder of results, or checks that its exact files are current."""

from pathlib import Path

from ..conjectures.verdicts import UNDECIDED, Verdict
from ..conjectures.verifying import verify
from ..figures.canvas import save_figure
from ..formats.csv_format import write_csv
from ..formats.page import Heading, Table
from ..formats.proof_orderings import ordering_blocks
from ..formats.proof_page import proof_blocks
from ..formats.saving import load, render
from ..formats.tables import Digits
from ..runtime.errors import InputError
from ..runtime.files import PathLike, check_writable, write_bytes
from ..runtime.progress import progress
from .comparison import compare
from .contents import TITLE, comparison_blocks, overview
from .documents import markdown, report
from .figures import CAPTIONS, figures
from .findings import LONG_SIZES, OPEN_CLAIM, Findings, state_table

_FILES = """
## Files

`symbolic-db reproduce` makes this page, the figures and the files below in a few minutes.
`symbolic-db reproduce --quick` checks that all but the figures are current.

The verdicts on `time-order` for N = 26 to 40 take seven minutes more on one core. So both commands
keep those that `exact/claim-time-order.json` already holds, and `--quick` never computes them.
To check them, run `symbolic-db verify time-order --sizes 26..40`.

| File | What it holds |
|---|---|
| [comparison.md](comparison.md) | each printed value beside the computed one |
| [report.tex](report.tex) | all of this and the proofs, for `pdflatex` |
| [theorems.tex](theorems.tex) | the theorems and their proofs alone, as a short note |
| [figures/](figures) | each figure as PNG, and as vector graphics in PDF |
| [exact/](exact) | results as JSON for `sdb.load`; states and exact derivatives as CSV |

The repository's `results/census/` has the classes of all small graphs, with their own commands.
`results/ring100/` records the formula for Ψ at the paper's largest size.
"""


def exact_files(findings: Findings, long_run: tuple[Verdict, ...]) -> dict[str, str]:
    """Return the text of each file that has no simulation in it, by its name."""
    comparisons, reports = compare(findings), findings.reports(long_run)
    blocks, side_by_side = (
        list(overview(findings, reports, comparisons)),
        list(comparison_blocks(comparisons)),
    )
    appendix = [Heading("The slope for every N"), *proof_blocks(findings.proof)]
    appendix += [Heading("The orderings for every N"), *ordering_blocks(findings.orderings)]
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
        **{f"claim-{x.claim}": x for x in reports},
        **{f"{x.claim}-proof": x for x in findings.orderings},
        "slope-proof": findings.proof,
    }
    columns = ["N", "d", "value", "first derivative", "second derivative", "second, rounded"]
    return {
        "README.md": markdown(TITLE, blocks) + _FILES,
        "comparison.md": markdown("Printed and computed values", side_by_side),
        "report.tex": report(TITLE, [*blocks, *appendix]),
        "theorems.tex": render([*findings.orderings, findings.proof], standalone=True),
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


def recorded_long_run(folder: PathLike) -> tuple[Verdict, ...]:
    """Return the verdicts at the long sizes, if a folder holds them all."""
    try:
        saved = load(Path(folder, f"exact/claim-{OPEN_CLAIM}.json"))
    except InputError:
        return ()
    if saved.command != "verify" or saved.question.get("claim") != OPEN_CLAIM:
        return ()
    found = tuple(x for x in saved if x.size in LONG_SIZES and x.verdict != UNDECIDED)
    return found if [x.size for x in found] == list(LONG_SIZES) else ()


def stale_files(folder: PathLike) -> list[str]:
    """Return the exact files that are missing, or differ from what the package computes now."""
    files = exact_files(Findings(), recorded_long_run(folder))
    paths = ((name, Path(folder, name), text) for name, text in files.items())
    return [
        name
        for name, path, text in paths
        if not path.is_file() or path.read_text("utf-8", "replace") != text
    ]


def reproduce(folder: PathLike, quick: bool) -> None:
    """Write every result to a folder. If `quick`, simulate briefly and leave out the long run."""
    for name in ("README.md", "report.tex", "theorems.tex", "comparison.md"):
        if Path(folder, name).exists() and not has_results(folder):
            raise InputError(f"{folder} has a {name} that would be lost. Name another folder.")
    try:
        for part in ("exact", "figures"):
            Path(folder, part).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
    check_writable(Path(folder, "README.md"))
    findings, long_run = Findings(), recorded_long_run(folder)
    if not long_run and not quick:
        long_run = verify(OPEN_CLAIM, LONG_SIZES).results
    for name, text in exact_files(findings, long_run).items():
        write_bytes(Path(folder, name), text.encode())
    with progress("Figures", len(CAPTIONS)) as advance:
        for number, figure in enumerate(figures(findings, quick), 1):
            for ending in ("png", "pdf"):
                save_figure(figure, Path(folder, f"figures/figure{number}.{ending}"))
            advance(1)
