"""A file's contents: unpacked, and decoded from whichever encoding it was saved in."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path

from ..runtime.errors import Error, InputError, quoted
from ..runtime.files import PathLike
from ..runtime.limits import check_limit, current_limits
from .options import Options

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_PACKERS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9]1AY": "bz2", rb"\xfd7zXZ\x00": "lzma"}
_PACKED_ENDING = re.compile(r"\.(gz|bz2|xz)$")
# Only the bytes that are not UTF-8 are read as Windows-1252, so that a label stays one vertex in a
# file that was put together from both.
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "surrogateescape") for byte in range(128, 256)
}
_DEEPEST = 100
_HEAD = 100_000  # characters in which a file says what it is


@dataclass
class Source:
    """The bytes of a file. `stored` is how it was saved, which may be compressed."""

    stored: bytes
    encoding: str | None
    options: Options

    @property
    def ending(self) -> str:
        """The ending of the file's name, such as ".csv", without that of its compression."""
        return Path(_PACKED_ENDING.sub("", self.options.name.lower())).suffix

    @cached_property
    def data(self) -> bytes:
        """The unpacked bytes."""
        for magic, packer in _PACKERS.items():
            if re.match(magic, self.stored):
                return _unpack(self.stored, packer)
        return self.stored

    @cached_property
    def text(self) -> str:
        """The text, with "\\n" at the end of each line and accents in one form."""
        encoding = self.encoding or _marked_encoding(self.data)
        try:
            text = self.data.decode(encoding or "utf-8")
        except LookupError:
            raise InputError(f"There is no encoding {quoted(encoding)}.") from None
        except ValueError:
            if encoding:
                raise InputError(
                    f"It is not in {encoding}. Name its encoding with --encoding."
                ) from None
            text = self.data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
            self.options.note(
                "It is not UTF-8, so labels were read as Windows-1252; see --encoding."
            )
        if "\0" in text:
            raise InputError("It is not a text file. If it is, name its encoding with --encoding.")
        text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
        return unicodedata.normalize("NFC", text)

    @cached_property
    def head(self) -> str:
        """The start of the text."""
        return self.text[:_HEAD].lstrip()

    def lines(self, comment: str | tuple[str, ...] = ()) -> list[tuple[int, str]]:
        """Return the numbered lines that are not blank, and do not start a comment."""
        # A matrix may list each edge twice, and other formats list the vertices as well.
        least = self.text.count("\n") // 3
        check_limit("edges", least, "The file has lines for {} edges, or more")
        stripped = enumerate(map(str.strip, self.text.split("\n")), 1)
        return [(k, line) for k, line in stripped if line and not line.startswith(comment)]


def file_name(path: PathLike) -> str:
    """Return the name by which messages and results know a file."""
    return "standard input" if path == "-" else Path(path).name


def check_unpacked(size: int) -> None:
    """Apply the limit on a file's size to what it holds."""
    check_limit("file_bytes", size, "Unpacked, it has at least {} bytes")


def _unpack(stored: bytes, packer: str) -> bytes:
    with explained(packer), import_module(packer).open(io.BytesIO(stored)) as file:
        chunks, size = [], 0
        while size <= current_limits().file_bytes and (chunk := file.read(1 << 22)):
            chunks.append(chunk)
            size += len(chunk)
    check_unpacked(size)
    return b"".join(chunks)


def check_depth(depth: int) -> None:
    """Refuse brackets or elements that are nested too deeply."""
    if depth > _DEEPEST:
        raise InputError(f"It is nested more than {_DEEPEST} deep, which no graph needs.")


def check_zip(data: bytes) -> None:
    """Refuse a zip archive that unpacks to too much. No member is read past its stated size."""
    import zipfile

    with explained("zip"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()))


@contextmanager
def explained(kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into our own error."""
    try:
        yield
    except Error:
        raise
    except Exception as error:
        cause = str(error)[:200].rstrip(".") or "it is damaged"
        raise InputError(f"It is not valid {kind}: {cause}.") from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) // 4:
            return encoding
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([A-Za-z0-9_.-]+)", head)
    return declared[1].decode() if declared and b"16" not in declared[1] else None
