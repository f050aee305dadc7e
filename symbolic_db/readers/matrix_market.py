"""Matrix Market, in coordinates or as an array. SciPy's reader would round the weights."""

import re
from collections.abc import Iterator, Sequence

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit, current_limits
from .building import Edge, build, count, undirected_if_symmetric, vertex_number
from .labels import numbered_labels
from .matrices import ORIENTATION, refuse_nan
from .options import Options
from .source import Source

_BANNER = re.compile(
    r"%+\s*matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|"
    r"pattern|complex)\s+(general|symmetric|skew-symmetric|hermitian)\b"
)
_SIZE_LINE = re.compile(r"(?m)^[^\S\n]*+[^%\s].*")
_ZERO = re.compile(r"[-+]?(0+\.?0*|\.0+)([eE][-+]?[0-9]+)?")


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph of a square matrix. Its vertices are numbered from 1."""
    options.refuse_named_weight("A matrix")
    first = source.head.partition("\n")[0]
    if not (banner := _BANNER.match(first.lower())):
        raise InputError(f"{quoted(first)} is not the banner of a matrix in Matrix Market.")
    storage, field, symmetry = banner.groups()
    if field == "complex":
        raise InputError("Its entries are complex. Save their sizes, or the pattern alone.")
    if symmetry == "skew-symmetric" and options.weight is not None:
        raise InputError("It is skew-symmetric, so some weights are negative. Use --unweighted.")
    size_line = _SIZE_LINE.search(source.text)
    sizes = [count(word, "A size") for word in size_line[0].split()] if size_line else []
    if len(sizes) != (3 if storage == "coordinate" else 2):
        raise InputError("Its first line below the comments must give the size of the matrix.")
    check_shape(sizes, symmetry)
    return [read_entries(source.lines("%")[1:], sizes, options, field == "pattern", symmetry)]


def check_shape(sizes: Sequence[int], symmetry: str = "general") -> None:
    """Refuse a matrix by its numbers of rows, of columns and, for coordinates, of entries."""
    if sizes[0] != sizes[1]:
        raise InputError(
            f"It has {sizes[0]:,} rows and {sizes[1]:,} columns. An adjacency matrix is square."
        )
    check_size(sizes[0], 0)
    if len(sizes) == 3:
        check_size(sizes[0], sizes[2] // 2 if symmetry == "general" else sizes[2])


def read_entries(
    lines: list[tuple[int, str]],
    sizes: Sequence[int],
    options: Options,
    pattern: bool = False,
    symmetry: str = "general",
) -> Graph:
    """Return the graph of a matrix whose `sizes` have passed `check_shape`."""
    if len(sizes) == 2:
        edges = _array(lines, sizes[0], symmetry)
    else:
        _check_count(len(lines), sizes[2])
        if sizes[2] > current_limits().edges:
            _check_pairs(lines, options.undirected)
        edges = _coordinates(lines, sizes[0], pattern, symmetry, options)
    nonzero = [edge for edge in edges if not _ZERO.fullmatch(edge.weight)]
    graph = build(nonzero, numbered_labels(sizes[0]), options, parallel=not pattern)
    graph = undirected_if_symmetric(graph, options)
    if graph.directed:
        options.note(ORIENTATION)
    return graph


def _check_count(found: int, declared: int) -> None:
    if found != declared:
        raise InputError(f"Its size calls for {declared:,} entries, but it has {found:,}.")


def _check_pairs(lines: list[tuple[int, str]], undirected: bool) -> None:
    """Refuse too many edges before the slow reading. Zeros and repeats do not count."""
    entries = (line.split() for _, line in lines)
    ends = (words[:2] for words in entries if not _ZERO.fullmatch("".join(words[2:3])))
    pairs = {" ".join(sorted(pair) if undirected else pair) for pair in ends}
    check_limit("edges", len(pairs), "The graph has at least {} edges")


def _number(text: str) -> str:
    return re.sub("(?<=[0-9.])[dD]", "e", text)  # Fortran's exponent


def _coordinates(
    lines: list[tuple[int, str]], size: int, pattern: bool, symmetry: str, options: Options
) -> Iterator[Edge]:
    for k, line in lines:
        words = line.split()
        if len(words) != 3 and not (len(words) == 2 and (pattern or options.weight is None)):
            raise InputError(f"Line {k} must have a row, a column and, unless a pattern, a value.")
        if pattern and len(words) == 3:
            options.note("It declares a pattern, so its third column was ignored.")
        u, v = (vertex_number(word, size, k) for word in words[:2])
        weight = "" if pattern or len(words) == 2 else _number(words[2])
        yield Edge(u, v, weight, k, symmetry == "general")


def _array(lines: list[tuple[int, str]], size: int, symmetry: str) -> Iterator[Edge]:
    """Yield the entries column by column. Of a symmetric matrix only the lower half is stored."""
    entries = [(k, word) for k, line in lines for word in line.split()]
    general, gap = symmetry == "general", int(symmetry == "skew-symmetric")
    _check_count(len(entries), size * size if general else size * (size + 1) // 2 - gap * size)
    places = (
        (row, column)
        for column in range(1, size + 1)
        for row in range(1 if general else column + gap, size + 1)
    )
    for (row, column), (k, word) in zip(places, entries, strict=True):
        refuse_nan(word, f"on line {k}")
        yield Edge(str(row), str(column), _number(word), k, general)
