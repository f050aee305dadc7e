"""What the solvers for symbols are given: one matrix, and right sides that build on each other."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from ...algebra.symbolic import Scalar, symbols_of

# The entries that are not zero, by position.
Row = dict[int, Scalar]


class Stage(NamedTuple):
    """The equation A·x = right + Σ links[t] · (the x of the earlier stage t)."""

    right: Row
    links: Mapping[int, Sequence[Row]]


class Output(NamedTuple):
    """Σ weights[i] · x[i], for the x of one stage."""

    stage: int
    weights: Mapping[int, fmpq]


@dataclass(frozen=True, eq=False)
class System:
    """A is a nonsingular M-matrix wherever the symbols are valid, so no pivot is identically 0."""

    matrix: Sequence[Row]
    stages: Sequence[Stage]
    outputs: Sequence[Output]

    def __len__(self) -> int:
        return len(self.matrix)

    @cached_property
    def matrix_symbols(self) -> set[str]:
        """The symbols in A."""
        return symbols_of(*(entry for row in self.matrix for entry in row.values()))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """All the symbols."""
        rows = [stage.right for stage in self.stages] + [row for link in self.links for row in link]
        others = symbols_of(*(entry for row in rows for entry in row.values()))
        return tuple(sorted(self.matrix_symbols | others))

    @cached_property
    def links(self) -> list[Sequence[Row]]:
        """The matrices that link the stages, each once."""
        return list({id(link): link for s in self.stages for link in s.links.values()}.values())

    def run(self, solve: Callable[[list[Scalar]], list[Scalar]]) -> list[Scalar]:
        """Return the outputs, given how to multiply a vector by A⁻¹."""
        found: list[list[Scalar]] = []
        for right, links in self.stages:
            vector = [right.get(i, fmpq()) for i in range(len(self))]
            for earlier, link in links.items():
                x = found[earlier]
                vector = [b + _dot(row, x) for b, row in zip(vector, link, strict=True)]
            found.append(solve(vector))
        return [_dot(weights, found[stage]) for stage, weights in self.outputs]


class Pivot(NamedTuple):
    """One step of elimination: the rows that it changes, and the other columns of its own row."""

    state: int
    rows: list[int]
    columns: list[int]


def pivots(matrix: Sequence[Row]) -> Iterator[Pivot]:
    """Yield the pivots in Markowitz's order, which keeps the matrix sparse."""
    columns = {i: set(row) - {i} for i, row in enumerate(matrix)}
    rows: dict[int, set[int]] = {j: set() for j in columns}
    for i, row in columns.items():
        for j in row:
            rows[j].add(i)
    while columns:
        state = min(columns, key=lambda i: len(columns[i]) * len(rows[i]))
        below, beside = rows.pop(state), columns.pop(state)
        for neighbours, own, fill in ((columns, below, beside), (rows, beside, below)):
            for i in own:
                neighbours[i] |= fill
                neighbours[i] -= {i, state}
        yield Pivot(state, sorted(below), sorted(beside))


def _dot(row: Mapping[int, Scalar], x: Sequence[Scalar]) -> Scalar:
    return sum((entry * x[j] for j, entry in row.items()), fmpq())
