"""Transition matrices."""

from collections.abc import Iterator, Sequence

from ...algebra import latex as maths
from ...algebra.rational_function import RationalFunction
from ...process.description import label_data
from ...process.matrix import TransitionMatrix
from ..decoding import checked, function_data, read_function
from ..kind import Kind, Record
from ..layout import subject
from ..page import TEXT_WIDTH, Block, Either, Heading, Math, Page, Table
from ..results import Data, Results

_BLOCKS = {
    "Q1": "Q1, among the middle states",
    "Q2": "Q2, from middle states to final states",
    "Q3": "Q3, among the final states",
}
_MOST_STATES_IN_ARRAYS = 20


class Matrices(Kind[TransitionMatrix]):
    types = (TransitionMatrix,)

    def encode(self, answer: TransitionMatrix) -> Data:
        steps = [
            {key: step[key] for key in ("from", "to", "block")} | function_data(step["probability"])
            for step in self.records(answer)
        ]
        sets = [list(map(label_data, mutants)) for mutants in answer.mutants]
        return {"states": answer.states, "sets": sets, "middle": answer.middle, "steps": steps}

    def decode(self, data: Data) -> TransitionMatrix:
        place = {checked(str, state): i for i, state in enumerate(checked(list, data["states"]))}
        rows: tuple[dict[int, RationalFunction], ...] = tuple({} for _ in place)
        for step in data["steps"]:
            rows[place[step["from"]]][place[step["to"]]] = read_function(step)
        sets = tuple(tuple(checked(list, s)) for s, _ in zip(data["sets"], place, strict=True))
        return TransitionMatrix(tuple(place), sets, rows, checked(int, data["middle"]))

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
    """Yield a heading and a table of the steps in each block."""
    rows: dict[str, list[list[object]]] = {block: [] for block in _BLOCKS}
    for i, row in enumerate(matrix.rows):
        for j, entry in row.items():
            rows[matrix.block_of(i, j)].append([names[i], names[j], entry])
    for block, steps in rows.items():
        if steps:
            yield Heading(_BLOCKS[block])
            yield Table(["from", "to", "probability"], steps)


def _typeset(matrix: TransitionMatrix) -> Iterator[Block]:
    pairs = list(zip(matrix.symbols, matrix.states, strict=True))
    if pairs[0][0][0] == "s":
        yield Table(["state", "mutants"], [[Math(s, f"${s}$"), state] for s, state in pairs])
    yield from _arrays(matrix) or _steps(matrix, [Math(x[:8], f"${s}$") for s, x in pairs])


def _arrays(matrix: TransitionMatrix) -> list[Block]:
    """Return each block as an array, or nothing if one is too wide for the page."""
    if len(matrix) > _MOST_STATES_IN_ARRAYS:
        return []
    middle, final = matrix.symbols[: matrix.middle], matrix.symbols[matrix.middle :]
    arrays: list[Block] = []
    for number, (rows, columns) in enumerate(
        [(middle, middle), (middle, final), (final, final)], 1
    ):
        entries = [[entry.latex() for entry in row] for row in matrix.block(f"Q{number}")]
        sizes = (max(map(maths.width, column)) for column in zip(columns, *entries, strict=True))
        if sum(0.8 * size + 1 for size in sizes) > TEXT_WIDTH - 5:
            return []
        if rows:
            array = f"Q_{number}:\\quad\n{maths.array_latex(rows, columns, entries)}"
            arrays.append(Math("", f"\\[\\renewcommand{{\\arraystretch}}{{1.6}}\n{array}\n\\]"))
    return arrays


KIND = Matrices()
