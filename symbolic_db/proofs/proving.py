"""The public `prove`, which sends a claim to its proof."""

from flint import fmpq

from ..process.rules import Rule
from ..runtime.errors import InputError, quoted
from .orderings import ORDERINGS, OrderingProof, prove_ordering
from .slope import Proof, prove_for_rule

CLAIMS = "slope", *ORDERINGS


def prove(
    expect: str | None = None,
    *,
    claim: str | None = None,
    rule: str | Rule = "dB",
    selection: str | None = None,
) -> Proof | OrderingProof:
    """Prove one of the paper's claims for every ring, or say why that cannot be done.

    The claim is slope (the default), amplifier, spread, curvature or time-order. `expect` is
    another formula for the slope, in N, k and g. A claim's name may stand in its place. `rule` and
    `selection` are as for `Model`.

    >>> prove().verdict, prove("(k(N-k) - 2g)/2N").verdict
    ('proved', 'refuted')
    >>> prove("spread").verdict, prove(claim="spread", rule="Bd").verdict
    ('proved', 'refuted')
    """
    if isinstance(expect, str) and expect.strip().lower() in CLAIMS:
        if claim is not None:
            raise InputError(f"Name one claim, not both {quoted(expect)} and {quoted(claim)}.")
        expect, claim = None, expect
    name = "slope" if claim is None else to_claim(claim)
    parsed = Rule.parse(rule, selection)
    if not isinstance(parsed.share, fmpq | None):
        raise InputError(f"A proof needs a number in the rule {parsed}, as in mix:1/3.")
    if parsed.rounded:
        raise InputError(f"The rule {quoted(rule)} holds a rounded float. Give a fraction.")
    if name == "slope":
        return prove_for_rule(parsed, expect)
    if expect is not None:
        raise InputError(f"An expected formula applies only to the claim slope, not to {name}.")
    return prove_ordering(name, parsed)


def to_claim(text: object) -> str:
    """Return the name of a claim that `prove` knows, given in any letter case."""
    name = text.strip().lower() if isinstance(text, str) else ""
    if name not in CLAIMS:
        raise InputError(f"There is no proof of {quoted(text)}. Choose from: {', '.join(CLAIMS)}.")
    return name
