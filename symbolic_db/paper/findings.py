"""Every exact result that the paper has, computed once and shared by the pages."""

from dataclasses import replace
from functools import cached_property

from ..algebra.rational import Rational
from ..conjectures.verdicts import Report, Verdict
from ..conjectures.verifying import verify
from ..formats.page import Table
from ..formats.results import Results, to_results
from ..model.model import Model
from ..model.question import Question, formulas
from ..process.families import ring
from ..process.ring_states import state_triplet
from ..process.rules import Rule
from ..process.starts import pair
from ..proofs.orderings import ORDERINGS, prove_ordering
from ..proofs.slope import prove_for_rule

SIZES = 6, 25, 100
_LARGEST_TESTED = {
    "neutral": 100, "slope": 100, "curvature": 50, "amplifier": 25, "spread": 25, "time-order": 25,
}  # fmt: skip
# The open claim is taken further. These sizes cost about seven minutes of one core.
OPEN_CLAIM = "time-order"
LONG_SIZES = range(_LARGEST_TESTED[OPEN_CLAIM] + 1, 41)


class Findings:
    """The results for two mutants on a ring under death-birth updating."""

    def __init__(self) -> None:
        self.models = {size: Model(ring(size)) for size in SIZES}
        self.matrix = self.models[6].transition_matrix()
        self.proof = prove_for_rule(Rule.parse("dB"))
        self.orderings = [prove_ordering(claim, Rule.parse("dB")) for claim in ORDERINGS]
        self.formulas: dict[str, Results] = {}
        self.expansions: dict[str, Results] = {}
        for quantity in ("probability", "time"):
            asked = self.questions(6, quantity)
            self.formulas[quantity] = to_results(formulas(asked), asked)
            self.expansions[quantity] = to_results([q.taylor(2) for q in asked], asked)

    def questions(self, size: int, quantity: str = "probability") -> list[Question]:
        """Return the question at each distance."""
        return [self.models[size].question(quantity, pair(d)) for d in range(size // 2)]

    @cached_property
    def derivatives(self) -> dict[int, list[list[Rational]]]:
        """Ψ and its first two derivatives at r = 1, by size and then distance."""
        return {
            size: [[q.derivative(k) for k in range(3)] for q in self.questions(size)]
            for size in SIZES
        }

    def reports(self, long_run: tuple[Verdict, ...]) -> list[Report]:
        """Return the verdicts on the paper's claims, with those of a long run on the open one."""
        return [
            replace(x, results=x.results + long_run) if x.claim == OPEN_CLAIM else x
            for x in self._short_reports
        ]

    @cached_property
    def _short_reports(self) -> list[Report]:
        return [verify(claim, range(6, last + 1)) for claim, last in _LARGEST_TESTED.items()]


def two_group_states(size: int) -> int:
    """Count the states with two groups of mutants, by building the chain."""
    return Model(ring(size)).transition_matrix().middle


def state_table(size: int) -> Table:
    """Return the number and the triplet of each state with two groups."""
    triplets = (state_triplet(size, k + 1) for k in range(two_group_states(size)))
    rows = [[k, x, a, b, a + b] for k, (x, a, b) in enumerate(triplets, 1)]
    return Table(["number", "x", "a", "b", "mutants"], rows)
