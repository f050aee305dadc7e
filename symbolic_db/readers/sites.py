"""Reads a table of vertices, with the fitness of a mutant or a resident at each."""

import logging
import re
from collections.abc import Hashable
from difflib import get_close_matches

from ..process.graph import Graph
from ..runtime.errors import Error, InputError, quoted
from ..runtime.files import PathLike, read_bytes
from .cells import Row, split_table
from .labels import whole_number
from .layouts import LAYOUTS
from .options import Options
from .source import Source, file_name
from .unread import refuse_binary
from .weights import decimal_mark, with_point

Fitness = dict[Hashable, str]

_TYPES = "mutant", "resident"
_VERTEX = "vertex", "node", "site", "label", "name", "id"
_NUMBER = re.compile("[0-9][0-9.,]*")
_log = logging.getLogger("symbolic_db")


def read_sites(
    path: PathLike, graph: Graph, *, decimal: str | None = None, encoding: str | None = None
) -> tuple[Fitness, Fitness]:
    """Return the mutants' and the residents' fitness by label, as text such as "2r" or "1/2".

    The header names a column `mutant`, a column `resident`, or both. An empty cell is left out.
    """
    stored = read_bytes(path, "file_bytes")
    options = Options(file_name(path), decimal=decimal)
    try:
        mutant, resident = _read(_rows(Source(stored, encoding, options)), graph, options)
    except Error as error:
        raise type(error)(f"Cannot read {options.name}. {error}") from None
    for note in options.notes:
        _log.info("%s", note)
    return mutant, resident


def _rows(source: Source) -> list[Row]:
    if re.match(LAYOUTS["xlsx"].magic, source.data):
        from .xlsx import read_sheets

        sheets = [rows for rows in read_sheets(source.data).values() if any(map(_types, rows))]
        if len(sheets) > 1:
            raise InputError("Several of its sheets give fitness. Keep one.")
        return sheets[0] if sheets else []
    refuse_binary(source)
    return split_table(source.text, source.options).rows


def _types(row: Row) -> list[tuple[str, int]]:
    """Return the columns named as "mutant", "Residents" or "mutant_fitness" are."""
    names = (re.sub(r"fitness|[\W_]", "", cell.lower()).removesuffix("s") for cell in row.cells)
    return [(name, k) for k, name in enumerate(names) if name in _TYPES]


def _read(rows: list[Row], graph: Graph, options: Options) -> tuple[Fitness, Fitness]:
    start = next((k for k, row in enumerate(rows) if _types(row) and len(row.cells) > 1), None)
    if start is None:
        raise InputError("It needs a header such as vertex,mutant,resident, with either or both.")
    header, rows = rows[start], rows[start + 1 :]
    if not rows:
        raise InputError("It has a header, but no vertices.")
    if len(_types(header)) == len(header.cells):  # R leaves out the name of the first column
        header = Row(header.line, ["", *header.cells])
    columns = dict(_types(header))
    if len(columns) < len(_types(header)):
        raise InputError("Two of its columns give the fitness of the same type.")
    vertex_column = _vertex_column(header.cells, [*columns.values()], options)
    cells = [(row.cell(k), row.line) for row in rows for k in columns.values()]
    places = {number: f"on line {line}" for cell, line in cells for number in _NUMBER.findall(cell)}
    mark = decimal_mark(places, options)
    pointed = {number: with_point(number, mark, place) for number, place in places.items()}
    labels = {_squeezed(str(label)): label for label in graph.labels}
    labels |= {str(label): label for label in graph.labels}
    fitness: dict[str, Fitness] = {kind: {} for kind in _TYPES}
    lines: dict[Hashable, int] = {}
    for row in rows:
        if len(row.cells) > len(header.cells):
            raise InputError(f"Line {row.line} has more cells than the header.")
        label = _vertex(row.cell(vertex_column), row.line, labels)
        if (first := lines.setdefault(label, row.line)) != row.line:
            raise InputError(f"The vertex {quoted(label)} is on lines {first} and {row.line}.")
        for kind, k in columns.items():
            if cell := row.cell(k):
                fitness[kind][label] = _NUMBER.sub(lambda number: pointed[number[0]], cell)
    return fitness["mutant"], fitness["resident"]


def _vertex_column(header: list[str], taken: list[int], options: Options) -> int:
    others = {name.lower(): k for k, name in enumerate(header) if k not in taken}
    named = (name for name in (*_VERTEX, *others) if name in others)
    chosen = next((name for name in named if name), "")
    for name in others.keys() - {chosen, ""}:
        if name == "fitness" or get_close_matches(name, _TYPES, cutoff=0.7):
            raise InputError(f"Is the column {quoted(name)} mutant or resident? Name it so.")
    if ignored := [header[k] for name, k in others.items() if name not in (chosen, "")]:
        options.note(f"The columns {quoted(ignored)} of {options.name} were ignored.")
    return others[chosen]


def _squeezed(text: str) -> str:
    return re.sub(r",\s+", ",", text)


def _vertex(cell: str, line: int, labels: dict[str, Hashable]) -> Hashable:
    number = whole_number(cell)
    for text in (cell, _squeezed(cell), cell if number is None else str(number)):
        if text in labels:
            return labels[text]
    raise InputError(
        f"Line {line} has the vertex {quoted(cell)}, which is not in the graph. Its vertices are "
        f"{quoted(list(dict.fromkeys(labels.values())))}."
    )
