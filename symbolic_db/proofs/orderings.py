"""The paper's orderings on every ring: which steps each one needs, and the verdict they give."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from ..conjectures.checks import Check, Counterexample, check
from ..conjectures.verdicts import PROVED, REFUTED, UNDECIDED
from ..model.model import Model
from ..model.question import formulas
from ..process.families import ring
from ..process.rules import Rule
from ..process.starts import pair
from . import lemmas
from .lemmas import Stated
from .rates import LARGEST_RING_INSPECTED, NOT_LOCAL, Rates, local_rates, rule_label
from .steps import Step

Lemma = Callable[[Rates, Stated], Iterator[Step]]

# Where the argument fails, rings up to this size are searched for a counterexample.
_LARGEST_RING_SEARCHED = 8
_LEAST_WITH_TWO_GROUPS = 4
_ONLY_NEUTRAL = "It is proved at r = 1, for every N. For other r it is open."


class Ordering(NamedTuple):
    """A claim in words, and the parts of its proof. If not `whole`, they prove it only at r = 1."""

    statement: str
    lemmas: tuple[Lemma, ...]
    whole: bool = True
    least: int = _LEAST_WITH_TWO_GROUPS


_FIRST = lemmas.rates_of_change, lemmas.drift
_COMPARING = lemmas.exits, lemmas.two_copies, lemmas.weak_mutants
ORDERINGS = {
    "amplifier": Ordering(
        "one group of mutants fixes more often than any split of it if r > 1, and less often "
        "if r < 1",
        _FIRST,
    ),
    "spread": Ordering(
        "moving two groups of mutants apart raises Psi, for all r other than 1",
        (*_FIRST, *_COMPARING, lemmas.slightly_fitter_mutants, lemmas.fitter_mutants),
    ),
    "curvature": Ordering(
        "moving two groups of mutants apart raises the second derivative of Psi at r = 1",
        (*_FIRST, *_COMPARING, lemmas.neutral_walk, lemmas.second_order),
    ),
    "time-order": Ordering(
        "the conditional time tau of two mutants falls with their distance, for all r > 0",
        (lemmas.rates_of_change, lemmas.two_copies, lemmas.neutral_walk, lemmas.neutral_times),
        whole=False,
        least=6,  # on rings of 4 and 5 it is false for large r
    ),
}


@dataclass(frozen=True, repr=False)
class OrderingProof:
    """The verdict on one of the paper's orderings for every N, and the `steps` that were checked.

    It is true only if the whole claim is proved.
    """

    claim: str
    rule: str
    verdict: str
    steps: tuple[Step, ...]
    counterexample: Counterexample | None = None
    reason: str = ""

    @property
    def statement(self) -> str:
        """The claim in words."""
        ordering = ORDERINGS[self.claim]
        return f"for every N >= {ordering.least} under the rule {self.rule}, {ordering.statement}"

    @property
    def argument_holds(self) -> bool:
        """Whether every step holds. For `time-order`, that proves the case r = 1 alone."""
        return bool(self.steps) and all(step.holds for step in self.steps)

    def __bool__(self) -> bool:
        return self.verdict == PROVED

    def __repr__(self) -> str:
        return f"{self.verdict}: {self.statement}. {self.counterexample or self.reason}".rstrip()


def prove_ordering(claim: str, rule: Rule, stated: Stated | None = None) -> OrderingProof:
    """Check the argument for a claim. If a step fails, look for a counterexample on small rings."""
    ordering, rates = ORDERINGS[claim], local_rates(rule)
    method = f"all states, N = 3 to {LARGEST_RING_INSPECTED}"
    steps = [Step("local", "a site's rate depends on its neighbourhood", method, rates is not None)]
    if rates is not None:
        steps += [step for lemma in ordering.lemmas for step in lemma(rates, stated or Stated())]
    proof = OrderingProof(claim, rule_label(rule), UNDECIDED, tuple(steps))
    if proof.argument_holds:
        if ordering.whole:
            return replace(proof, verdict=PROVED)
        return replace(proof, reason=_ONLY_NEUTRAL)
    failed = next(step for step in steps if not step.holds)
    cause = NOT_LOCAL if rates is None else f'its step "{failed.statement}" does not hold'
    example = _counterexample(claim, rule)
    verdict = REFUTED if example else UNDECIDED
    return replace(
        proof, verdict=verdict, counterexample=example, reason=f"The argument fails: {cause}."
    )


def _counterexample(claim: str, rule: Rule) -> Counterexample | None:
    for size in range(ORDERINGS[claim].least, _LARGEST_RING_SEARCHED + 1):
        model = Model(ring(size), str(rule), selection=rule.selection)
        for outcome in _comparisons(claim, model, size):
            if outcome.counterexample:
                return replace(outcome.counterexample, size=size)
    return None


def _comparisons(claim: str, model: Model, size: int) -> Iterator[Check]:
    """Yield what a claim says of two mutants on one ring."""
    quantity = "time" if claim == "time-order" else "probability"
    by_distance = formulas([model.question(quantity, pair(d)) for d in range(size // 2)])
    for d, (near, far) in enumerate(pairwise(by_distance)):
        start = f"distance {0 if claim == 'amplifier' else d} against distance {d + 1}"
        if claim == "time-order":
            yield check(near, ">", far, start=start)
        elif claim == "amplifier":
            yield check(by_distance[0], ">", far, on=(1, None), start=start)
            yield check(by_distance[0], "<", far, on=(0, 1), start=start)
        elif claim == "spread" and d > 0:
            yield check(near, "<", far, on=(1, None), start=start)
            yield check(near, "<", far, on=(0, 1), start=start)
        elif claim == "curvature" and d > 0:
            yield check(near.diff(2), "<", far.diff(2), r=1, start=start)
