"""The lumped transition matrix as a user sees it: named states, and rational functions of r."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

from ..algebra.latex import array_latex
from ..algebra.rational_function import RationalFunction
from ..runtime.errors import InputError, quoted
from .chain import EXTINCT, FIXED, Chain
from .graph import Graph, members
from .ring_states import describe_state

_ZERO = RationalFunction([0])
_MOST_STATES_DRAWN = 20


@dataclass(frozen=True, repr=False)
class TransitionMatrix:
    """The probability of each step between states, idle steps included.

    `rows[i][j]` holds the entries that are not zero. State i is called `states[i]`, and
    `mutants[i]` is one of its sets of mutants. On a ring the first `middle` states have two or more
    groups, as in the paper; on other graphs they are the states that are not absorbing.
    """

    states: tuple[str, ...]
    mutants: tuple[tuple[Hashable, ...], ...]
    rows: tuple[dict[int, RationalFunction], ...]
    middle: int

    def __len__(self) -> int:
        return len(self.states)

    def __getitem__(self, place: tuple[int | str, int | str]) -> RationalFunction:
        """Return the entry for two states, each given by name or by position."""
        source, target = map(self._position, place)
        return self.rows[source].get(target, _ZERO)

    def _position(self, state: int | str) -> int:
        try:
            return self.states.index(state) if isinstance(state, str) else range(len(self))[state]
        except (ValueError, IndexError, TypeError):
            raise InputError(f"The matrix has no state {quoted(state)}.") from None

    def block_of(self, source: int, target: int) -> str:
        """Return the name of the block in which a step lies."""
        return "Q3" if source >= self.middle else "Q1" if target < self.middle else "Q2"

    def block(self, name: str) -> list[list[RationalFunction]]:
        """Return Q1 (middle to middle), Q2 (middle to final), Q3 (final to final) or all of P."""
        every = range(len(self))
        middle, final = every[: self.middle], every[self.middle :]
        spans = {"Q1": (middle, middle), "Q2": (middle, final), "Q3": (final, final)}
        spans["P"] = every, every
        if name not in spans:
            raise InputError(f"There is no block {quoted(name)}. Use Q1, Q2, Q3 or P.")
        return [[self.rows[i].get(j, _ZERO) for j in spans[name][1]] for i in spans[name][0]]

    @property
    def symbols(self) -> list[str]:
        """The states' names in LaTeX: the paper's on a ring, and otherwise s₁, s₂, ..."""
        matches = (re.fullmatch(r"([FSG])_\{?([0-9,]+)\}?", state) for state in self.states)
        return [f"{m[1]}_{{{m[2]}}}" if m else f"s_{{{i}}}" for i, m in enumerate(matches, 1)]

    def _repr_latex_(self) -> str | None:
        if len(self) > _MOST_STATES_DRAWN:
            return None
        entries = [[entry.latex() for entry in row] for row in self.block("P")]
        return f"${array_latex(self.symbols, self.symbols, entries)}$"

    def __repr__(self) -> str:
        return "\n".join(
            f"{self.states[i]} -> {self.states[j]}: {entry}"
            for i, row in enumerate(self.rows)
            for j, entry in row.items()
        )


def transition_matrix(graph: Graph, chain: Chain, is_ring: bool) -> TransitionMatrix:
    """Name and order the chain's states, and add the absorbing states and the idle steps."""
    masks = {EXTINCT: 0, FIXED: (1 << graph.size) - 1, **dict(enumerate(chain.states))}
    labels = {i: tuple(graph.labels[v] for v in sorted(members(m))) for i, m in masks.items()}
    if is_ring:
        named = {i: describe_state(graph.size, mask) for i, mask in masks.items()}
        middle = sum(key[0] < -1 for key, _ in named.values())
    else:
        named = {
            i: ((i < 0, mask.bit_count(), mask), "{" + ",".join(map(str, labels[i])) + "}")
            for i, mask in masks.items()
        }
        middle = len(chain)
    order = sorted(named, key=named.__getitem__)
    place = {i: position for position, i in enumerate(order)}
    functions = [rate.function() for rate in chain.rates]
    rows = []
    for i in order:
        row: dict[int, RationalFunction] = {}
        for target, kind in chain.steps(i) if i >= 0 else ():
            row[place[target]] = row.get(place[target], _ZERO) + functions[kind]
        row[place[i]] = 1 - sum(row.values(), _ZERO)
        rows.append({j: row[j] for j in sorted(row) if row[j]})
    names = tuple(named[i][1] for i in order)
    return TransitionMatrix(names, tuple(labels[i] for i in order), tuple(rows), middle)
