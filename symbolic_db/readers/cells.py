"""Splits a text file into rows of cells."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .options import Options, is_number

# A word, or something quoted or bracketed as networkx writes tuples and attributes.
_TOKEN = re.compile(
    r""""(?:[^"]|"")*"(?!\S)|\((?:[^()]|\([^()]*\))*\)(?!\S)|\{[^{}]*\}(?!\S)|\S+"""
)
_SPECIAL = re.compile(r'["({#]')
_OPENS_CELL = re.compile(r'(?:^|[,;|\t])"(?:[^"]|"")*+$')
_CLOSES_CELL = re.compile(r'(?:[^"]|"")*+"(?:[,;|\t]|$)')
_LONGEST_LINE = 1_000_000
CELLS_AN_EDGE = 6


class Row(NamedTuple):
    """The cells of one line, without the empty ones at its end."""

    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """Return a cell, which is empty if the row does not have it."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Table(NamedTuple):
    """The rows of a file, and what else it shows of their meaning."""

    rows: list[Row]
    separator: str | None = ","  # None for spaces
    comments: Sequence[Row] = ()  # each split like a row, with its mark
    quoted_numbers: bool = False  # in the first column alone, which is how R names its rows
    leaning: str | None = None  # the layout that its ending or its brackets suggest


def split_table(text: str, options: Options) -> Table:
    """Return the rows of a text, apart from its comments."""
    check_limit("edges", text.count("\n") - 1, "The file has {} lines of edges, or more")
    lines = [(k, line) for k, line in enumerate(text.split("\n"), 1) if line.strip()]
    if any(len(line) > _LONGEST_LINE for _, line in lines):
        raise InputError(f"A line has over {_LONGEST_LINE:,} characters, which no graph needs.")
    if '"' in text:
        lines = _with_whole_cells(lines)
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0][1]) if lines else None
    if declared:
        lines = lines[1:]
    remarks = [] if options.comments is False else [item for item in lines if _is_comment(item[1])]
    if remarks:
        lines = [item for item in lines if not _is_comment(item[1])]
    data = [line for _, line in lines]
    separator = declared[1] if declared else _find_separator(_sample(data))
    _check_size(data, separator)
    rows = [Row(k, _split(line, separator, k)) for k, line in lines]
    comments = [Row(k, _split(line, separator, k)) for k, line in remarks]
    if comments and options.comments is None:
        rows += _edges_among(comments, rows, separator, options)
    named = bool(data and re.match(r'\s*"[0-9]+"[\s,;]+(?![\s,;]|"[0-9]+")', data[-1]))
    return Table(trimmed(sorted(rows)), separator, comments, named)


def _with_whole_cells(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Join the lines of a row in which a quoted cell has line breaks. Each becomes a space."""
    joined: list[tuple[int, str]] = []
    start = None  # where in `joined` a row with an open cell begins
    for number, line in lines:
        joined.append((number, line))
        if start is None:
            if line.count('"') % 2 and _OPENS_CELL.search(line) and not _is_comment(line):
                start = len(joined) - 1
        elif '"' in line.replace('""', ""):
            if not _CLOSES_CELL.match(line):  # the quote was only part of a label
                start = None
            elif line.count('"') % 2:
                joined[start:] = [(joined[start][0], " ".join(x for _, x in joined[start:]))]
                start = None
    return joined


def trimmed(rows: Iterable[Row]) -> list[Row]:
    """Return the rows that have cells, without an empty margin on the left."""
    full = [row for row in rows if any(row.cells)]
    if any(len(row.cells) > 1 and row.cells[0] for row in full):
        return full
    margin = min(
        (next(k for k, c in enumerate(row.cells) if c) for row in full if len(row.cells) > 1),
        default=0,
    )
    return [Row(k, cells[margin:] or cells) for k, cells in full]


