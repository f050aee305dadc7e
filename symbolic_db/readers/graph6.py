"""nauty's formats, one graph a line: graph6, digraph6 and sparse6.

networkx has no digraph6, and importing it costs more than decoding a whole census, so the two dense
formats are decoded here.
"""

import re
from dataclasses import replace
from math import isqrt

from ..process.graph import Graph, Unreadable, check_size
from ..runtime.errors import Error, InputError, quoted
from .building import as_asked
from .options import Options
from .source import Source

LINE = re.compile(r"(?:>>(?:graph|digraph|sparse)6<<)?([&+:]?[?-~]+)")


def fits(source: Source) -> bool:
    """Whether most lines are single words in the format's alphabet. Its banner is optional."""
    lines = [line.strip() for line in source.head.split("\n", 200)[:200] if line.strip()]
    barred = len(lines) > 1 and all("|" in line for line in lines)  # a|b is an edge
    return 2 * sum(bool(LINE.fullmatch(line)) for line in lines) > len(lines) and not barred


def read(source: Source, options: Options) -> list[Graph | Unreadable]:
    """Return the graph on each line, or why it cannot be read."""
    options.refuse_named_weight("graph6")
    graphs: list[Graph | Unreadable] = []
    for number, line in enumerate(map(str.strip, source.text.split("\n")), 1):
        if line and not re.fullmatch(r">>\w+6<<|#.*", line):
            try:
                graphs.append(replace(as_asked(decode_graph6(line), options), line=number))
            except Error as error:
                graphs.append(Unreadable(line[:60], number, error))
    return graphs


def decode_graph6(text: str) -> Graph:
    """Return the graph that a line encodes.

    >>> [(u, v) for u, v, _ in decode_graph6("Cx").edges()]
    [(0, 1), (0, 2), (1, 2), (2, 3)]
    """
    if not (match := LINE.fullmatch(text)):
        raise InputError(f"{quoted(text)} is not graph6: its characters must lie from ? to ~.")
    name, directed = match[1], match[1][0] in "&+"
    body = name.lstrip("&+:")
    skip, width = (2, 6) if body.startswith("~~") else (1, 3) if body[0] == "~" else (0, 1)
    size, rest = int("0" + _bits(body[skip : skip + width]), 2), body[skip + width :]
    needed = -(-(size * size if directed else size * (size - 1) // 2) // 6)
    if len(body) < skip + width or (name[0] != ":" and len(rest) != needed):
        raise InputError(
            f"{quoted(text)} is not graph6: it has {len(rest):,} characters of edges, "
            f"and its {size:,} vertices need {needed:,}."
        )
    check_size(size, 0)
    if name[0] == ":":
        import networkx

        check_size(size, 3 * len(rest) // (size.bit_length() + 1))
        edges = list(networkx.from_sparse6_bytes(name.encode()).edges()) if size else []
    else:
        check_size(size, sum(rest.count(chr(63 + k)) * k.bit_count() for k in range(64)))
        places = [
            6 * m.start() + k
            for m in re.finditer("[^?]", rest)
            for k, bit in enumerate(_bits(m[0]))
            if bit == "1"
        ]
        edges = [divmod(k, size) if directed else _pair(k) for k in places]
        if name[0] == "+":  # the older digraph6, as GAP wrote it, goes down the columns
            edges = [(v, u) for u, v in edges]
        if any(max(edge) >= size for edge in edges):
            raise InputError(
                f"{quoted(text)} is not graph6: its last character has spare bits set."
            )
    triples = ((u, v, 1) for u, v in edges)
    return Graph.from_edges(triples, vertices=range(size), directed=directed, name=name)


def _bits(text: str) -> str:
    return "".join(f"{ord(character) - 63:06b}" for character in text)


def _pair(place: int) -> tuple[int, int]:
    """Return the pair at a place in the order (0, 1), (0, 2), (1, 2), (0, 3), ..."""
    v = (1 + isqrt(1 + 8 * place)) // 2
    return place - v * (v - 1) // 2, v
