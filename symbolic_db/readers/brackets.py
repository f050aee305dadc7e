"""Lists as Python, NumPy, MATLAB and Mathematica print them. They are parsed, never evaluated."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..process.graph import Graph
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .building import Edge, build
from .cells import Row, Table
from .labels import table_labels
from .neighbours import join_lists
from .options import Options
from .source import Source, check_depth
from .tables import read_table

# Whether each of Mathematica's edges goes one way. The last two are its own characters.
_ARROWS = {
    "<->": False, "->": True, r"\[UndirectedEdge]": False, r"\[DirectedEdge]": True,
    r"\[TwoWayRule]": False, r"\[Rule]": True, "\uf3d4": False, "\uf3d5": True,
}  # fmt: skip
_EDGE_CALLS = {"UndirectedEdge": False, "TwoWayRule": False, "DirectedEdge": True, "Rule": True}
_ARROW = "|".join(map(re.escape, _ARROWS))
_TOKEN = re.compile(
    rf"""{_ARROW}|"[^"\n]*"|'[^'\n]*'|[\w.]*+[\[({{]|[])}},;:=\n]|(?:(?!{_ARROW})[^][(){{}},;:=\s])+"""
)
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_MARKS = ",", ";", ":", "=", "\n", *_ARROWS
_COMMAS_AN_EDGE = 6


@dataclass
class _Group:
    """What stands between two brackets. `head` is the name before them, as in array(...)."""

    head: str
    opener: str
    line: int
    tokens: list["_Group | str"] = field(default_factory=list)

    def parts(self, *marks: str) -> list[list["_Group | str"]]:
        """Return the runs of tokens between the marks."""
        runs: list[list[_Group | str]] = [[]]
        for token in self.tokens:
            if token in marks:
                runs.append([])
            elif token not in (",", "\n"):
                runs[-1].append(token)
        return [run for run in runs if run]

    @property
    def items(self) -> list["_Group | str"]:
        """The values, however they are separated."""
        return [token for token in self.tokens if token not in _MARKS]


Item = _Group | str


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph of a matrix, a list of edges or a dictionary of neighbours."""
    check_limit("edges", source.text.count(",") // _COMMAS_AN_EDGE, "It is as large as {} edges")
    top = _parse(re.sub(r"^\s*\w+\s*=", "", source.text))
    only = top.items[0] if len(top.items) == 1 else top  # else each line is a row
    if isinstance(only, _Group) and only.head == "Graph":
        return [_read_graph_call(only, options)]
    while isinstance(only, _Group) and only.head and only.items:
        only = only.items[0]
    if not isinstance(only, _Group) or not only.items:
        raise InputError("It holds no graph.")
    if ":" in only.tokens:
        return [_read_dictionary(only, options)]
    first = only.items[0]
    if any(token in _ARROWS for token in only.tokens if isinstance(token, str)) or (
        isinstance(first, _Group) and first.head in _EDGE_CALLS
    ):
        return [_read_arrows(only, [], [], options)]
    if isinstance(first, _Group) and not first.head:
        rows = [
            Row(g.line, _cells(g)) if isinstance(g, _Group) else Row(only.line, [g])
            for g in only.items
        ]
    else:  # MATLAB
        runs = enumerate(only.parts(";", "\n"), only.line)
        rows = [Row(k, [_text(item) for item in run]) for k, run in runs]
    if not all(row.cells and all(row.cells) for row in rows):
        raise InputError("One of its lists or labels is empty.")
    are_tuples = isinstance(first, _Group) and first.opener == "(" and len(first.items) <= 3
    table = Table(rows, None, leaning="edges" if are_tuples else "matrix")
    return [read_table(table, replace(options, header=bool(options.header)))[1]]


def _parse(text: str) -> _Group:
    stack, line = [_Group("", "", 1)], 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token in ("...", "…"):
            raise InputError(f"Line {line} leaves entries out. Save the matrix with numpy.save.")
        if token[-1] in _CLOSERS and token[0] not in "\"'":
            stack[-1].tokens.append(group := _Group(token[:-1], token[-1], line))
            stack.append(group)
            check_depth(len(stack))
        elif token in _CLOSERS.values():
            if _CLOSERS.get(stack.pop().opener) != token:
                raise InputError(f"The bracket {token} on line {line} closes nothing.")
        else:
            stack[-1].tokens.append(token)
            line += token == "\n"
    if len(stack) > 1:
        raise InputError(f"The bracket {stack[-1].opener} on line {stack[-1].line} is not closed.")
    return stack[0]


def _cells(group: _Group) -> list[str]:
    """Return a list's values. Commas part them, or else spaces, as when NumPy prints."""
    if "," not in group.tokens:
        return [_text(item) for item in group.items]
    return [" ".join(map(_text, run)) for run in group.parts(",")]


