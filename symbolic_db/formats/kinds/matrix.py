"""Transition matrices."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...algebra.formula_data import formula_data, names_data
from ...algebra.latex_arrays import ARRAY_STYLE, Arrays
from ...process.description import label_data
from ...process.matrix import TransitionMatrix
from ..decoding import checked, read_function
from ..kind import Kind, Record
from ..layout import subject
from ..page import Block, Either, Heading, Math, Page, Table
from ..results import Data, Results

_BLOCKS = {
    "Q1": "Q1, among the middle states",
    "Q2": "Q2, from middle states to final states",
    "Q3": "Q3, among the final states",
}
# More states never fit the width of a page, even in blocks.
_MOST_STATES_IN_ARRAYS = 30


class Matrices(Kind[TransitionMatrix]):
    types = (TransitionMatrix,)

    def encode(self, answer: TransitionMatrix) -> Data:
        steps = [
            {key: step[key] for key in ("from", "to", "block")} | formula_data(step["probability"])
            for step in self.records(answer)
        ]
        sets = [list(map(label_data, mutants)) for mutants in answer.mutants]
        return {"states": answer.states, "sets": sets, "middle": answer.middle, "steps": steps}

    def decode(self, data: Data) -> TransitionMatrix:
        place = {checked(str, state): i for i, state in enumerate(checked(list, data["states"]))}
        rows: tuple[dict[int, Any], ...] = tuple({} for _ in place)
        for step in data["steps"]:
            rows[place[step["from"]]][place[step["to"]]] = read_function(step)
        sets = tuple(tuple(checked(list, s)) for s, _ in zip(data["sets"], place, strict=True))
        return TransitionMatrix(tuple(place), sets, rows, checked(int, data["middle"]))

    def format_for(self, answer: TransitionMatrix) -> int:
        return 2 if any(names_data(x) for row in answer.rows for x in row.values()) else 1

    def records(self, answer: TransitionMatrix) -> Iterator[Record]:
        for i, row in enumerate(answer.rows):
            for j, entry in row.items():
                names = {"from": answer.states[i], "to": answer.states[j]}
                yield {"block": answer.block_of(i, j), **names, "probability": entry}

    def page(self, results: Results) -> Page:
        return Page(f"Transition matrix{subject(results)}", list(map(matrix_block, results)))


def matrix_block(matrix: TransitionMatrix) -> Either:
    """Return a matrix as a part of a page."""
    return Either(lambda: _steps(matrix, matrix.states), lambda: _typeset(matrix))


def _steps(matrix: TransitionMatrix, names: Sequence[str | Math]) -> Iterator[Block]:
    """Yield a table of the steps, or on a ring one for each block."""
    rows: dict[str, list[list[object]]] = {block: [] for block in ("", *_BLOCKS)}
    on_ring = matrix.on_ring
    for i, row in enumerate(matrix.rows):
        for j, entry in row.items():
            rows[matrix.block_of(i, j) if on_ring else ""].append([names[i], names[j], entry])
    for block, steps in rows.items():
        if block and steps:
            yield Heading(_BLOCKS[block])
        if steps:
            yield Table(["from", "to", "probability"], steps)


def _typeset(matrix: TransitionMatrix) -> Iterator[Block]:
    names = [Math(symbol, f"${symbol}$") for symbol in matrix.symbols]
    if not matrix.on_ring:
        yield Table(["state", "mutants"], list(zip(names, matrix.states, strict=True)))
    yield from _arrays(matrix) or _steps(matrix, names)


def _arrays(matrix: TransitionMatrix) -> list[Block]:
    """Return the matrix, or on a ring its blocks, as arrays; or nothing if they are too large."""
    if len(matrix) > _MOST_STATES_IN_ARRAYS:
        return []
    every = matrix.symbols
    middle, final = every[: matrix.middle], every[matrix.middle :]
    spans = {"P": (every, every)}
    if matrix.on_ring:
        spans = {"Q_1": (middle, middle), "Q_2": (middle, final), "Q_3": (final, final)}
    arrays = Arrays.avoiding(entry.latex() for row in matrix.rows for entry in row.values())
    shown = []
    for name, (rows, columns) in spans.items():
        if not rows:
            continue
        entries = [[x.latex() for x in row] for row in matrix.block(name.replace("_", ""))]
        if (array := arrays.fit(rows, columns, entries)) is None:
            return []
        shown.append(f"\\[{ARRAY_STYLE}\n{name}:\\quad\n{array}\n\\]")
    if definitions := " \\\\\n".join(arrays.definitions()):
        alignment = f"\\begin{{align*}}\n{definitions}\n\\end{{align*}}"
        shown.append(f"\\begingroup\\allowdisplaybreaks\n{alignment}\n\\endgroup")
    return [Math("", "\n".join(shown))]


KIND = Matrices()
