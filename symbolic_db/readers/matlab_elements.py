"""Checks the elements of a MATLAB 5 file. SciPy trusts them, and a damaged one can crash Python.

An element is a type, a length and that many bytes. An array is an element that holds others: its
flags, its shape, its name, and then its contents.
"""

import struct
import zlib
from collections.abc import Iterator
from math import prod

from ..runtime.limits import current_limits
from .source import check_depth, check_unpacked

_HEADER_BYTES, _TAG_BYTES, _FLAGS_BYTES = 128, 8, 8
# The types of elements.
_ARRAY, _COMPRESSED = 14, 15
_NUMBERS_OR_TEXT = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
# The classes of arrays, and the flag of those with an imaginary part.
_CELL, _STRUCT, _OBJECT, _TEXT, _SPARSE = 1, 2, 3, 4, 5
_DENSE = range(6, 16)
_COMPLEX = 0x800


def check_elements(data: bytes) -> None:
    """Raise ValueError if the file is damaged, and LimitError if it unpacks to too much."""
    order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    unpacked = 0
    for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], order, padded=False):
        if kind == _COMPRESSED:
            room = current_limits().file_bytes - unpacked + 1
            inner = zlib.decompressobj().decompress(body, room)
            unpacked += len(inner)
            check_unpacked(unpacked)
            body = memoryview(inner)[_TAG_BYTES:]
        _check_array(body, order, depth=1)


def _elements(data: memoryview, order: str, padded: bool) -> Iterator[tuple[int, memoryview]]:
    start = 0
    while start + _TAG_BYTES <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, start)
        short_size, kind = divmod(kind, 1 << 16)
        if short_size:  # up to four bytes stand in the second half of the tag
            yield kind, data[start + 4 : start + _TAG_BYTES][:short_size]
            start += _TAG_BYTES
            continue
        start += _TAG_BYTES
        yield kind, data[start : start + size]
        start += size
        if padded:
            start += -size % _TAG_BYTES


def _check_array(data: memoryview, order: str, depth: int) -> None:
    check_depth(depth)
    if not data:
        return
    parts = list(_elements(data, order, padded=True))
    if len(parts) < 3 or len(parts[0][1]) != _FLAGS_BYTES:
        raise ValueError("the heading of an array is damaged")
    (_, flag_bytes), (_, shape), _, *contents = parts
    [flags] = struct.unpack_from(f"{order}I", flag_bytes)
    array_class = flags & 0xFF
    count = _data_elements(array_class, bool(flags & _COMPLEX))
    kinds = [kind for kind, _ in contents]
    if count and (len(kinds) != count or not _NUMBERS_OR_TEXT.issuperset(kinds)):
        raise ValueError("the entries of an array are damaged")
    if array_class in (_CELL, _STRUCT, _OBJECT, _TEXT):  # SciPy makes room before it reads
        sizes = struct.unpack_from(f"{order}{len(shape) // 4}I", shape)
        if prod(sizes) > len(data) or (array_class == _TEXT and not sizes):
            raise ValueError("the shape of an array is damaged")
    for kind, body in contents:
        if kind == _ARRAY:
            _check_array(body, order, depth + 1)


def _data_elements(array_class: int, is_complex: bool) -> int:
    """Return how many elements hold an array's entries, or 0 if these are arrays themselves."""
    values = 2 if is_complex else 1
    if array_class == _SPARSE:
        return 2 + values  # after the rows, and the starts of the columns
    if array_class in _DENSE:
        return values
    return 1 if array_class == _TEXT else 0