def _text(item: Item) -> str:
    """Return a label or a number as a table would hold it."""
    if isinstance(item, str):
        if len(item) > 1 and item[0] == item[-1] and item[0] in "\"'":
            return item[1:-1]
        return re.sub(r"(?<=[0-9.])(`[0-9.]*)?(\*\^|$)", lambda m: "e" if m[2] else "", item)
    if ":" in item.tokens:
        pairs = (f"'{_text(key)}': {_text(value)}" for key, value in _pairs(item))
        return "{" + ", ".join(pairs) + "}"
    texts = _cells(item) if "," in item.tokens else [" ".join(map(_text, item.items))]
    if item.head in ("Fraction", "Rational"):
        return "/".join(texts)
    if len(texts) == 1 and re.fullmatch(r"(np\.|numpy\.)\w+|Decimal", item.head):
        return texts[0]
    return f"{item.head}{item.opener}{', '.join(texts)}{_CLOSERS[item.opener]}"


def _pairs(group: _Group) -> list[tuple[Item, Item]]:
    runs = group.parts(",")
    if any(len(run) != 3 or run[1] != ":" for run in runs):
        raise InputError(f"The dictionary on line {group.line} must have pairs key: value.")
    return [(run[0], run[2]) for run in runs]


def _read_dictionary(group: _Group, options: Options) -> Graph:
    """Read {0: [1, 2]}, {0: {1: 5}} or {0: {1: {"weight": 5}}}."""
    vertices, edges = [], []
    for key, value in _pairs(group):
        vertices.append(tail := _text(key))
        if not isinstance(value, _Group):
            raise InputError(f"The vertex {quoted(tail)} must have a list of neighbours.")
        pairs = _pairs(value) if ":" in value.tokens else [(item, "") for item in value.items]
        for head, data in pairs:
            if isinstance(data, _Group) and not data.head:
                data = {_text(k): v for k, v in _pairs(data)}.get(options.weight or "", "")
            edges.append(Edge(tail, _text(head), _text(data), value.line, True))
    if not any(edge.weight for edge in edges):
        options.refuse_named_weight("It")
    return join_lists(edges, vertices, options)


def _read_graph_call(call: _Group, options: Options) -> Graph:
    """Read Graph[edges] or Graph[vertices, edges], perhaps with EdgeWeight -> {...}."""
    runs = call.parts(",")
    lists = [run[0] for run in runs if len(run) == 1 and isinstance(run[0], _Group)]
    if len(lists) == 3:  # InputForm gathers the options in a list
        runs = lists.pop().parts(",")
    if len(lists) not in (1, 2):
        raise InputError("It is not Graph[edges] or Graph[vertices, edges]. Export it as GraphML.")
    given = [run[-1] for run in runs if run[0] == "EdgeWeight"]
    weights = _cells(given[0]) if given and isinstance(given[0], _Group) else given
    vertices = lists[0].items if len(lists) == 2 else []
    return _read_arrows(lists[-1], vertices, weights, options)


def _read_arrows(
    group: _Group, vertices: list[Item], weights: Sequence[Item], options: Options
) -> Graph:
    options.refuse_named_weight("It")
    runs = group.parts(",")
    if weights and len(weights) != len(runs):
        raise InputError("EdgeWeight must list one weight for each edge.")
    edges = []
    for k, run in enumerate(runs):
        call = run[0]
        if len(run) == 3 and isinstance(run[1], str) and run[1] in _ARROWS:
            ends, one_way = run[::2], _ARROWS[run[1]]
        elif isinstance(call, _Group) and call.head in _EDGE_CALLS and len(call.items) == 2:
            ends, one_way = call.items, _EDGE_CALLS[call.head]
        else:
            raise InputError(f"Its item {k + 1} is not an edge such as 1 <-> 2 or 1 -> 2.")
        weight = _text(weights[k]) if weights else ""
        edges.append(Edge(_text(ends[0]), _text(ends[1]), weight, 0, one_way))
    labels = table_labels([*map(_text, vertices), *(v for edge in edges for v in edge[:2])])
    return build(edges, labels, options, parallel=True)
