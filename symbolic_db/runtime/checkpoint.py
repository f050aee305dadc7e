"""A file of finished pieces of work, which survives a kill at any moment.

The first line is a JSON header with the format version and the question. Each later line is a
CRC-32 and one piece as JSON. A line that fails its check is ignored, and its piece is done again.
"""

import json
import logging
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar
from zlib import crc32

from .errors import InputError
from .files import PathLike, explained

_KIND, _VERSION = "symbolic-db checkpoint", 1
_LONGEST_OTHER_HEADER = 1_000_000
_log = logging.getLogger(__name__)

Result = TypeVar("Result")


@dataclass(frozen=True)
class Codec(Generic[Result]):
    """How a result becomes JSON data for a checkpoint, and comes back."""

    encode: Callable[[Result], Any]
    decode: Callable[[Any], Result]
    keep: Callable[[Result], bool] = lambda result: True


class Checkpoint:
    """The pieces recorded for one question, or for another that `accepts` allows."""

    def __init__(
        self,
        path: PathLike,
        question: Mapping[str, object],
        accepts: Callable[[Mapping[str, object]], bool],
    ) -> None:
        self._places: dict[str, int] = {}
        self._path, self._recording = path, True
        header = {"kind": _KIND, "format": _VERSION, "question": question}
        with explained("use the checkpoint", path), ExitStack() as files:
            # With no buffer, a write that fails leaves nothing to fail again on closing.
            self._writer = files.enter_context(open(path, "ab", buffering=0))
            self._reader = files.enter_context(open(path, "rb"))
            self._resume(json.dumps(header, sort_keys=True).encode() + b"\n", accepts)
            self._files = files.pop_all()

    def _resume(self, first_line: bytes, accepts: Callable[[Mapping[str, object]], bool]) -> None:
        found = self._reader.readline(len(first_line) + _LONGEST_OTHER_HEADER)
        if found != first_line:
            if first_line.startswith(found):  # a new file, or a header cut short
                self._append(first_line[len(found) :])
                return
            if problem := _mismatch(found, accepts):
                raise InputError(f"{self._path} {problem} It was left untouched.")
        line, place = found, len(found)
        for line in self._reader:
            if piece := _decode(line):
                self._places[piece[0]] = place
            place += len(line)
        self._ends_line = line.endswith(b"\n")

    def __contains__(self, name: str) -> bool:
        return name in self._places

    def read(self, name: str, decode: Callable[[Any], Result]) -> Result:
        """Return the result recorded for a piece."""
        with explained("read", self._path):
            self._reader.seek(self._places[name])
            piece = _decode(self._reader.readline())
        if piece is None or piece[0] != name:
            raise InputError(f"The checkpoint {self._path} changed while it was in use.")
        try:
            return decode(piece[1])
        except (ValueError, TypeError, LookupError):
            raise InputError(
                f"The checkpoint {self._path} has a piece that makes no sense. Name another file."
            ) from None

    def record(self, name: str, data: object) -> None:
        """Add a finished piece. If the disk is full, say so once, and let the work go on."""
        if not self._recording:
            return
        text = json.dumps([name, data]).encode()
        line = b"%08x %s\n" % (crc32(text), text)
        try:
            self._append(line if self._ends_line else b"\n" + line)
        except OSError as error:
            self._recording = False
            _log.warning(
                "Cannot write to the checkpoint %s: %s. The work goes on, but no more is recorded.",
                self._path,
                error.strerror,
            )

    def _append(self, data: bytes) -> None:
        while data:
            data = data[self._writer.write(data) :]
        self._ends_line = True

    def close(self) -> None:
        """Close the file."""
        with suppress(OSError):  # a network disk may report only now that it is full
            self._files.close()


def _decode(line: bytes) -> tuple[str, Any] | None:
    check, _, text = line.rstrip(b"\r\n").partition(b" ")
    if check != b"%08x" % crc32(text):
        return None
    try:
        name, data = json.loads(text)
    except (ValueError, TypeError, RecursionError):
        return None
    return str(name), data


def _mismatch(line: bytes, accepts: Callable[[Mapping[str, object]], bool]) -> str | None:
    """Return why a file with another header cannot be used, if it cannot."""
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("kind") != _KIND:
        return "is not a symbolic-db checkpoint. Name another file."
    if header.get("format") != _VERSION:
        return "is a checkpoint in a newer format. Upgrade symbolic-db, or name another file."
    question = header.get("question")
    if isinstance(question, dict) and accepts(question):
        return None
    return (
        f"is the checkpoint of another question, {json.dumps(question)[:300]}. Name another file."
    )
