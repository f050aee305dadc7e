"""Chooses the columns of a list of edges: two of vertices, and perhaps one of weights."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..runtime.errors import InputError, quoted
from .cells import Row
from .labels import whole_number
from .names import find_ends, is_amount, is_id, is_no_weight, is_time
from .options import Options, is_number

# Unix times from 1980 to 2040, in seconds or in milliseconds.
_UNIX_TIMES = range(315 * 10**6, 2209 * 10**6), range(315 * 10**9, 2209 * 10**9)
_ROUND_WEIGHT = 10**6  # no clock gives only multiples of this
_CONTACT_INTERVAL = 20  # seconds between the readings of SocioPatterns' sensors
_YEARS = range(1900, 2100)
_WIDEST_UNNAMED = 4  # two vertices, a weight and a time


class Columns(NamedTuple):
    """The places of a table's columns, from 0."""

    source: int
    target: int
    weight: int | None
    kind: int | None = None  # Gephi's column that says Directed or Undirected
    width: int | None = None  # the most cells that a row may have


def choose_columns(header: list[str], rows: list[Row], options: Options) -> Columns:
    """Return the columns that the user named, or else those that the table shows."""
    columns = _named(header, rows, options) if header else _unnamed(rows, options)
    if columns.weight in columns[:2]:
        raise InputError("The column of the weights cannot be one of the vertices too.")
    return columns._replace(width=None) if options.weight is None or options.columns else columns


def has_row_names(header: list[str], rows: list[Row], in_quotes: bool, options: Options) -> bool:
    """Whether a header is one cell short because the rows have names, as R writes them."""
    if not header or any(len(row.cells) != len(header) + 1 for row in rows):
        return False
    if len({row.cells[0] for row in rows}) < len(rows):
        return False
    if in_quotes:
        return True
    if len(header) > 2 or not all(options.is_weight(row.cells[2]) for row in rows):
        return all(row.cells[2][:1] != "{" for row in rows) and (
            find_ends(header) is not None or _counts_rows(rows)
        )
    fractions = bool(_whole_numbers(rows, 1)) and not _whole_numbers(rows, 2)
    if options.columns or fractions or not _is_sound(rows, 1):
        return False
    what = "The header is one cell short, so the first column may name the rows"
    if not _is_sound(rows, 0) or (_counts_rows(rows) and find_ends(header)):
        options.note(f"{what}. It was read so; if it holds vertices, use --columns 1,2.")
        return True
    options.note(f"{what}. It was read as vertices; if not, use --columns 2,3.")
    return False


def _named(header: list[str], rows: list[Row], options: Options) -> Columns:
    names, width = [name.lower() for name in header], max(len(header), 3)
    if options.columns:
        source, target = (_column(name, header, rows) for name in options.columns)
    else:
        source, target = find_ends(header) or _first_two(header, rows, options)
    kind = names.index("type") if "type" in names else None
    if options.weight is None:
        weight = None
    elif options.weight.lower() in names or (options.named_weight and not _has_attributes(rows)):
        weight = _column(options.weight, header, rows)
    elif len(header) == 2:
        weight = 2 if 2 not in (source, target) else None
    else:
        others = [k for k in range(len(header)) if k not in (source, target)]
        weight = _named_weight(header, others, rows, options)
    return Columns(source, target, weight, kind, width)


def _first_two(header: list[str], rows: list[Row], options: Options) -> tuple[int, int]:
    """Return the first two columns, or a later pair if those before are times or the rows' ids."""
    if not header[0] and len(header) > 2:
        if len(header) > 3 and not any(is_number(row.cells[0]) for row in rows):
            raise InputError(
                "It looks like a matrix whose rows and columns have different labels. An adjacency "
                "matrix must be square; for a list of edges, name the vertices with --columns."
            )
        return 1, 2
    k = 0
    while k + 2 < len(header) and _is_no_vertex(header, rows, k, options):
        k += 1
    if k:
        options.note(
            f"The columns {quoted(header[k])} and {quoted(header[k + 1])} gave the vertices; "
            "--columns names others."
        )
    return k, k + 1


def _is_no_vertex(header: list[str], rows: list[Row], k: int, options: Options) -> bool:
    """Whether a column holds times, weights or ids, while later ones could hold the vertices."""
    name = header[k]
    if is_amount(header[k + 2]) or not (is_time(name) or is_id(name) or is_amount(name)):
        return False
    if is_time(name) or is_amount(name):
        return k + 3 < len(header) or (_is_sound(rows, k + 1) and _overlap(rows, k + 1))
    if len({row.cell(k) for row in rows}) < len(rows) or not _is_sound(rows, k + 1):
        return False
    if not _is_sound(rows, k) or "edge" in name.lower():
        return True
    options.note(f"The column {quoted(name)} was read as vertices; --columns names others.")
    return False


def _overlap(rows: list[Row], column: int) -> bool:
    return not {row.cell(column) for row in rows}.isdisjoint(row.cell(column + 1) for row in rows)


