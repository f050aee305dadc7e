"""Finds where the edges of a table begin: below any title, header or line of counts."""

from collections import Counter
from itertools import pairwise

from ..runtime.errors import InputError
from .cells import Row, Table
from .labels import whole_number
from .names import find_ends, is_id, is_source, is_time
from .options import Options, is_number


def split_heading(table: Table, options: Options) -> tuple[list[str], list[Row]]:
    """Return the header's cells, if there is one, and the rows of edges."""
    rows = table.rows
    if options.header is False:
        return [], rows
    uses = Counter(cell for row in rows for cell in row.cells[:2])
    last, header, first = rows[-1].cells, list[str](), 0
    while first < len(rows) - 1:
        cells = rows[first].cells
        # An edge whose vertices occur nowhere else would disconnect the graph.
        apart = all(uses[cell] == 1 for cell in cells[:2])
        is_header = _is_header(cells, last, apart, options)
        if not (is_header or _is_title(cells, last, apart, options)):
            if not options.header or header:
                break
            is_header = True
        options.note(f"Line {rows[first].line} was read as a heading; --no-header would keep it.")
        fits = len(cells) > 1 and len(last) - len(cells) in (0, 1)
        header, first = cells if is_header or fits else [], first + 1
        if is_header:
            break
    if first == len(rows) - 1 and options.header is None and is_source(last[0]):
        raise InputError("It has a header, but no edges.")
    rows = rows[first:]
    if not header and len(rows) > 1:
        if _is_counts(rows[0], rows[1:], options) or _is_default_header(table, rows, options):
            rows = rows[1:]
        else:
            header = _commented_header(table, rows)
    return header, rows


def _is_header(cells: list[str], last: list[str], apart: bool, options: Options) -> bool:
    names = [cell.lower() for cell in cells]
    if "weight" in names[2:] or (not cells[0] and last[0] and len(cells) == len(last) > 2):
        return True
    if {*options.columns} & {cell for cell in cells if not is_number(cell)}:
        return True
    if options.named_weight in cells and not is_number(options.named_weight or ""):
        return True
    if not apart or any(map(is_number, cells)):
        return False
    return find_ends(cells) is not None or any(is_time(c) or is_id(c) for c in cells[2:])


def _is_title(cells: list[str], last: list[str], apart: bool, options: Options) -> bool:
    is_weight = options.is_weight
    # Where the last row has a number, a title or a header has a word.
    wordy = any(is_number(b) and not is_weight(a) for a, b in zip(cells, last, strict=False))
    sentence = len(cells) > len(last) and not is_weight(cells[-1]) and cells[-1][0] != "{"
    return len(cells) < 2 or (sentence and (apart or len(cells) > 3)) or (apart and wordy)


def _commented_header(table: Table, rows: list[Row]) -> list[str]:
    """Return the names in a comment such as "# source target time", just above the edges."""
    above = [row for row in table.comments if row.line < rows[0].line]
    if not above:
        return []
    first, *rest = above[-1].cells
    names = [name for name in (first.lstrip("#% "), *rest) if name]
    if len(names) == 1:
        names = names[0].split()
    return names if len(names) == len(rows[-1].cells) and find_ends(names) else []


def _is_counts(first: Row, rest: list[Row], options: Options) -> bool:
    """Whether a row such as "5 4" counts the vertices and edges below it, and is no edge itself."""
    numbers = [whole_number(cell) for cell in first.cells]
    if len(numbers) not in (2, 3) or len(rest) not in numbers or None in numbers:
        return False
    vertices = {cell for row in rest for cell in row.cells[:2]}
    n, m = len(vertices), len(rest)
    if numbers not in ([n, m], [m, n], [n, n, m]):
        return False
    what = f"Line {first.line} may count {n:,} vertices and {m:,} edges, or may be an edge"
    if _may_be_an_edge(first, rest, vertices):
        if numbers[0] != n:  # few files count their edges first
            return False
        pairs = [[whole_number(cell) or 0 for cell in row.cells[:2]] for row in (first, *rest)]
        steps = list(pairwise(pairs))
        if all(a < b for a, b in steps) or all(a > b for a, b in steps):
            options.note(f"{what}. It was read as an edge; --header would skip it.")
            return False
        if not all(a < b for a, b in steps[1:]) and not all(a[1] < b[1] for a, b in steps[1:]):
            raise InputError(f"{what}. Say which: --header skips it, and --no-header keeps it.")
    options.note(f"{what}. It was read as counts; --no-header would keep it.")
    return True


def _may_be_an_edge(first: Row, rest: list[Row], vertices: set[str]) -> bool:
    """Whether a row is like the rest: a new edge, joined to them, that leaves no gap in labels."""
    ends = set(first.cells[:2])
    if len(first.cells) != len(rest[0].cells) or len(ends) < 2 or ends.isdisjoint(vertices):
        return False
    if any(set(row.cells[:2]) == ends for row in rest):
        return False
    numbers = [whole_number(vertex) for vertex in vertices | ends]
    return all(number is not None and number <= len(numbers) for number in numbers)


def _is_default_header(table: Table, rows: list[Row], options: Options) -> bool:
    """Whether the first row is "0,1" or "0,1,2", as pandas names columns that have no names."""
    first, rest = rows[0], rows[1:]
    numbering = [str(k) for k in range(len(rest[-1].cells))]
    if table.separator is None or first != Row(1, numbering):
        return False
    vertices = {cell for row in rest for cell in row.cells[:2]}
    what = f"Line {first.line} may be pandas' default header, or an edge"
    # Its cells are integers even where the vertices are floats, or the edge has another weight.
    unlike = any(all("." in row.cell(k) for row in rest) for k in (0, 1))
    again = [row.cells for row in rest if set(row.cells[:2]) == {"0", "1"}]
    contradicted = any(cells[:2] == ["0", "1"] and cells != first.cells for cells in again)
    if vertices.isdisjoint("01") or unlike or contradicted:
        options.note(f"{what}. It was read as a header; --no-header would keep it.")
        return True
    if not again:
        options.note(f"{what}. It was read as an edge; --header would skip it.")
    return False
