"""Formats that are known but not read. Each refusal names the format and a way to convert it."""

# ruff: noqa: E501
# A row of a table reads best on one line.

import re

from ..runtime.errors import InputError
from .source import Source

_UNPACK = "Unpack it, and give the file of the graph"
_SAVE = "Save it as .xlsx or CSV"
_IGRAPH = 'Convert it: igraph.Graph.Read(path, "{}").write_graphml("graph.graphml")'
_FROM_R = "In R, save the graph with igraph::write_graph(g, file, 'graphml'), or with write.csv"
_PICKLE = "If you trust it, load it in Python and pass the graph to sdb.Model"
_GEPHI = "Open it in Gephi, and export it as GraphML"

# The start of a file's bytes or text, the format's name, and the advice.
_BINARY = (
    (rb"(?s)PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument workbook", _SAVE),
    (rb"PK\x03\x04", "a zip archive, or a workbook of an unknown kind", _UNPACK),
    (rb"(?s).{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x8b", "an archive (7z, RAR, zstd, or gzip twice over)", _UNPACK),
    (rb"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls)", _SAVE),
    (rb"MATLAB 7\.3", "a MATLAB 7.3 file", "In MATLAB, save it again with save(file, 'A', '-v7')"),
    (rb"Octave-1-[LB]", "Octave's binary format", "In Octave, save it again with save('-v7', file, 'A')"),
    (rb"\x89HDF", "HDF5", "Load the matrix with h5py, and save it with numpy.save"),
    (rb"\x80[\x02-\x05]", "a Python pickle", _PICKLE),
    (rb"RD[XAB][23]\n|[XB]\n\0\0\0[\x02\x03]", "R's own data (RData or RDS)", _FROM_R),
    (rb"PAR1\x15|ARROW1\0", "Parquet or Arrow", "Load it with pandas, and save it with to_csv"),
    (rb"SQLite format 3\0", "an SQLite database", "Export the table of edges as CSV"),
    (rb"\xe2\x9b\xbe gt", "graph-tool's format", 'In graph-tool, use g.save("graph.graphml")'),
    (rb">>(planar|edge)_code", "plantri's binary code", "Run plantri with -g, to get graph6"),
    (rb"%PDF-|\x89PNG|\xff\xd8\xff", "a PDF or a picture", "Give the data from which it was drawn"),
)  # fmt: skip
_TEXT = (
    (
        r"(?i)(?://.*\s*+|#.*\s*+|/\*(?s:.*?)\*/\s*+)*+(?:strict\s+)?(?:di)?graph\b\s*(?:\w+|\"[^\"]*\")?\s*\{",
        "Graphviz DOT",
        "Convert it with Graphviz: gv2gml graph.dot > graph.gml",
    ),
    (r'\{\s*"(?:directed|multigraph|graph|nodes|links|edges|elements|data|format_version)"\s*:',
     "JSON", "Load it with networkx.node_link_graph or cytoscape_graph, and use write_graphml"),
    (r"(?i)dl[\s,]+(?:n|nr|nm|format)\b\s*[=\d]", "UCINET's DL", _IGRAPH.format("dl")),
    (r"\[,1\] +\[,2\]", "a matrix as R prints it", "In R, save it with write.csv"),
    (r"(?i)nodedef>", "GDF", _GEPHI),
    (r"(?i)\*node data", "Netdraw's VNA", _GEPHI),
    (r"\(tlp\s", "Tulip's TLP", _GEPHI),
    (r"(?:#.*\s*+)*+LEDA\.GRAPH", "LEDA", "Convert it with networkx.read_leda and write_graphml"),
    (r"(?i)<!DOCTYPE html|<html", "a web page", "Download the raw file, not the page that shows it"),
    (r"version https://git-lfs", "a Git LFS pointer", "Fetch the file itself with git lfs pull"),
    (r"(?i)#NEXUS|\(.*\)[^()\n]*;\s*\Z", "a tree in Newick or NEXUS", "Convert it with Bio.Phylo.to_networkx"),
    (r".*\n.*\n[RPCI][SUHZR][AE] +\d+ +\d+ +\d+", "Harwell-Boeing", "Convert it with scipy.io.hb_read and mmwrite"),
)  # fmt: skip
_ENDINGS = {
    ".lgl": ("LGL", _IGRAPH.format("lgl")),
    ".sif": ("Cytoscape's SIF", "If each row has one target, use --columns 1,3"),
}


def refuse_binary(source: Source) -> None:
    """Fail if the bytes are of a format that is not read."""
    for magic, name, advice in _BINARY:
        if re.match(magic, source.data):
            raise _refusal(name, advice)


def refuse_text(source: Source) -> None:
    """Fail if the text is of a format that is not read."""
    for banner, name, advice in _TEXT:
        if re.match(banner, source.head[:5000]):
            raise _refusal(name, advice)
    if source.ending in _ENDINGS and not source.options.columns:
        raise _refusal(*_ENDINGS[source.ending])


def _refusal(name: str, advice: str) -> InputError:
    return InputError(f"It is {name}, which is not read. {advice}.")
