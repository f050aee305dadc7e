"""The update rules. Every exact transition in the package is derived from `Rule.flip_rates`."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd, lcm
from typing import NamedTuple

from flint import fmpq

from ..algebra.rational import Rational, to_exact
from ..algebra.rational_function import RationalFunction
from ..runtime.errors import InputError, quoted
from .graph import Graph


class Rate(NamedTuple):
    """The probability a step (top/bottom) · r^power / (slope · r + offset), in lowest terms."""

    top: int
    bottom: int
    power: int
    slope: int
    offset: int

    @classmethod
    def of(cls, top: int, bottom: int, power: int, slope: int, offset: int) -> "Rate":
        """Put a rate in lowest terms. It must be finite at r = 0."""
        common = gcd(slope, offset)
        shared = gcd(top, bottom * common)
        shape = (power, slope // common, offset // common) if offset else (0, 0, 1)
        return cls(top // shared, bottom * common // shared, *shape)

    def times(self, count: int) -> "Rate":
        """Return the rate of any of `count` events like this one."""
        if count == 1:
            return self
        common = gcd(count, self.bottom)
        return Rate(self.top * count // common, self.bottom // common, *self[2:])

    def at(self, r: fmpq) -> fmpq:
        """Return the value at r."""
        return fmpq(self.top, self.bottom) * r**self.power / (self.slope * r + self.offset)

    def function(self) -> RationalFunction:
        """Return the rate as a function of r."""
        return RationalFunction(
            [0] * self.power + [self.top], [self.bottom * self.offset, self.bottom * self.slope]
        )


@dataclass(frozen=True)
class Rule:
    """Each step is birth-death with probability `birth_death`, and otherwise death-birth."""

    birth_death: Rational

    @classmethod
    def parse(cls, text: "str | Rule") -> "Rule":
        """Read dB, Bd or mix:p, in any letter case."""
        if isinstance(text, Rule):
            return text
        name, colon, share = str(text).strip().lower().partition(":")
        if not colon and name in ("db", "bd"):
            return cls(Rational(int(name == "bd")))
        if name != "mix" or not colon:
            raise InputError(
                f"There is no rule {quoted(text)}. Use dB, Bd or mix:p, as in mix:1/3."
            )
        p = to_exact(share, "The p of mix:p")
        if not 0 <= p <= 1:
            raise InputError(f"The p of mix:p must lie between 0 and 1, not {quoted(share)}.")
        return cls(Rational.from_flint(p))

    def __str__(self) -> str:
        p = self.birth_death
        return "dB" if p == 0 else "Bd" if p == 1 else f"mix:{p}"

    def flip_rates(self, graph: Graph, mutants: int, vertex: int) -> Iterator[Rate]:
        """Yield rates that sum to the probability that one step changes the vertex's type.

        They depend on the types of the vertex and its in-neighbours and, under birth-death, on
        the number of mutants.
        """
        is_mutant = mutants >> vertex & 1
        parents = graph.incoming[vertex]
        unlike = [u for u in parents if (mutants >> u & 1) != is_mutant]
        if not unlike:
            return
        (births, steps), power = self.birth_death.as_integer_ratio(), 1 - is_mutant
        if births != steps:
            rivals = sum([parents[u] for u in unlike])
            alike = sum(parents.values()) - rivals
            slope, offset = (alike, rivals) if is_mutant else (rivals, alike)
            yield Rate.of((steps - births) * rivals, steps * graph.size, power, slope, offset)
        if births:
            whole = lcm(*[graph.out_weight[u] for u in unlike])
            aimed = sum([parents[u] * (whole // graph.out_weight[u]) for u in unlike])
            count = mutants.bit_count()
            yield Rate.of(births * aimed, steps * whole, power, count, graph.size - count)

    def neutral_parents(self, graph: Graph, vertex: int) -> tuple[dict[int, fmpq], dict[int, fmpq]]:
        """Return N times the chance that a step at r = 1 puts u's offspring on the vertex.

        The first mapping is for a death-birth step, and the second for a birth-death step.
        """
        parents = graph.incoming[vertex]
        total = sum(parents.values())
        return (
            {u: fmpq(weight, total) for u, weight in parents.items()},
            {u: fmpq(weight, graph.out_weight[u]) for u, weight in parents.items()},
        )
