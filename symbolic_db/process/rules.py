"""The update rules. Each says once who replaces whom, as a list of draws.

The chain, the lineages, the kernels' tables and the starts are all derived from the draws. Only the
simulation reads the rules again, so that it can check the rest.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import fmpq

from ..algebra.floats import prints_a_float
from ..algebra.symbolic import Scalar, is_negative, to_scalar
from ..runtime.errors import InputError, quoted
from .graph import Graph, Weight, ratio


class Draw(NamedTuple):
    """A lottery that is held in a step with probability `chance`.

    An arc (u, v, weight) wins with probability ∝ weight · F(u), and then u's offspring replaces v.
    If selection is `on_death`, the arc wins ∝ weight / F(v) instead. An `idle` entry (x, weight)
    competes in the same way by x's fitness, and changes nothing if it wins.
    """

    chance: Scalar
    arcs: Sequence[tuple[int, int, Weight]]
    idle: Sequence[tuple[int, Weight]] = ()
    on_death: bool = False

    def entries(self) -> Iterator[tuple[int, Weight]]:
        """Yield the vertex whose fitness counts, and the weight, of everything that can win."""
        for parent, place, weight in self.arcs:
            yield place if self.on_death else parent, weight
        yield from self.idle


def death_birth(graph: Graph) -> Iterator[Draw]:
    """A uniformly chosen v dies, and u fills the place ∝ F(u) · w(u, v)."""
    for v, parents in enumerate(graph.incoming):
        yield Draw(fmpq(1, graph.size), [(u, v, w) for u, w in parents.items()])


def birth_death(graph: Graph) -> Iterator[Draw]:
    """u is chosen ∝ F(u), and replaces v ∝ w(u, v)."""
    arcs = [(u, v, ratio(w, graph.out_weight[u])) for u, v, w in graph.arcs()]
    yield Draw(fmpq(1), arcs, [(u, 1) for u, places in enumerate(graph.outgoing) if not places])


def selected_death_birth(graph: Graph) -> Iterator[Draw]:
    """v dies ∝ 1/F(v), and u fills the place ∝ w(u, v)."""
    arcs = [(u, v, ratio(w, graph.in_weight[v])) for u, v, w in graph.arcs()]
    orphans = [(v, 1) for v, parents in enumerate(graph.incoming) if not parents]
    yield Draw(fmpq(1), arcs, orphans, on_death=True)


def birth_selected_death(graph: Graph) -> Iterator[Draw]:
    """A uniformly chosen u replaces v ∝ w(u, v)/F(v)."""
    for u, places in enumerate(graph.outgoing):
        yield Draw(fmpq(1, graph.size), [(u, v, w) for v, w in places.items()], on_death=True)


def link(graph: Graph) -> Iterator[Draw]:
    """An edge u → v is chosen ∝ F(u) · w(u, v)."""
    yield Draw(fmpq(1), list(graph.arcs()))


def imitation(graph: Graph) -> Iterator[Draw]:
    """As death-birth, but v competes for its own place too, with weight 1."""
    for v, draw in enumerate(death_birth(graph)):
        yield Draw(draw.chance, [*draw.arcs, (v, v, graph.scale)])


def pairwise(graph: Graph) -> Iterator[Draw]:
    """A uniformly chosen v picks u ∝ w(u, v), and copies it with probability F(u)/(F(u) + F(v))."""
    for u, v, w in graph.arcs():
        yield Draw(ratio(w, graph.size * graph.in_weight[v]), [(u, v, 1)], [(v, 1)])


# By name, and by where selection acts.
DEFINITIONS: dict[tuple[str, str], Callable[[Graph], Iterable[Draw]]] = {
    ("dB", "birth"): death_birth,
    ("dB", "death"): selected_death_birth,
    ("Bd", "birth"): birth_death,
    ("Bd", "death"): birth_selected_death,
    ("link", "birth"): link,
    ("imitation", "birth"): imitation,
    ("pairwise", "birth"): pairwise,
}
NAMES = tuple(dict.fromkeys(name for name, _ in DEFINITIONS))


@dataclass(frozen=True)
class Rule:
    """A rule by name. A step of "mix" is Bd with probability `share`, and otherwise dB."""

    name: str
    selection: str = "birth"
    share: Scalar | None = None
    rounded: bool = False  # whether the share was given as a rounded float

    @classmethod
    def parse(
        cls, text: "str | Rule", selection: str | None = None, symbols: Iterable[str] = ()
    ) -> "Rule":
        """Read a rule's name in any letter case. In a mix, p is always a symbol."""
        if isinstance(text, Rule):
            return text
        where = "birth" if selection is None else str(selection).lower()
        if where not in ("birth", "death"):
            raise InputError(f"Selection acts on birth or on death, not on {quoted(selection)}.")
        given, colon, share = str(text).strip().partition(":")
        if colon and given.lower() == "mix":
            return cls._mix(share, where, symbols)
        name = next((name for name in NAMES if name.lower() == given.lower()), None)
        if colon or name is None:
            choices = f"{', '.join(NAMES)} or mix:p, as in mix:1/3"
            raise InputError(f"There is no rule {quoted(text)}. Use {choices}.")
        if (name, where) not in DEFINITIONS:
            raise InputError(f"Selection on death is defined for dB, Bd and mix:p, not for {name}.")
        if selection is None and given in ("Db", "bD"):
            warnings.warn(
                f"The rule {given} is read as {name}, with selection on birth. For selection on "
                f"death, which many papers write {given}, add --selection death, "
                'or selection="death".',
                stacklevel=3,
            )
        return cls(name, where)

    @classmethod
    def _mix(cls, text: str, selection: str, symbols: Iterable[str]) -> "Rule":
        p = to_scalar(text, "The p of mix:p", {"p", *symbols})
        if is_negative(p) or is_negative(1 - p):
            raise InputError(f"The p of mix:p must lie between 0 and 1, not {quoted(text)}.")
        if p in (0, 1):
            return cls("Bd" if p == 1 else "dB", selection)
        return cls("mix", selection, p, prints_a_float(text))

    def __str__(self) -> str:
        return self.name if self.share is None else f"mix:{self.share}"

    @property
    def data(self) -> dict[str, Any]:
        """The rule as JSON data, which leaves out the usual selection."""
        if self.selection == "birth":
            return {"rule": str(self)}
        return {"rule": str(self), "selection": self.selection}

    @property
    def parts(self) -> list[tuple[str, Scalar]]:
        """The names of the definitions that a step may follow, each with its probability."""
        if self.share is None:
            return [(self.name, fmpq(1))]
        return [("dB", 1 - self.share), ("Bd", self.share)]

    def draws(self, graph: Graph) -> list[Draw]:
        """Return the draws on a graph. With the probability that they leave, a step is idle."""
        return [
            draw if self.share is None else draw._replace(chance=share * draw.chance)
            for name, share in self.parts
            for draw in DEFINITIONS[name, self.selection](graph)
            if draw.arcs
        ]