def _named_weight(
    header: list[str], others: list[int], rows: list[Row], options: Options
) -> int | None:
    def holds_weights(k: int) -> bool:
        return any(options.is_weight(row.cell(k)) or row.cell(k)[:1] == "{" for row in rows)

    numeric = [k for k in others if header[k] and holds_weights(k)]
    candidates = [k for k in numeric if not is_no_weight(header[k])]
    if len(candidates) > 1:
        raise InputError(
            f"It has several columns of numbers, {quoted([header[k] for k in candidates])}. "
            "Choose one with --weight NAME, or none with --unweighted."
        )
    if candidates:
        name = header[candidates[0]]
        options.note(f"The column {quoted(name)} gave the weights; see --unweighted.")
        return candidates[0]
    if ignored := [header[k] for k in others if header[k]]:
        options.note(f"The columns {quoted(ignored)} are not weights; --weight NAME uses one.")
    return None


def _unnamed(rows: list[Row], options: Options) -> Columns:
    if options.columns:
        source, target = (_column(name, [], rows) for name in options.columns)
    else:
        _check_first_columns(rows, options)
        source, target = 0, 1
    if options.weight is None:
        return Columns(source, target, None)
    if options.named_weight and not _has_attributes(rows):
        return Columns(source, target, _column(options.named_weight, [], rows))
    after = max(source, target) + 1
    widths = {len(row.cells) for row in rows}
    if widths != {after + 2} or not all(options.is_weight(row.cells[after]) for row in rows):
        weight = None if _is_unix_time(rows, after, options) else after
        return Columns(source, target, weight, width=after + 1)
    weight = after + 1 if _is_unix_time(rows, after, options) else after
    options.note(
        f"Of its {after + 2} columns, number {weight + 1} gave the weights; "
        "see --weight NUMBER, --columns and --unweighted."
    )
    return Columns(source, target, weight)


def _check_first_columns(rows: list[Row], options: Options) -> None:
    """Refuse a table whose first two columns may well not be the vertices."""
    width = min(len(row.cells) for row in rows)
    if width < 3 or len(rows) < 3:
        return
    first, second, third = ({row.cells[k] for row in rows} for k in range(3))
    if width >= _WIDEST_UNNAMED and len(first | second) <= 2:
        raise InputError(
            f"It has {len(rows):,} rows of {width:,} cells. A matrix must be square; for a list "
            "of edges, name the vertices with --columns."
        )
    if second.isdisjoint(third) or any(row.cells[1] == row.cells[2] for row in rows):
        return
    numbers = _whole_numbers(rows, 0)
    is_clock = _is_sorted(numbers) and first.isdisjoint(second | third) and len(first) > 1
    if is_clock and (_in_unix_time(numbers) or not any(t % _CONTACT_INTERVAL for t in numbers)):
        meaning = "be a time"
    elif not _counts_rows(rows) or not _is_sound(rows, 1):
        return
    elif not _is_sound(rows, 0) or (width > 3 and len(second) < len(rows)):
        meaning = "number the rows"
    else:
        return
    raise InputError(
        f"Its first column may {meaning}. Name the two columns of vertices: --columns 2,3 or "
        "--columns 1,2."
    )


def _is_unix_time(rows: list[Row], column: int, options: Options) -> bool:
    numbers = _whole_numbers(rows, column)
    if len(set(numbers)) < 2:
        return False
    what, other = f"Column {column + 1} looks like", f"--weight {column + 1}"
    if all(number in _YEARS for number in numbers):
        options.note(f"{what} years, but was read as the weights; --unweighted ignores it.")
    if not _in_unix_time(numbers):
        return False
    if not _is_sorted(numbers):
        raise InputError(
            f"{what} Unix times, but may be weights. Say which: --unweighted or {other}."
        )
    options.note(f"{what} Unix times, so it was ignored; {other} would use it.")
    return True


def _in_unix_time(numbers: Sequence[int]) -> bool:
    within = any(all(number in span for number in numbers) for span in _UNIX_TIMES)
    return within and any(number % _ROUND_WEIGHT for number in numbers)


def _whole_numbers(rows: list[Row], column: int) -> list[int]:
    """Return a column's integers, or nothing if it holds anything else."""
    numbers = []
    for row in rows:
        if (number := whole_number(row.cell(column))) is None:
            return []
        numbers.append(number)
    return numbers


def _is_sorted(numbers: Sequence[int]) -> bool:
    return bool(numbers) and all(a <= b for a, b in pairwise(numbers))


def _counts_rows(rows: list[Row]) -> bool:
    numbers = _whole_numbers(rows, 0)
    return numbers in (list(range(len(rows))), list(range(1, len(rows) + 1)))


def _is_sound(rows: list[Row], column: int) -> bool:
    """Whether this column and the next give a connected graph with no self-loop."""
    neighbours: dict[str, list[str]] = {}
    for row in rows:
        u, v = row.cell(column), row.cell(column + 1)
        if u == v:
            return False
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    waiting = [rows[0].cell(column)]
    while waiting:
        waiting += neighbours.pop(waiting.pop(), ())
    return not neighbours


def _has_attributes(rows: list[Row]) -> bool:
    return any(row.cells[-1].startswith("{") for row in rows if len(row.cells) > 2)


def _column(name: str, header: list[str], rows: list[Row]) -> int:
    """Return the place of a column that the user gave by name, or by number from 1."""
    for names, wanted in ((header, name), ([cell.lower() for cell in header], name.lower())):
        if wanted in names:
            return names.index(wanted)
    number = whole_number(name) or 0
    if 1 <= number <= max(len(row.cells) for row in rows):
        return number - 1
    others = f"Its columns are {quoted(header, 200)}." if header else "Give a number, from 1."
    raise InputError(f"It has no column {quoted(name)}. {others}")