def _edges_among(
    comments: list[Row], rows: list[Row], separator: str | None, options: Options
) -> list[Row]:
    """Return the lines that start like comments, but whose first cell is a label such as #1."""
    rows = [row for row in rows if row.cells]
    if not rows:
        return []
    known = {cell for row in rows for cell in row.cells}
    # CSV has no comments, so below a header a line of the right shape is a row.
    is_csv = separator is not None and not any(map(is_number, rows[0].cells))
    others = {cell for row in rows[1:] for cell in row.cells}
    is_csv = is_csv and others.isdisjoint(rows[0].cells)
    edges, doubtful = [], []
    for row in comments:
        label = row.cells[0][1:]
        if label and row.cells[0] in known:
            edges.append(row)
        elif label[:1].isalnum() and label not in known and row.line > rows[0].line:
            fits = len(row.cells) == len(rows[-1].cells) > 1
            if fits and (row.cells[1] in known or _is_comment(row.cells[1])):
                doubtful.append(row)
    if not doubtful:
        return edges
    line, label = doubtful[0].line, doubtful[0].cells[0]
    if is_csv and not is_number(label[1:]):
        options.note(f"Line {line} has the label {quoted(label)}; --comments would skip it.")
        return edges + doubtful
    options.note(f"Line {line} was skipped as a comment. If it is an edge, use --no-comments.")
    return edges


def _sample(lines: list[str]) -> list[str]:
    return [line[:2000] for line in lines[-200:]]


def _check_size(lines: list[str], separator: str | None) -> None:
    """Refuse a table that is too large, by a rough split that is far quicker than the real one."""
    width = len(lines[-1].split(separator)) if lines else 0
    check_limit("edges", len(lines) * width // CELLS_AN_EDGE, "The table is as large as {} edges")
    if width <= 3:
        ends = {cell for line in lines for cell in line.split(separator)[:2]}
        check_limit("vertices", len(ends) // 2, "The graph has at least {} vertices")


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%"))


def _find_separator(lines: Sequence[str]) -> str | None:
    """Return the mark that most lines have outside quotes, or None for spaces."""
    bare = [re.sub(r'"[^"]*"|\{[^{}]*\}', "q", line) for line in lines]
    for mark in "\t;|,":
        if mark == ",":
            has = list(map(_has_separating_comma, bare))
        else:
            has = [mark in line.strip(" \t") for line in bare]
        # A title may lack the mark, so the last line breaks a tie.
        if 2 * sum(has) > len(has) or (has and has[-1] and 2 * sum(has) == len(has)):
            return None if mark == "\t" and _mixes_spaces_and_tabs(bare) else mark
    return None


def _mixes_spaces_and_tabs(lines: list[str]) -> bool:
    """Whether spaces part numbers where tabs do too, as in "1 2<tab>5"."""
    body = lines[1:] or lines
    if not all(is_number(word) for line in body for word in line.split()):
        return False
    cells = [line.strip().split("\t") for line in body]
    # In a weight, a space before three digits may part the thousands.
    return any(" " in cell.strip() for row in cells for cell in row[:2]) or any(
        re.search(r"[0-9] +(?![0-9]{3}\b)[0-9]", cell) for row in cells for cell in row[2:]
    )


def _has_separating_comma(line: str) -> bool:
    """Tell "a,b" from "a b 0,5" and from "(0, 0) (0, 1)"."""
    words = [word if word[0] != "(" or word[-1] != ")" else "q" for word in _TOKEN.findall(line)]
    commas = [k for k, word in enumerate(words) if "," in word]
    decimal = all(re.fullmatch(r"-?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?", words[k]) for k in commas)
    in_weights = min(commas, default=0) > 1 or (len(words) > 1 and all(map(is_number, words)))
    return bool(commas) and not (decimal and (in_weights or len(words) > 2))


def _split(line: str, separator: str | None, number: int) -> list[str]:
    if separator is None or (separator == "\t" and "\t" not in line):
        if not _SPECIAL.search(line):
            return line.split()
        words = _TOKEN.findall(re.sub(r"\s#(\s.*)?$", "", line))
        return [
            w[1:-1].replace('""', '"') if len(w) > 1 and w[0] == w[-1] == '"' else w for w in words
        ]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=separator != " "))
    except (csv.Error, ValueError) as error:
        raise InputError(f"Line {number} cannot be split into cells: {error}.") from None
    if separator == "," and ("(" in line or "{" in line):
        cells = _rejoin(cells)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _rejoin(cells: list[str]) -> list[str]:
    """Undo the splitting of an unquoted tuple or set of attributes at its commas."""
    groups: list[list[str]] = []
    is_open = False
    for cell in cells:
        if is_open:
            groups[-1].append(cell)
        else:
            groups.append([cell])
        is_open = groups[-1][0].startswith(("(", "{")) and not re.search("[)}]", cell)
    return cells if is_open else [", ".join(group) for group in groups]
