"""A sparse matrix in Octave's text format. A dense one is a plain table below its comments."""

import re

from ..process.graph import Graph
from ..runtime.errors import InputError
from .building import count
from .matrix_market import check_shape, read_entries
from .options import Options
from .source import Source

_HEADER = re.compile(
    r"# type: (?:global )?sparse (?:bool )?matrix\n# nnz: (.*)\n# rows: (.*)\n# columns: (.*)"
)


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph of the file's one variable. Its vertices are numbered from 1."""
    options.refuse_named_weight("A matrix")
    header = _HEADER.search(source.head)
    if not header or source.text.count("# type: ") > 1:
        raise InputError(
            "It must hold one real sparse matrix, and nothing else. In Octave, save it again with "
            "save('-v7', file, 'A')."
        )
    entries, rows, columns = (count(word.strip(), "A size") for word in header.groups())
    check_shape(sizes := (rows, columns, entries))
    return [read_entries(source.lines("#"), sizes, options)]
