"""A file of finished pieces of work, which survives a kill at any moment.

The first line is a JSON header with the format version and the question. Each later line is a
CRC-32 and one piece as JSON. A line that fails its check is ignored, and its piece is done again.
"""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar
from zlib import crc32

from .errors import InputError

_KIND, _VERSION = "symbolic-db checkpoint", 1

Result = TypeVar("Result")


@dataclass(frozen=True)
class Codec(Generic[Result]):
    """How a result becomes JSON data for a checkpoint, and comes back."""

    encode: Callable[[Result], Any]
    decode: Callable[[Any], Result]
    keep: Callable[[Result], bool] = lambda result: True


class Checkpoint:
    """The pieces recorded for one question."""

    def __init__(self, path: str | os.PathLike[str], question: Mapping[str, Any]) -> None:
        self._path = Path(path)
        self._places: dict[str, int] = {}
        header = {"kind": _KIND, "format": _VERSION, "question": question}
        first_line = json.dumps(header, sort_keys=True).encode() + b"\n"
        try:
            self._file = self._path.open("a+b")
        except OSError as error:
            raise InputError(f"Cannot use the checkpoint {path}: {error.strerror}.") from None
        try:
            self._resume(first_line)
        except BaseException:
            self._file.close()
            raise

    def _resume(self, first_line: bytes) -> None:
        file = self._file
        file.seek(0)
        found = file.readline(len(first_line) + 1_000_000)
        if found != first_line:
            if not first_line.startswith(found):
                raise InputError(f"{self._path} {_mismatch(found)} It was left untouched.")
            self._append(first_line[len(found) :])  # a new file, or a header cut short
            return
        line, place = found, file.tell()
        for line in file:
            if piece := _decode(line):
                self._places[piece[0]] = place
            place += len(line)
        if not line.endswith(b"\n"):
            self._append(b"\n")

    def __contains__(self, name: str) -> bool:
        return name in self._places

    def read(self, name: str) -> Any:
        """Return the data recorded for a piece."""
        self._file.seek(self._places[name])
        piece = _decode(self._file.readline())
        if piece is None or piece[0] != name:
            raise InputError(f"The checkpoint {self._path} changed while it was in use.")
        return piece[1]

    def record(self, name: str, data: Any) -> None:
        """Add a finished piece."""
        text = json.dumps([name, data]).encode()
        self._append(b"%08x %s\n" % (crc32(text), text))

    def _append(self, data: bytes) -> None:
        try:
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            raise InputError(f"Cannot write to {self._path}: {error.strerror}.") from None

    def close(self) -> None:
        """Close the file."""
        self._file.close()


def _decode(line: bytes) -> tuple[str, Any] | None:
    check, _, text = line.rstrip(b"\r\n").partition(b" ")
    if check != b"%08x" % crc32(text):
        return None
    try:
        name, data = json.loads(text)
    except (ValueError, TypeError, RecursionError):
        return None
    return str(name), data


def _mismatch(line: bytes) -> str:
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("kind") != _KIND:
        return "is not a symbolic-db checkpoint. Name another file."
    if header.get("format") != _VERSION:
        return "is a checkpoint in a newer format. Upgrade symbolic-db, or name another file."
    question = json.dumps(header.get("question"))[:300]
    return f"is the checkpoint of another question, {question}. Name another file."
