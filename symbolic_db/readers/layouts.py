"""The table of the formats that are read, and how a file says which it is in.

A new format is a module with `read(source, options)`, and a row here. A file that matches no row
is a table, whose layout `tables` guesses.
"""

# ruff: noqa: E501
# A row of a table reads best on one line.

import re
from importlib import import_module
from typing import NamedTuple

from ..process.graph import Graph, Unreadable
from ..runtime.errors import InputError, quoted
from . import graph6, tables
from .options import Options
from .source import Source
from .unread import refuse_binary, refuse_text

Reading = tuple[str, list[Graph | Unreadable]]  # what a file was read as, and its graphs


class Layout(NamedTuple):
    """A format. `magic` matches the start of its bytes, and `banner` the start of its text."""

    title: str
    module: str
    magic: bytes = b""
    banner: str = ""
    endings: tuple[str, ...] = ()
    holds_table: bool = False  # so that --layout edges, --columns and the like apply inside it


_XML = r"(?:<\?[^>]*>\s*|<!--(?s:.*?)-->\s*|<!DOCTYPE[^>[]*(?:\[[^]]*]\s*)?>\s*)*+<(?:\w+:)?"
_CALL = r"(?:\w+\.)?(?:array|[mM]atrix|Graph|(?:Weighted)?AdjacencyGraph|\w*Edge\w*View)\s*[\[(]"
# Brackets round the whole file or a whole line, and not round a label as in "{1,2} {3,4}".
_LIST = r"(?![\[{][^][{}\n]*[]}][ \t,;]*[^][{\s,;]|[\[{][^][{}\n]*[]}][ \t]+[\[{])[\[{]"
_BRACKETS = rf"(?:\w+\s*=\s*)?(?:{_CALL}|{_LIST}|\([^()\n]*\),?[ \t]*(?:\n|$))"

LAYOUTS = {
    "npy": Layout("a NumPy matrix", "numpy_files", rb"\x93NUMPY", holds_table=True),
    "npz": Layout("a NumPy matrix", "numpy_files", rb"(?s)PK\x03\x04.{26}[^/\0]{1,200}?\.npy", holds_table=True),
    "matlab": Layout("a MATLAB matrix", "matlab", rb"MATLAB 5\.0 MAT-file", holds_table=True),
    "xlsx": Layout("a workbook", "xlsx", rb"(?s)PK\x03\x04.*?xl/workbook\.xml", holds_table=True),
    "mtx": Layout("Matrix Market", "matrix_market", banner=r"(?i)%+\s*MatrixMarket\b"),
    "octave": Layout("Octave's sparse matrix", "octave", banner=r"(?s:# .*?\n)?# type: (?:global )?sparse (?:\w+ )?matrix\n# nnz: "),
    "konect": Layout("KONECT", "konect", banner=r"%\s*(?:sym|asym|bip)(?:[ \t,]+[a-z]+)?[ \t]*\n"),
    "pajek": Layout("Pajek", "pajek", banner=r"(?i)(?:(?:[%#]|/\*).*\s*+)*+\*(?:vertices|network)\b"),
    "dimacs": Layout("DIMACS", "dimacs", banner=r"(?:c(?:\W.*)?\n\s*+)*+p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+\d+"),
    "gexf": Layout("GEXF", "gexf", banner=_XML + r"gexf\b", endings=(".gexf",)),
    "graphml": Layout("GraphML", "graphml", banner=_XML + r"graphml\b", endings=(".graphml",)),
    "gml": Layout("GML", "gml", banner=r'(?s:.*?)(?<![^\n"])[ \t]*+graph\s*+\[(?:\s|$|[a-z]+[\s[])', endings=(".gml",)),
    "graph6": Layout("graph6", "graph6", banner=r">>(?:graph|digraph|sparse)6<<", endings=(".g6", ".d6", ".s6")),
    "lists": Layout("an adjacency list", "neighbours", banner=r"(?:[#%].*\s*+)*+(?:[\w.-]+[ \t]*:(?![\w.-]*+(?::|[ \t,;]+[\w.-]+:\w))(?:[ \t].*|[\d \t,]*)(?:\n\s*+|$)){2}"),
    "brackets": Layout("a bracketed list", "brackets", banner=_BRACKETS, holds_table=True),
    "tgf": Layout("TGF", "tgf", banner=r"(?:1|0)\b.*\n(?:\d+\b.*\n)++#[ \t]*\n\d+[ \t]+\d", endings=(".tgf",)),
    "metis": Layout("METIS", "metis", endings=(".metis", ".graph")),
}  # fmt: skip
NAMES = *tables.TITLES, *LAYOUTS
# These banners and endings are also met on plain tables, so the module's `fits` must agree.
_UNSURE = "tgf", "metis"


def read(source: Source, options: Options) -> Reading:
    """Read a file in the layout that the user named, or else in the one that it declares."""
    if options.layout not in (None, *NAMES):
        raise InputError(f"There is no layout {quoted(options.layout)}. Use {', '.join(NAMES)}.")
    name = options.layout if options.layout in LAYOUTS else _declared(source, options)
    if options.part is not None and name not in ("npz", "matlab", "xlsx"):
        raise InputError("--part applies only to a workbook, a MATLAB file or a .npz file.")
    if name is None:
        title, graph = tables.read_text(source, options)
        return title, [graph]
    layout = LAYOUTS[name]
    if not layout.holds_table and (options.columns or options.header):
        raise InputError(f"It is {layout.title}, so --columns and --header do not apply.")
    return layout.title, import_module(f".{layout.module}", __package__).read(source, options)


def _declared(source: Source, options: Options) -> str | None:
    for name, layout in LAYOUTS.items():
        if layout.magic and re.match(layout.magic, source.data):
            return name
    if source.ending == ".mat" and b"\0\0" in source.data[:4]:  # version 4 has no banner
        return "matlab"
    refuse_binary(source)
    if options.layout is not None:  # the user has said what the table is
        if options.layout == "adjacency" and re.match(LAYOUTS["lists"].banner, source.head):
            return "lists"
        return "brackets" if re.match(_BRACKETS, source.head) else None
    refuse_text(source)
    for name, layout in LAYOUTS.items():
        if layout.banner and re.match(layout.banner, source.head) and _fits(name, source):
            return name
    if graph6.fits(source):
        return "graph6"
    if root := re.match(_XML + r"(\w+)", source.head) if source.head[:2] in ("<?", "<!") else None:
        raise InputError(
            f"It is XML of the kind <{root[1][:40]}>, which is not read. Export the graph as "
            "GraphML or GEXF."
        )
    endings = (name for name, layout in LAYOUTS.items() if source.ending in layout.endings)
    return next((name for name in endings if _fits(name, source)), None)


def _fits(name: str, source: Source) -> bool:
    return name not in _UNSURE or import_module(f".{name}", __package__).fits(source)
