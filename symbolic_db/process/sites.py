"""Fitness by site: each vertex has its own fitness for a mutant and for a resident."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

from ..algebra.rounding import is_rounded
from ..algebra.signs import sign_pattern
from ..algebra.symbolic import Scalar, is_negative, symbols_of, to_names, to_scalar, univariate
from ..runtime.errors import InputError, quoted
from .description import label_data
from .fitness import CONSTANT, Fitness
from .graph import Graph


@dataclass(frozen=True)
class Sites:
    """The fitness of mutants and of residents, by label, where it is not r and 1."""

    mutant: Mapping[Hashable, Scalar]
    resident: Mapping[Hashable, Scalar]
    rounded: bool = False

    def on(self, graph: Graph) -> Fitness:
        """Return the fitness on a graph, which must have the vertices named."""
        base = [CONSTANT] * graph.size
        for label in {**self.mutant, **self.resident}:
            resident, mutant = CONSTANT
            pair = self.resident.get(label, resident), self.mutant.get(label, mutant)
            base[graph.position(label)] = pair
        table = [
            [label_data(label), str(mutant), str(resident)]
            for label, (resident, mutant) in zip(graph.labels, base, strict=True)
            if (resident, mutant) != CONSTANT
        ]
        data = {"kind": "sites", "columns": ["vertex", "mutant", "resident"], "sites": table}
        fitness = Fitness(base, data=data if table else {}, rounded=self.rounded)
        low, high = fitness.domain
        if low is not None and high is not None and low >= high:
            raise InputError("There is no r at which the fitness is positive on every site.")
        return fitness


def sites(
    mutant: Mapping[Hashable, object] | None = None,
    resident: Mapping[Hashable, object] | None = None,
    *,
    symbols: str | Iterable[str] = (),
) -> Sites:
    """Return fitness by site. Vertices that are not listed keep r for mutants and 1 for residents.

    A fitness is a number, a SymPy expression, or text in r and the given `symbols`.

    >>> sites(mutant={0: "2r"}, resident={0: "1/2"}).mutant
    {0: 2*r}
    """
    names, tables, rounded = ("r", *to_names(symbols)), [], False
    for kind, given in (("mutant", mutant), ("resident", resident)):
        if given is not None and not hasattr(given, "items"):
            raise InputError(f"Give the {kind}s' fitness as a dict by vertex, not {quoted(given)}.")
        items = [] if given is None else list(given.items())
        rounded = rounded or any(is_rounded(value) for _, value in items)
        tables.append({label: _fitness(value, kind, label, names) for label, value in items})
    return Sites(tables[0], tables[1], rounded)


def _fitness(given: object, kind: str, label: Hashable, names: tuple[str, ...]) -> Scalar:
    what = f"The fitness of a {kind} on {quoted(label)}"
    value = to_scalar(given, what, names)
    never = value == 0 or is_negative(value)
    if symbols_of(value) == {"r"}:
        top, bottom = univariate(value)
        never = 1 not in sign_pattern(top.numer(), bottom.numer(), 0, None).signs
    if never:
        raise InputError(f"{what} must be positive, and it is {quoted(given)}.")
    return value
