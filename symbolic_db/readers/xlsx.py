"""Excel's workbooks, through openpyxl. A sheet is read as any other table."""

import io
import warnings
from contextlib import suppress
from dataclasses import replace
from unicodedata import normalize

from openpyxl import load_workbook

from ..process.graph import Graph
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .cells import CELLS_AN_EDGE, Row, Table, trimmed
from .options import Options
from .source import Source, check_zip, explained
from .tables import read_table


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph of the sheet that the user named, or of the only one that holds a graph."""
    sheets = read_sheets(source.data)
    if options.part is not None:
        if options.part not in sheets:
            raise InputError(f"It has no sheet {quoted(options.part)}, only {quoted([*sheets])}.")
        names = [options.part]
    else:
        names = [*sheets]
    if len(names) > 1:
        names = [name for name in names if _holds_a_graph(sheets[name], options)]
        if len(names) != 1:
            raise InputError(f"It has the sheets {quoted([*sheets], 200)}. Name one with --part.")
        options.note(f"The sheet {quoted(names[0])} was read; --part NAME reads another.")
    return [read_table(Table(sheets[name]), options)[1] for name in names]


def _holds_a_graph(rows: list[Row], options: Options) -> bool:
    """Whether a sheet has enough edges to join its vertices, as notes and lists of them do not."""
    with suppress(InputError):
        _, graph = read_table(Table(rows), replace(options, notes=[]))
        is_star = max(map(len, graph.incoming)) == graph.size - 1
        edges = len(list(graph.edges()))
        return graph.size > 2 and edges >= graph.size - 1 and not (is_star and edges < graph.size)
    return False


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    """Return the rows of each sheet that has any. A formula stands for its saved value."""
    check_zip(data)
    with explained("xlsx"), warnings.catch_warnings(action="ignore"):
        sheets = _load(data, values=False)
        formulas = [
            (name, row.line, k)
            for name, rows in sheets.items()
            for row in rows.values()
            for k, cell in enumerate(row.cells)
            if cell.startswith("=")
        ]
        if formulas:
            sheets = _load(data, values=True)
    for name, line, k in formulas:
        if not sheets[name].get(line, Row(line, [])).cell(k):
            raise InputError(
                f"A formula in row {line} of {quoted(name)} has no value. Open the workbook and "
                "save it again, or type the value."
            )
    return {name: trimmed(rows.values()) for name, rows in sheets.items() if rows}


def _load(data: bytes, values: bool) -> dict[str, dict[int, Row]]:
    sheets: dict[str, dict[int, Row]] = {}
    size = 0
    for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=values).worksheets:
        sheet.reset_dimensions()  # many programs state them wrongly
        rows = sheets[sheet.title] = {}
        for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
            size += len(row) + 1
            check_limit("edges", size // CELLS_AN_EDGE, "The workbook is as large as {} edges")
            cells = list(map(_text, row))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows[line] = Row(line, cells)
    return sheets


def _text(value: object) -> str:
    return "" if value is None else normalize("NFC", str(value).strip())
