"""Verdicts on a claim."""

from collections.abc import Iterator

from ...algebra.enclosure import Enclosure
from ...conjectures.outcomes import Counterexample
from ...conjectures.ring_claims import CLAIMS
from ...conjectures.verdicts import (
    CAVEAT,
    CAVEAT_OF_CASES,
    Report,
    Verdict,
    read_verdict,
    verdict_data,
)
from ..kind import Kind, Record
from ..latex_text import typeset
from ..page import Block, Page, Table
from ..results import Data, Results


class Verdicts(Kind[Verdict]):
    types = (Report,)
    note = CAVEAT

    def unpack(self, answer: Report) -> Results:
        question = {"claim": answer.claim, "statement": answer.statement}
        return Results("verify", question, answer.results, ({},) * len(answer.results))

    def encode(self, answer: Verdict) -> Data:
        return verdict_data(answer)

    def format_for(self, answer: Verdict) -> int:
        example = answer.counterexample
        if answer.case or (example and example.variable != "r"):
            return 2
        sides = (example.left, example.right) if example else ()
        return 2 if any(isinstance(side, Enclosure) for side in sides) else 1

    def decode(self, data: Data) -> Verdict:
        return read_verdict(data)

    def records(self, answer: Verdict) -> Iterator[Record]:
        found = {"size": answer.size, "verdict": answer.verdict, "method": answer.method}
        case = {"case": answer.case} if answer.case else {}
        note = answer.reason or (CAVEAT_OF_CASES if case else CAVEAT)
        yield case | found | example_record(answer.counterexample) | {"note": note}

    def page(self, results: Results) -> Page:
        claim, statement = (str(results.question.get(key)) for key in ("claim", "statement"))
        report = Report(claim, statement, results.values)
        rows = [[v.case or v.size, v.verdict, v.detail] for v in results]
        blocks: list[Block] = [
            typeset(statement) if claim in CLAIMS else statement,
            Table([report.heading, "verdict", "detail"], rows),
            typeset(report.summary),
            report.pointer,
        ]
        return Page(f"Claim: {claim}", [block for block in blocks if block])


def example_record(example: Counterexample | None) -> Record:
    """Return the cells of a counterexample, which are empty if there is none."""
    cells = {
        key: getattr(example, key, None) for key in ("start", "r", "left", "relation", "right")
    }
    if example and example.others:
        cells["others"] = ", ".join(f"{name} = {value}" for name, value in example.others)
    return cells | {"variable": example.variable} if example and example.variable != "r" else cells


KIND = Verdicts()
