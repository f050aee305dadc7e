"""What the README and the report say, in order."""

from collections.abc import Iterator
from typing import NamedTuple

from ..conjectures.verdicts import CAVEAT
from ..formats.layout import lay_out
from ..formats.page import Block, Heading, Table
from . import printed
from .comparison import Comparison
from .findings import SIZES, Findings, state_table, two_group_states

TITLE = "Xiao and Wu (2019), reproduced exactly"


class Figure(NamedTuple):
    """The place of one of the paper's figures."""

    number: int


def overview(
    findings: Findings, comparisons: dict[str, list[Comparison]]
) -> Iterator[Block | Figure]:
    """Yield the results in the paper's order."""
    yield (
        "Two mutants of fitness r lie on a ring of N, with d residents between them, under "
        "death-birth updating. Psi is their fixation probability, and tau the mean number of "
        "steps to fixation, given that it happens. The paper is Xiao and Wu, Close spatial "
        "arrangement of mutants favors and disfavors fixation, PLoS Computational Biology 15(9): "
        "e1007212 (2019). "
        "Every number here is computed by symbolic-db, and is exact or rounded from an exact "
        "number. Only the points in Figures 5 to 8 are estimates."
    )
    yield from (Heading("States"), Figure(1), Figure(2), Figure(3), Figure(4))
    yield from (
        "The states with two groups on a ring of 6, as the paper numbers them:",
        state_table(6),
    )
    yield Table(["N", "states with two groups"], [[n, two_group_states(n)] for n in (6, 25, 50)])
    yield from (Heading("The transition matrix for N = 6"), findings.matrix)
    for quantity, words, first in (
        ("probability", "Fixation probability", 5),
        ("time", "Conditional fixation time", 7),
    ):
        yield Heading(words)
        left_out = " The paper leaves out those for d = 1 and d = 2." * (quantity == "time")
        yield from (
            f"The formulas for N = 6.{left_out}",
            *lay_out(findings.formulas[quantity]).blocks,
        )
        yield from ("Their expansions at r = 1:", *lay_out(findings.expansions[quantity]).blocks)
        yield from (Figure(first), Figure(first + 1))
    yield "For N = 6 the time rises to one peak, and falls. Its place and height are certified:"
    peaks = [f.maximum(digits=8) for f in findings.formulas["time"]]
    shapes = [f.diff().signs().signs == (1, -1) for f in findings.formulas["time"]]
    yield Table(
        ["d", "r", "tau", "only turning point"],
        [
            [d, str(p.place), str(p.height), "yes" if shapes[d] else "no"]
            for d, p in enumerate(peaks)
        ],
    )
    yield Heading("Derivatives of the fixation probability at r = 1")
    yield Table(
        ["N", "d", "Psi", "first", "second, rounded"],
        [
            [
                size,
                d,
                *findings.derivatives[size][d][:2],
                findings.derivatives[size][d][2].decimal(14),
            ]
            for size in SIZES
            for d in printed.DERIVATIVES[size]
        ],
    )
    yield Heading("The paper's claims")
    yield Table(
        ["claim", "statement", "N", "verdict"],
        [
            [r.claim, r.statement, f"{r.results[0].size} to {r.results[-1].size}", r.verdict]
            for r in findings.reports
        ],
    )
    yield f"{CAVEAT} The slope alone is {findings.proof.verdict} for every N, and for any mutants."
    yield Heading("Misprints")
    every = [row for rows in comparisons.values() for row in rows]
    wrong = [[row.where, row.printed, row.computed] for row in every if not row.agrees]
    yield (
        f"Of {len(every)} values and statements in the authors' manuscript, these {len(wrong)} "
        "differ from the model. The published version may differ from the manuscript."
    )
    yield Table(["where", "printed", "computed"], wrong)


def comparison_blocks(comparisons: dict[str, list[Comparison]]) -> Iterator[Block]:
    """Yield every printed value beside the computed one."""
    for heading, rows in comparisons.items():
        yield Heading(heading)
        marked = [[*row[:3], "agrees" if row.agrees else "MISPRINT"] for row in rows]
        yield Table(["where", "printed", "computed", "verdict"], marked)
