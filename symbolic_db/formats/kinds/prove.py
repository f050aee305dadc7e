"""Proofs for every N."""

from collections.abc import Iterator
from types import MappingProxyType

from ...algebra.rational import read_rational
from ...conjectures.verdicts import PROVED, VERDICTS, counterexample_data, read_counterexample
from ...proofs.orderings import ORDERINGS, OrderingProof
from ...proofs.slope import Identity, Proof
from ...proofs.steps import Step
from ..decoding import checked, checked_formula, read_numbers
from ..kind import Kind, Record
from ..page import Block, Heading, Page
from ..proof_orderings import ordering_blocks
from ..proof_page import proof_blocks
from ..results import Data, Results
from ..setting import LABELS
from .verify import example_record

AnyProof = Proof | OrderingProof


class Proofs(Kind[AnyProof]):
    """An entry with `steps` is an ordering's proof, and any other is the slope's."""

    types = Proof, OrderingProof
    labels = MappingProxyType({key: kind for key, kind in LABELS.items() if key != "rule"})

    def encode(self, answer: AnyProof) -> Data:
        data = vars(answer) | {"counterexample": counterexample_data(answer.counterexample)}
        if isinstance(answer, OrderingProof):
            return data | {"steps": list(map(vars, answer.steps))}
        if answer.rule == "dB":
            del data["rule"]
        return data | {
            "rates": [list(map(str, pair)) for pair in answer.rates],
            "identities": list(map(_identity_data, answer.identities)),
        }

    def format_for(self, answer: AnyProof) -> int:
        return 1 if isinstance(answer, Proof) and answer.rule == "dB" else 2

    def decode(self, data: Data) -> AnyProof:
        if data["verdict"] not in VERDICTS:
            raise ValueError("the verdict is not valid")
        return _read_ordering(data) if "steps" in data else _read_slope(data)

    def records(self, answer: AnyProof) -> Iterator[Record]:
        example = answer.counterexample
        found = {"size": example and example.size} | example_record(example)
        if isinstance(answer, Proof):
            slopes = {"expected": answer.expected, "slope": answer.slope}
            yield {"verdict": answer.verdict} | slopes | found
        else:
            named = {"claim": answer.claim, "rule": answer.rule, "verdict": answer.verdict}
            yield named | found | {"note": answer.reason}

    def page(self, results: Results) -> Page:
        slopes = [x for proof in results if isinstance(proof, Proof) for x in proof_blocks(proof)]
        orderings = [proof for proof in results if isinstance(proof, OrderingProof)]
        if not orderings:
            return Page("The slope of the fixation probability on every ring", slopes)
        blocks: list[Block] = list(ordering_blocks(orderings))
        if slopes:
            blocks += [Heading("The slope under neutrality"), *slopes]
        return Page("The arrangement of mutants on every ring", blocks)


def _read_slope(data: Data) -> Proof:
    rates = tuple((pair[0], pair[1]) for pair in (read_numbers(x, 2) for x in data["rates"]))
    identities = tuple(map(_read_identity, data["identities"]))
    if data["slope"] is not None and (len(rates), len(identities)) != (8, 4):
        raise ValueError("the proof is not whole")
    expected = checked_formula(checked(str, data["expected"]), "Nkg")
    slope = checked_formula(data["slope"], "Nkg")
    example, reason = read_counterexample(data["counterexample"]), str(data["reason"])
    rule = checked(str, data.get("rule", "dB"))
    return Proof(data["verdict"], expected, slope, rates, identities, example, reason, rule)


def _read_ordering(data: Data) -> OrderingProof:
    claim, rule, reason = (checked(str, data[key]) for key in ("claim", "rule", "reason"))
    steps = tuple(map(_read_step, checked(list, data["steps"])))
    example = read_counterexample(data["counterexample"])
    proof = OrderingProof(claim, rule, data["verdict"], steps, example, reason)
    whole = ORDERINGS[claim].whole
    if (proof.verdict == PROVED) != (whole and proof.argument_holds):
        raise ValueError("the verdict does not follow from the steps")
    return proof


def _read_step(data: Data) -> Step:
    name, statement, method = (checked(str, data[key]) for key in ("name", "statement", "method"))
    return Step(name, statement, method, checked(bool, data["holds"]))


def _identity_data(identity: Identity) -> Data:
    sides = {"B": str(identity.pairs), "I": str(identity.isolated)}
    return {"name": identity.name, **sides, "h": list(map(str, identity.potential))}


def _read_identity(data: Data) -> Identity:
    pairs, isolated = read_rational(data["B"]), read_rational(data["I"])
    return Identity(checked(str, data["name"]), pairs, isolated, read_numbers(data["h"], 4))


KIND = Proofs()
