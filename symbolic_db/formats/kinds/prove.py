"""Proofs for every N."""

from collections.abc import Iterator

from ...algebra.rational import read_rational
from ...conjectures.verdicts import VERDICTS, counterexample_data, read_counterexample
from ...proofs.slope import Identity, Proof
from ..decoding import checked, checked_formula, read_numbers
from ..kind import Kind, Record
from ..page import Page
from ..proof_page import proof_blocks
from ..results import Data, Results
from .verify import example_record


class Proofs(Kind[Proof]):
    types = (Proof,)

    def encode(self, answer: Proof) -> Data:
        return vars(answer) | {
            "rates": [list(map(str, pair)) for pair in answer.rates],
            "identities": list(map(_identity_data, answer.identities)),
            "counterexample": counterexample_data(answer.counterexample),
        }

    def decode(self, data: Data) -> Proof:
        rates = tuple((pair[0], pair[1]) for pair in (read_numbers(x, 2) for x in data["rates"]))
        identities = tuple(map(_read_identity, data["identities"]))
        complete = (len(rates), len(identities)) == (8, 4)
        if data["verdict"] not in VERDICTS or (data["slope"] is not None and not complete):
            raise ValueError("the proof is not whole")
        expected = checked_formula(checked(str, data["expected"]), "Nkg")
        slope = checked_formula(data["slope"], "Nkg")
        example, reason = read_counterexample(data["counterexample"]), str(data["reason"])
        return Proof(data["verdict"], expected, slope, rates, identities, example, reason)

    def records(self, answer: Proof) -> Iterator[Record]:
        example = answer.counterexample
        found = {"verdict": answer.verdict, "expected": answer.expected, "slope": answer.slope}
        yield found | {"size": example and example.size} | example_record(example)

    def page(self, results: Results) -> Page:
        title = "The slope of the fixation probability on every ring"
        return Page(title, [block for proof in results for block in proof_blocks(proof)])


def _identity_data(identity: Identity) -> Data:
    sides = {"B": str(identity.pairs), "I": str(identity.isolated)}
    return {"name": identity.name, **sides, "h": list(map(str, identity.potential))}


def _read_identity(data: Data) -> Identity:
    pairs, isolated = read_rational(data["B"]), read_rational(data["I"])
    return Identity(checked(str, data["name"]), pairs, isolated, read_numbers(data["h"], 4))


KIND = Proofs()
