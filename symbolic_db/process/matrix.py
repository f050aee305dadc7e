"""The lumped transition matrix as a user sees it: named states, and rational functions."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..algebra.latex import array_latex
from ..algebra.latex_arrays import ARRAY_STYLE, Arrays
from ..algebra.rational_function import RationalFunction
from ..algebra.rounding import resting_on
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .chain import EXTINCT, FIXED, Chain
from .graph import Graph, members
from .process import Process
from .ring_states import describe_state
from .validity import domain_of

_ZERO = RationalFunction([0])
_MOST_STATES_DRAWN = 20
# Bytes for each entry of a dense block, with its text or its place in SymPy.
_BYTES_AN_ENTRY = 64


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
        if source >= self.middle:
            return "Q3"
        return "Q1" if target < self.middle else "Q2"

    def block(self, name: str) -> list[list[RationalFunction]]:
        """Return Q1 (middle to middle), Q2 (middle to final), Q3 (final to final) or all of P."""
        rows, columns = self._span(name)
        size = len(rows) * len(columns) * _BYTES_AN_ENTRY >> 20
        check_limit("memory", size, "This block needs about {} MiB", "Use the sparse `rows`.")
        return [[self.rows[i].get(j, _ZERO) for j in columns] for i in rows]

    def _span(self, name: str) -> tuple[range, range]:
        every = range(len(self))
        middle, final = every[: self.middle], every[self.middle :]
        spans = {"Q1": (middle, middle), "Q2": (middle, final), "Q3": (final, final)}
        spans["P"] = every, every
        if name not in spans:
            raise InputError(f"There is no block {quoted(name)}. Use Q1, Q2, Q3 or P.")
        return spans[name]

    def sympy(self, block: str = "P") -> Any:
        """Return the matrix, or one of its blocks, as a SymPy `Matrix`."""
        import sympy

        rows, columns = self._span(block)
        entries = [x.sympy() if x is not _ZERO else 0 for row in self.block(block) for x in row]
        return sympy.Matrix(len(rows), len(columns), entries)

    def latex(self, block: str = "P") -> str:
        """Return the matrix, or one of its blocks, for use in math mode.

        If that lets it fit a page, wide entries get names, and are set below.
        """
        symbols, entries = self.symbols, [[x.latex() for x in row] for row in self.block(block)]
        rows, columns = ([symbols[i] for i in span] for span in self._span(block))
        if not rows:
            raise InputError(f"The block {block} is empty: this chain has no middle states.")
        arrays = Arrays.avoiding(entry for row in entries for entry in row)
        array = arrays.fit(rows, columns, entries) or array_latex(rows, columns, entries)
        if definitions := " \\\\\n".join(arrays.definitions()):
            below = f"\\begin{{aligned}}\n{definitions}\n\\end{{aligned}}"
            array = f"\\begin{{gathered}}\n{array} \\\\[1ex]\n{below}\n\\end{{gathered}}"
        return f"{{{ARRAY_STYLE}\n{array}}}"

    @property
    def on_ring(self) -> bool:
        """Whether the states and the blocks have the names that the paper gives them."""
        return not self.states[0].startswith("{")

    @property
    def rounded(self) -> bool:
        """Whether it rests on a computed float, and so cannot decide a claim."""
        return any(entry.rounded for row in self.rows for entry in row.values())

    def as_rounded(self) -> "TransitionMatrix":
        """Return the same matrix, with each entry marked as resting on a computed float."""
        rows = tuple({j: entry.as_rounded() for j, entry in row.items()} for row in self.rows)
        return replace(self, rows=rows)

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

    def _sympy_(self) -> Any:
        return self.sympy()

    def __repr__(self) -> str:
        return "\n".join(
            f"{self.states[i]} -> {self.states[j]}: {entry}"
            for i, row in enumerate(self.rows)
            for j, entry in row.items()
        )


def matrix_of(
    process: Process, chain: Chain, functions: Sequence[Any] | None = None
) -> TransitionMatrix:
    """Return a chain's matrix. With symbols, `functions` has the formula of each kind of step."""
    zero = _ZERO.named(process.fitness.variable, domain_of(process))
    if functions is None:
        functions = [rate.function().named(zero.variable, zero._domain) for rate in chain.rates]
    elif functions:
        zero = functions[0] * 0
    return resting_on(_assemble(process.graph, chain, process.is_ring, functions, zero), process)


def _assemble(
    graph: Graph, chain: Chain, is_ring: bool, functions: Sequence[Any], zero: Any
) -> TransitionMatrix:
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
    rows = []
    for i in order:
        row: dict[int, RationalFunction] = {}
        for target, kind in chain.steps(i) if i >= 0 else ():
            row[place[target]] = row.get(place[target], zero) + functions[kind]
        row[place[i]] = 1 - sum(row.values(), zero)
        rows.append({j: row[j] for j in sorted(row) if row[j]})
    names = tuple(named[i][1] for i in order)
    return TransitionMatrix(names, tuple(labels[i] for i in order), tuple(rows), middle)
