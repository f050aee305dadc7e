"""The proof of the slope formula in words, around the figures that the machine derived."""

from collections.abc import Iterator

from ..algebra.expression import parse
from ..algebra.rational import Rational
from ..conjectures.verdicts import PROVED
from ..proofs.rates import NEIGHBOURHOODS
from ..proofs.slope import Identity, Proof
from .latex_text import escape
from .page import Block, Equation, Heading, Math, Table
from .proof_prose import prose

_OPERATORS = "L_0 M", "L_0 M^2", "L_0 B", "L_1 M"


def proof_blocks(proof: Proof) -> Iterator[Block]:
    """Yield the verdict, and the argument if it proves the claim."""
    slope = Math("Psi'(1)", r"\Psi'(1)")
    rule = "death-birth updating" if proof.rule == "dB" else f"the rule {proof.rule}"
    before = prose(r"Claim. On a ring of $N \ge 3$ under ")
    after = prose(
        r", the fixation probability $\Psi$ of $k$ mutants in $g$ separate groups satisfies"
    )
    yield Math(before.text + rule + after.text, before.latex + escape(rule) + after.latex)
    yield Equation(slope, parse(proof.expected, "Nkg"), "claim", "Nkg")
    yield f"Verdict: {proof.verdict}. {proof.counterexample or proof.reason}".rstrip()
    if proof.slope is None:
        return
    result = Equation(slope, parse(proof.slope, "Nkg"), "slope", "Nkg")
    if proof.verdict != PROVED:
        yield from ("The rule gives", result)
        return
    yield Heading("Proof")
    yield prose(
        "Let $M$ count the mutants, $B$ the unlike neighbouring pairs, and $I$ the sites unlike "
        "both their neighbours. Let $L_0$ be the generator at $r = 1$ and $L_1$ its derivative "
        "in $r$ there, each times $N$. The rate at which a site changes depends only on its type "
        "$b$ and its neighbours' types $a$ and $c$, where 1 is a mutant:"
    )
    sites = ["".join(map(str, site)) for site in NEIGHBOURHOODS]
    rates, slopes = zip(*proof.rates, strict=True)
    yield Table(["abc", *sites], [["rate at r = 1", *rates], ["its derivative", *slopes]])
    yield prose(
        "A change at the site moves $M$ by $1 - 2b$, and $M^2$ by $2M(1 - 2b) + 1$. It moves $B$ "
        "by 2 less twice the number of its unlike neighbours. So each left side below is a sum "
        "over sites, once the first identity removes the term $2M\\,L_0 M$ from the second. Count "
        "half of each unlike pair at either end. In all eight neighbourhoods the two sides then "
        "differ by $h(a, b) - h(b, c)$, and these differences cancel round the ring:"
    )
    rows = [
        [prose(f"${name} = {_combination(identity)}$"), *identity.potential]
        for name, identity in zip(_OPERATORS, proof.identities, strict=True)
    ]
    yield Table(["identity", "h(0,0)", "h(0,1)", "h(1,0)", "h(1,1)"], rows)
    yield prose(
        r"The process ends in fixation or extinction, so a function is fixed by its image under "
        r"$L_0$ and its values at these two states. As $L_0 M = 0$, we have $\Psi = M/N$ at "
        r"$r = 1$. Differentiating the equation for $\Psi$ shows that the slope $u$ solves "
        r"$L_0 u + L_1 (M/N) = 0$, and is zero at both states. By the identities, one combination "
        r"of $M(N - M)$ and $B$ does so, identically in $N$. With $M = k$ and $B = 2g$ it is"
    )
    yield result
    if proof.rule == "dB":
        yield prose(
            "Two mutants have $k = 2$, with $g = 1$ if they are adjacent and $g = 2$ if not. This "
            "gives the two slopes that Xiao and Wu (2019) conjectured."
        )
    yield prose(
        "The machine derived the rates, the identities and the solution. It leaves to the reader "
        "that the rule stays local on rings larger than 7, the uniqueness, and the differentiation."
    )


def _combination(identity: Identity) -> str:
    def term(weight: Rational, letter: str) -> str:
        top, bottom = abs(weight.numerator), weight.denominator
        text = f"{'-' if weight < 0 else '+'} {Rational(top) if top > 1 else ''}{letter}"
        return f"{text}/{Rational(bottom)}" if bottom > 1 else text

    pairs = (identity.pairs, "B"), (identity.isolated, "I")
    return " ".join(term(*pair) for pair in pairs if pair[0]).removeprefix("+ ") or "0"
