"""MATLAB's files up to version 7, through SciPy."""

import io
import struct
import warnings
import zlib
from typing import Any

from scipy.io import loadmat

from ..process.graph import Graph
from ..runtime.limits import current_limits
from .arrays import choose_array, read_array
from .options import Options
from .source import Source, check_unpacked, explained

_HEADER_BYTES = 128
_COMPRESSED = 15  # the type of an element that zlib packed


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph of a matrix, which may be a struct's field as SuiteSparse's Problem.A is."""
    arrays: dict[str, Any] = {}
    with explained("MATLAB data"), warnings.catch_warnings(action="ignore"):
        if source.data.startswith(b"MATLAB"):
            _check_unpacked_size(source.data)
        for name, value in loadmat(io.BytesIO(source.data)).items():
            fields = getattr(getattr(value, "dtype", None), "names", None)
            if fields and value.size == 1:
                arrays |= {f"{name}.{field}": value[field].flat[0] for field in fields}
            elif not name.startswith("__"):
                arrays[name] = value
    if "Problem.A" in arrays and options.part is None:
        arrays = {"Problem.A": arrays["Problem.A"]}
    return [read_array(choose_array(arrays, options), options)]


def _check_unpacked_size(data: bytes) -> None:
    tag = struct.Struct("<II" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">II")
    start, total = _HEADER_BYTES, 0
    while start + tag.size <= len(data):
        kind, size = tag.unpack_from(data, start)
        start += tag.size
        if kind == _COMPRESSED:
            room = current_limits().file_bytes - total + 1
            total += len(zlib.decompressobj().decompress(data[start : start + size], room))
            check_unpacked(total)
        start += size
