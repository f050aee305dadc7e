"""Splits a text file into rows of cells, and reads the numbers in them."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from ..algebra.rational import to_exact
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .options import Options

# A word, or something quoted or bracketed as networkx writes tuples and attributes.
_TOKEN = re.compile(
    r""""(?:[^"]|"")*"(?!\S)|\((?:[^()]|\([^()]*\))*\)(?!\S)|\{[^{}]*\}(?!\S)|\S+"""
)
_NUMBER = re.compile(
    r"[-+−]?(?:[0-9][0-9.,]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?(?:/[0-9]+)?|(?i:[-+]?(?:nan|inf|infinity))"
)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_LONGEST_LINE = 1_000_000
_CELLS_AN_EDGE = 6


class Row(NamedTuple):
    """The cells of one line, without the empty ones at its end."""

    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """Return a cell, which is empty if the row does not have it."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def is_number(cell: str) -> bool:
    """Whether a cell is meant as a number, though it may not be a valid weight."""
    return bool(_NUMBER.fullmatch(cell))


def split_rows(text: str) -> tuple[list[Row], bool]:
    """Return the rows that are not blank or comments, and whether spaces separate their cells."""
    check_limit("edges", text.count("\n") - 1, "The file has {} lines of edges, or more")
    lines = [(k, line) for k, line in enumerate(text.split("\n"), 1) if line.strip()]
    if any(len(line) > _LONGEST_LINE for _, line in lines):
        raise InputError(f"A line has over {_LONGEST_LINE:,} characters, which no graph needs.")
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0][1]) if lines else None
    lines = lines[bool(declared) :]
    data = [line for _, line in lines if not _is_comment(line)]
    separator = declared[1] if declared else _find_separator(_sample(data))
    _check_size(data, separator)
    rows = [Row(k, _split(line, separator, k)) for k, line in lines if not _is_comment(line)]
    # A line that starts like a comment is an edge if its first cell is a vertex, such as #1.
    marked = {cell for row in rows for cell in row.cells if _is_comment(cell) and cell[1:]}
    for k, line in lines if marked else ():
        if _is_comment(line) and (cells := _split(line, separator, k)) and cells[0] in marked:
            rows.append(Row(k, cells))
    rows = sorted(row for row in rows if row.cells)
    margin = min(
        (next(k for k, c in enumerate(row.cells) if c) for row in rows if len(row.cells) > 1),
        default=0,
    )
    return [Row(k, cells[margin:] or cells) for k, cells in rows], separator is None


def _sample(lines: list[str]) -> list[str]:
    return [line[:2000] for line in lines[-200:]]


def _check_size(lines: list[str], separator: str | None) -> None:
    """Refuse a table that is too large, by a rough split that is far quicker than the real one."""
    width = len(lines[-1].split(separator)) if lines else 0
    check_limit("edges", len(lines) * width // _CELLS_AN_EDGE, "The table is as large as {} edges")
    if width <= 3:
        ends = {cell for line in lines for cell in line.split(separator)[:2]}
        check_limit("vertices", len(ends) // 2, "The graph has at least {} vertices")


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%"))


def _find_separator(lines: Sequence[str]) -> str | None:
    """Return the mark that most lines have outside quotes, or None for spaces."""
    bare = [re.sub(r'"[^"]*"|\{[^{}]*\}', "q", line) for line in lines]
    for mark in "\t;|,":
        has = (
            _has_separating_comma
            if mark == ","
            else lambda line, mark=mark: mark in line.strip(" \t")
        )
        if sum(map(has, bare)) * 2 >= len(bare) + (not bare or not has(bare[-1])):
            return mark
    return None


def _has_separating_comma(line: str) -> bool:
    """Tell "a,b" from "a b 0,5" and from "(0, 0) (0, 1)"."""
    words = [word if word[0] != "(" or word[-1] != ")" else "q" for word in _TOKEN.findall(line)]
    commas = [k for k, word in enumerate(words) if "," in word]
    decimal = all(re.fullmatch(r"-?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?", words[k]) for k in commas)
    in_weights = min(commas, default=0) > 1 or (len(words) > 1 and all(map(is_number, words)))
    return bool(commas) and not (decimal and (in_weights or len(words) > 2))


def _split(line: str, separator: str | None, number: int) -> list[str]:
    if separator is None or (separator == "\t" and "\t" not in line):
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
    joined: list[str] = []
    for cell in cells:
        opened = joined and joined[-1].startswith(("(", "{")) and not re.search("[)}]", joined[-1])
        joined.append(f"{joined.pop()}, {cell}" if opened else cell)
    return (
        cells if joined[-1].startswith(("(", "{")) and not re.search("[)}]", joined[-1]) else joined
    )


def read_weights(cells: Sequence[tuple[int, str]], options: Options) -> list[fmpq]:
    """Return the exact weight in each (line, cell). The whole file settles the decimal mark."""
    distinct = {cell: line for line, cell in reversed(cells)}
    commas = [cell for cell in distinct if "," in cell and is_number(cell)]
    mark = options.decimal or ("comma" if commas else "point")
    if commas and not options.decimal:
        points = any("." in cell for cell in distinct)
        if points or all(_THOUSANDS.fullmatch(cell) for cell in commas):
            raise InputError(
                f"Line {distinct[commas[0]]} has the weight {quoted(commas[0])}, whose comma "
                "may mark decimals or thousands. Say which: --decimal comma or --decimal point."
            )
    values = {cell: _weight(cell, line, mark, options) for cell, line in reversed(distinct.items())}
    return [values[cell] for _, cell in cells]


def _weight(cell: str, line: int, mark: str, options: Options) -> fmpq:
    text = cell.translate(str.maketrans(".,", ",.")) if mark == "comma" else cell
    if _THOUSANDS.fullmatch(text):
        text = text.replace(",", "")
    if re.fullmatch(r"[0-9]\.[0-9]{18}e[-+][0-9]{2,3}", text) and f"{float(text):.18e}" == text:
        # numpy.savetxt writes 0.1 as 1.000000000000000056e-01.
        if to_exact(text) != to_exact(float(text)):
            options.note(
                "Weights in NumPy's long form were read as the short decimals they stand for."
            )
        text = repr(float(text))
    if "," in text and is_number(text):
        raise InputError(
            f"The weight on line {line} is {quoted(cell)}, not a number with a decimal {mark}."
        )
    weight = to_exact(text if is_number(text) else cell, f"The weight on line {line}")
    if weight < 0:
        raise InputError(f"The weight on line {line} is {quoted(cell)}, and cannot be negative.")
    return weight
