"""How fit each individual is, given the types of all. Constant, by site or from a game, alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from flint import fmpq

from ..algebra.symbolic import Scalar, Symbolic, substitute, symbols_of, univariate
from ..runtime.errors import InputError, quoted
from .graph import Graph

# Something for a resident and for a mutant, so that a vertex's type is the index.
ByType = tuple[Scalar, Scalar]
Interval = tuple[fmpq | None, fmpq | None]

PLAIN, LINEAR, EXPONENTIAL = "plain", "linear", "exponential"
CONSTANT: ByType = fmpq(1), Symbolic.named("r")


@dataclass(frozen=True, eq=False)
class Fitness:
    """A vertex v of type t has the level base[v][t] + gain[t] · Σ partners[v][u], over mutants u.

    In the `form` PLAIN there are no partners, and the level is the fitness, a function of r. In a
    game the level is the payoff, and the fitness is 1 + δ · level, or exp(δ · level).
    """

    base: Sequence[ByType]
    form: str = PLAIN
    gain: ByType = (fmpq(0), fmpq(0))
    partners: Sequence[Mapping[int, Scalar]] = ()
    interaction: Graph | None = None  # if it is not the graph itself; on the same positions
    data: Mapping[str, Any] = field(default_factory=dict)  # as saved results record it
    rounded: bool = False
    degree: int = 1  # LINEAR is the exponential's series, cut off here

    @classmethod
    def constant(cls, size: int) -> "Fitness":
        """Return fitness r for mutants, and 1 for residents."""
        return cls([CONSTANT] * size)

    @property
    def variable(self) -> str:
        """The name of the variable."""
        return "r" if self.form == PLAIN else "delta"

    @property
    def neutral(self) -> fmpq:
        """Where series are taken by default. Fitness by site need not be neutral there."""
        return fmpq(1 if self.form == PLAIN else 0)

    @cached_property
    def classes(self) -> dict[ByType, list[int]]:
        """The vertices that have each base."""
        by_identity: dict[int, list[int]] = {}  # most share one object, and hashing is slow
        for v, base in enumerate(self.base):
            by_identity.setdefault(id(base), []).append(v)
        classes: dict[ByType, list[int]] = {}
        for vertices in by_identity.values():
            classes.setdefault(self.base[vertices[0]], []).extend(vertices)
        return classes

    @cached_property
    def is_constant(self) -> bool:
        """Whether mutants have r and residents 1, everywhere."""
        return list(self.classes) == [CONSTANT] and self.form == PLAIN

    @cached_property
    def symbols(self) -> set[str]:
        """The symbols other than the variable."""
        weights = (weight for row in self.partners for weight in row.values())
        levels = (level for base in self.classes for level in base)
        return symbols_of(*levels, *self.gain, *weights) - {self.variable}

    def level(self, vertex: int, mutants: int) -> Scalar:
        """Return a vertex's level."""
        own = mutants >> vertex & 1
        if not self.partners:
            return self.base[vertex][own]
        met = sum(weight for u, weight in self.partners[vertex].items() if mutants >> u & 1)
        return self.base[vertex][own] + self.gain[own] * met

    def function(self, level: Scalar) -> Scalar:
        """Return the fitness at a level, as a rational function of the variable and any symbols."""
        self.require_rational()
        if self.form == PLAIN:
            return level
        total: Scalar = fmpq(1)
        for k in range(self.degree, 0, -1):
            total = 1 + total * Symbolic.named("delta") * level / k
        return total

    def to_order(self, order: int, at: fmpq) -> "Fitness":
        """Return a rational fitness that has the same series at a point, up to some order."""
        if self.form == EXPONENTIAL and at == 0:
            return replace(self, form=LINEAR, degree=max(order, 1))
        self.require_rational()
        return self

    def require_rational(self) -> None:
        """Refuse exponential fitness, for a kind of answer that is a rational function or value."""
        if self.form == EXPONENTIAL:
            raise InputError(
                "Exponential fitness gives no rational function, and no exact value except at "
                "delta = 0. These would work: a series at 0 (taylor); certified digits (value "
                "--digits 12, or .enclose); an estimate (simulate); or the linear form."
            )

    def series(self, level: Scalar, at: fmpq, terms: int) -> list[Scalar]:
        """Return the first Taylor coefficients of the fitness at a level, perhaps with symbols."""
        function, coefficients = self.to_order(terms - 1, at).function(level), []
        for _ in range(terms):
            coefficients.append(substitute(function, {self.variable: at}))
            function = (function - coefficients[-1]) / (Symbolic.named(self.variable) - at)
        return coefficients

    @cached_property
    def extreme_levels(self) -> set[Scalar]:
        """Levels that occur, and between which all the others lie."""
        levels = {level for base in self.classes for level in base}
        if self.partners:
            levels = set()
            totals = [(sum(row.values()), row.get(v, 0)) for v, row in enumerate(self.partners)]
            for (resident, mutant), (total, own) in set(zip(self.base, totals, strict=True)):
                levels |= {resident, resident + self.gain[0] * (total - own)}
                levels |= {mutant + self.gain[1] * own, mutant + self.gain[1] * total}
        return levels

    @cached_property
    def domain(self) -> Interval:
        """An open interval of the variable outside which some fitness is not positive.

        None is no bound. For a game, and for fitness linear in r, all of the interval is valid.
        """
        lows: list[fmpq] = [fmpq(0)] if self.form == PLAIN else []
        highs: list[fmpq] = []
        for level in self.extreme_levels if self.form != EXPONENTIAL else ():
            if symbols_of(level) <= {self.variable}:
                top, bottom = univariate(self.function(level))
                if top.degree() == 1 and bottom.is_one():
                    (lows if top[1] > 0 else highs).append(-top[0] / top[1])
        return max(lows, default=None), min(highs, default=None)

    def check_point(self, point: fmpq, given: object) -> None:
        """Refuse a value of the variable at which some fitness is not positive."""
        name, (low, high) = self.variable, self.domain
        if self.form == PLAIN and point <= 0:
            raise InputError(f"The fitness r must be positive, not {quoted(given)}.")
        if self.is_constant:
            return
        if (low is not None and point <= low) or (high is not None and point >= high):
            valid = " < ".join(str(x) for x in (low, name, high) if x is not None)
            raise InputError(
                f"At {name} = {point} some fitness is zero or negative. The valid range is {valid}."
            )
        for level in self.extreme_levels if self.form == PLAIN else ():
            try:
                value = substitute(level, {name: point})
            except ZeroDivisionError:
                raise InputError(f"At r = {point} the fitness {level} divides by zero.") from None
            if not isinstance(value, Symbolic) and value <= 0:
                raise InputError(f"At r = {point} the fitness {level} is {value}, not positive.")

    def substitute(self, values: Mapping[str, fmpq]) -> "Fitness":
        """Return the fitness with numbers for some symbols. `data` still has the symbols."""

        def both(pair: ByType) -> ByType:
            return substitute(pair[0], values), substitute(pair[1], values)

        bases = {base: both(base) for base in self.classes}
        partners = [{u: substitute(w, values) for u, w in row.items()} for row in self.partners]
        base = [bases[base] for base in self.base]
        return replace(self, base=base, gain=both(self.gain), partners=partners)
