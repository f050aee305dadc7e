"""`symbolic-db prove`."""

from argparse import ArgumentParser, Namespace

from ...conjectures.verdicts import PROVED, REFUTED, UNDECIDED
from ...formats.results import to_results
from ...process.rules import Rule
from ...proofs.proving import CLAIMS, prove, to_claim
from ...proofs.slope import Proof
from ...runtime.errors import InputError
from ..options import add_output
from ..output import Output
from ..status import OF_VERDICT


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add = parser.add_argument
    choices = f"{', '.join(CLAIMS)}, or all (default: slope); several make one note"
    add("claims", nargs="*", metavar="CLAIM", help=choices)
    add("--rule", default="dB", help="the update rule (default: dB)")
    add("--selection", help="where selection acts: birth (default) or death")
    add("--expect", metavar="FORMULA", help="your slope, in N, k and g")
    add_output(parser)


def run(options: Namespace) -> int:
    """Print the proof of each claim, or why there is none."""
    output, claims = Output(options), _claims(options.claims)
    if options.expect is not None and claims != ["slope"]:
        raise InputError("--expect applies only to the claim slope, on its own.")
    rule = Rule.parse(options.rule, options.selection)
    proofs = [prove(options.expect, claim=claim, rule=rule) for claim in claims]
    stated = ", ".join(x.expected if isinstance(x, Proof) else x.claim for x in proofs)
    output.write(to_results(proofs, graph={"name": "ring:N"}, rule=proofs[0].rule, claim=stated))
    found = {proof.verdict for proof in proofs}
    return OF_VERDICT[next(v for v in (REFUTED, UNDECIDED, PROVED) if v in found)]


def _claims(words: list[str]) -> list[str]:
    groups = (CLAIMS if word.lower() == "all" else [to_claim(word)] for word in words)
    return list(dict.fromkeys(claim for group in groups for claim in group)) or ["slope"]
