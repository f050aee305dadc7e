"""What the README and the report say, in order."""

from collections.abc import Iterator
from typing import NamedTuple

from ..conjectures.verdicts import Report
from ..formats.layout import lay_out
from ..formats.page import Block, Heading, Table
from ..process.matrix import TransitionMatrix
from . import printed
from .comparison import Comparison
from .findings import SIZES, Findings, state_table, two_group_states

TITLE = "Xiao and Wu (2019), reproduced exactly"


class Figure(NamedTuple):
    """The place of one of the paper's figures."""

    number: int


Part = Block | Figure | TransitionMatrix


def overview(
    findings: Findings, reports: list[Report], comparisons: dict[str, list[Comparison]]
) -> Iterator[Part]:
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
        left_out = " The paper leaves out those for d = 1 and d = 2." if quantity == "time" else ""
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
    yield from _claims(findings, reports)
    yield Heading("Misprints")
    every = [row for rows in comparisons.values() for row in rows]
    wrong = [[row.where, row.printed, row.computed] for row in every if row.verdict == "misprint"]
    rounded = sum(row.verdict == "rounding" for row in every)
    yield (
        f"Of {len(every)} values and statements in the authors' manuscript, these {len(wrong)} "
        f"differ from the model. Another {rounded} differ only in the last printed digit, which is "
        "rounding and not a misprint. The published version may differ from the manuscript."
    )
    yield Table(["where", "printed", "computed"], wrong)


def _claims(findings: Findings, reports: list[Report]) -> Iterator[Block]:
    # The proof of the slope finds the value at r = 1 on its way.
    standing = dict.fromkeys(("neutral", "slope"), "theorem" if findings.proof else "open")
    for proof in findings.orderings:
        partly = "open; a theorem at r = 1" if proof.argument_holds else "open"
        standing[proof.claim] = "theorem" if proof else partly
    rows = [
        [
            report.claim,
            report.statement,
            standing[report.claim],
            f"{report.verdict}, {report.results[0].size} to {report.results[-1].size}",
        ]
        for report in reports
    ]
    yield Heading("The paper's claims")
    yield Table(["claim", "statement", "for every N", "size by size"], rows)
    yield (
        "The paper conjectures that its results hold at every N. The theorems say more: neutral, "
        "slope and amplifier hold for any number of mutants, and spread and curvature for any two "
        "groups. The command symbolic-db prove checks their steps by machine, and says which it "
        "leaves to the reader. The proofs have not been peer reviewed, and claim no priority."
    )
    yield (
        "The order of the times for r other than 1 is open for N >= 6. On rings of 4 and 5 it "
        "fails when r is large. The last column is computed apart from the theorems, from the "
        "exact chain of each ring, and says nothing of other sizes."
    )


def comparison_blocks(comparisons: dict[str, list[Comparison]]) -> Iterator[Block]:
    """Yield every printed value beside the computed one."""
    yield (
        "A difference of less than one in the last printed digit is rounding, not a misprint, and "
        "is marked so."
    )
    for heading, rows in comparisons.items():
        yield Heading(heading)
        marked = [[*row[:3], row.verdict.replace("misprint", "MISPRINT")] for row in rows]
        yield Table(["where", "printed", "computed", "verdict"], marked)
