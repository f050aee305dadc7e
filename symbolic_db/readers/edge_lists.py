"""Edge lists: two vertices a row and perhaps a weight, below any title and header."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import normalize

from flint import fmpq

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError, quoted
from .cells import Row, is_number, read_weights
from .options import Options, typed_labels

_SOURCES = "source|from|src|tail|start|origin|sender|ego|parent|quelle|von|de|origen"
_TARGETS = (
    "target|to|dst|dest|destination|head|end|receiver|alter|child|ziel|nach|vers|cible|destino"
)
_SUFFIX = r"[ _.-]?(?:id|node|vertex|name)?(?:id)?"
_SOURCE, _TARGET = (re.compile(f"(?:{words}){_SUFFIX}", re.I) for words in (_SOURCES, _TARGETS))
_NUMBERED = re.compile(r"(?:node|vertex|site|id|column|individual|name)[ _.-]?[12abuvij]", re.I)
_MISSING = re.compile(r"n/?a|nan|null|none|inf(inity)?|#.*[!?]|#n/a", re.I)
_LETTERS = ["u", "v"], ["i", "j"], ["v1", "v2"], ["x1", "x2"]
_ATTRIBUTE = r"""["']{}["']\s*:\s*(?:[\w.]+\()?["']?([^,'"()}}]*)(?:, ([0-9]+)\))?"""


class _Columns(NamedTuple):
    source: int = 0
    target: int = 1
    weight: int | None = 2
    kind: int | None = None  # Gephi's column that says Directed or Undirected
    width: int = 3


def read_edge_list(rows: list[Row], spaced: bool, options: Options) -> Graph:
    """Return the graph of an edge list. `spaced` says that spaces separate the cells."""
    header, rows = _split_heading(rows, options)
    columns = _columns(header, rows, options)
    ends, cells = zip(*(_edge(row, columns, options) for row in rows), strict=True)
    check_size(len({v for pair in ends for v in pair}), 0)
    _check_labels(ends, rows, options)
    if (missing := [line for line, cell in cells if not cell]) and len(missing) < len(cells):
        if not spaced:
            raise InputError(
                f"Line {missing[0]} has no weight, but others do. Fill it in, or use --unweighted."
            )
        options.note(f"Edges with no weight, as on line {missing[0]}, have weight 1.")
    kinds = {row.cell(columns.kind).lower() for row in rows}
    if {"directed", "undirected"} <= kinds:
        raise InputError("It mixes directed and undirected edges. List the undirected both ways.")
    directed = options.directed or kinds == {"directed"}
    weights = read_weights([(line, cell or "1") for line, cell in cells], options)
    label = typed_labels(v for pair in ends for v in pair)
    edges: dict[tuple[str, str], tuple[fmpq, int]] = {}
    for (u, v), weight, row in zip(ends, weights, rows, strict=True):
        first, line = edges.setdefault((u, v) if directed or u <= v else (v, u), (weight, row.line))
        if first != weight:
            opposite = not directed and (v, u) in ends and u != v
            raise InputError(
                f"The edge between {quoted(label[u])} and {quoted(label[v])} has two weights: "
                f"{first} on line {line}, and {weight} on line {row.line}. "
                + ("If each line is one direction, use --directed." if opposite else "Keep one.")
            )
    if len(edges) < len(ends):
        options.note("An edge listed more than once counts once.")
    triples = ((label[u], label[v], weight) for (u, v), (weight, _) in edges.items())
    return Graph.from_edges(triples, vertices=label.values(), directed=directed, name=options.name)


def _edge(row: Row, columns: _Columns, options: Options) -> tuple[tuple[str, str], tuple[int, str]]:
    """Return a row's two vertices, and its line with the text of its weight."""
    if len(row.cells) > columns.width:
        raise InputError(
            f"Line {row.line} has {len(row.cells)} cells, but an edge has two vertices and a "
            "weight. If labels hold spaces, use commas; if this is a matrix, it must be square."
        )
    u, v, weight = map(row.cell, columns[:3])
    if not u or not v:
        raise InputError(f"Line {row.line} needs two vertices, but has {quoted(u or v)}.")
    return (u, v), (row.line, _attribute(weight, options) if weight[:1] == "{" else weight)


def _check_labels(ends: Sequence[tuple[str, str]], rows: list[Row], options: Options) -> None:
    """Point out labels that are nearly the same, or a word among numbers: often a damaged cell."""
    lines = {v: row.line for pair, row in zip(ends, rows, strict=True) for v in pair}
    words = [v for v in lines if not (v.isascii() and v.isdigit())]
    seen: dict[str, str] = {}
    for v in words:
        if (other := seen.setdefault(normalize("NFKC", v).casefold().rstrip("."), v)) != v:
            options.note(f"{quoted(other)} and {quoted(v)} (line {lines[v]}) are two vertices.")
            break
    if len(words) == 1 and len(lines) > 3:
        what = f"Line {lines[words[0]]} has the vertex {quoted(words[0])}, and the rest are numbers"
        if _MISSING.fullmatch(words[0]):
            raise InputError(f"{what}. It looks like a missing value: fill it in.")
        options.note(f"{what}.")


def _attribute(cell: str, options: Options) -> str:
    """Return the weight in a dictionary as networkx writes it. The text is never evaluated."""
    match = re.search(_ATTRIBUTE.format(re.escape(options.weight or "")), cell)
    return "1" if not match else match[1].strip() + f"/{match[2]}" * bool(match[2])


def _split_heading(rows: list[Row], options: Options) -> tuple[list[str], list[Row]]:
    """Return the header's cells, if there is one, and the rows of edges below it and any title."""
    uses = Counter(cell for row in rows for cell in row.cells[:2])
    last, header, first = rows[-1].cells, list[str](), 0
    while options.header is not False and first < len(rows) - 1:
        cells = rows[first].cells
        # An edge whose vertices occur nowhere else would disconnect the graph.
        apart = all(uses[cell] == 1 for cell in cells[:2])
        # Where the last row has a number, a title or a header has a word.
        wordy = any(is_number(b) > is_number(a) for a, b in zip(cells, last, strict=False))
        sentence = len(cells) > len(last) and not is_number(cells[-1]) and cells[-1][0] != "{"
        is_header = (apart and _names_columns(cells)) or "weight" in map(str.lower, cells[2:])
        is_title = len(cells) < 2 or (sentence and (apart or len(cells) > 3)) or (apart and wordy)
        if not (is_header or is_title or (options.header and not header)):
            break
        options.note(f"Line {rows[first].line} was read as a heading; --no-header would keep it.")
        header, first = cells if is_header or len(cells) == len(last) else [], first + 1
        if is_header:
            break
    if first == len(rows) - 1 and options.header is None and _SOURCE.fullmatch(last[0]):
        raise InputError("It has a header, but no edges.")
    return header, rows[first:]


def names_ends(cells: list[str]) -> bool:
    """Whether a header has a source and a target among its columns."""
    return any(map(_SOURCE.fullmatch, cells)) and any(map(_TARGET.fullmatch, cells))


def _names_columns(cells: list[str]) -> bool:
    first = [cell.lower() for cell in cells[:2]]
    numbered = len(cells) > 1 and all(map(_NUMBERED.fullmatch, first))
    return names_ends(cells) or first in _LETTERS or numbered


def _columns(header: list[str], rows: list[Row], options: Options) -> _Columns:
    names, wanted = [cell.lower() for cell in header], options.weight and options.weight.lower()
    index = int(names[:1] == [""])  # pandas and R write an unnamed first column
    source, target = (
        next((k for k, name in enumerate(names) if pattern.fullmatch(name)), None)
        for pattern in (_SOURCE, _TARGET)
    )
    if source is None or target is None:
        source, target = index, index + 1
    count = max(len(names), 3)
    others = [k for k in range(index, count) if k not in (source, target)]
    weight = others[0] if others else None
    kind = names.index("type") if "type" in names else None
    if wanted in names:
        weight = names.index(wanted)
    elif wanted not in (None, "weight") and not any("{" in row.cells[-1] for row in rows):
        raise InputError(f"It has no column {quoted(options.weight)}.")
    elif wanted and len(names) > index + 2:
        numeric = [k for k in others if any(is_number(row.cell(k)) for row in rows)]
        if len(numeric) > 1:
            raise InputError(
                f"It has several columns of numbers, {quoted([header[k] for k in numeric])}. "
                "Choose one with --weight NAME, or none with --unweighted."
            )
        weight = numeric[0] if numeric else None
        if numeric:
            options.note(
                f"The column {quoted(header[numeric[0]])} gave the weights; see --unweighted."
            )
    return _Columns(source, target, weight if wanted else None, kind, count)
