"""The page of one or more orderings: their verdicts, one shared argument, and what was checked."""

from collections.abc import Iterator, Sequence

from ..proofs.orderings import OrderingProof
from . import proof_texts as texts
from .latex_text import typeset
from .page import Block, Heading, Table
from .proof_prose import passage, prose, with_symbols


def ordering_blocks(proofs: Sequence[OrderingProof]) -> Iterator[Block]:
    """Yield each verdict, and the argument for the claims whose steps all hold."""
    for proof in proofs:
        yield typeset(f"Claim {proof.claim}: {proof.statement}.")
        yield typeset(f"Verdict: {proof.verdict}. {proof.counterexample or proof.reason}".rstrip())
        if proof.counterexample:
            yield typeset(proof.reason)
        if not proof.argument_holds:
            yield _steps([proof])
    if sound := [proof for proof in proofs if proof.argument_holds]:
        yield from _argument(sound)


def _argument(proofs: Sequence[OrderingProof]) -> Iterator[Block]:
    claims = {proof.claim for proof in proofs}
    yield Heading("Statement")
    yield passage(texts.SETTING)
    for claim, theorem in texts.THEOREMS.items():
        if claim in claims:
            yield passage(theorem)
    yield passage(texts.CREDIT)
    for heading, text, needed_by in texts.PARTS:
        if claims.intersection(needed_by):
            yield Heading(heading)
            yield passage(text)
    yield Heading("What the machine checked")
    yield passage(texts.MACHINE)
    yield _steps(proofs)
    yield Heading("What is left to the reader")
    left = [x for x, needed_by in texts.LEFT_TO_THE_READER.items() if claims & set(needed_by)]
    yield prose(f"The machine does not check: {'; '.join(left)}.")


def _steps(proofs: Sequence[OrderingProof]) -> Table:
    steps = dict.fromkeys(step for proof in proofs for step in proof.steps)
    rows = [
        ["yes" if step.holds else "NO", with_symbols(step.method), with_symbols(step.statement)]
        for step in steps
    ]
    return Table(["holds", "checked by", "step"], rows)
