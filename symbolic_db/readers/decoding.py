"""Turns a file's bytes into text, in whichever encoding it was saved."""

import codecs
import re
import unicodedata

from ..runtime.errors import InputError, quoted
from .options import Options

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ARCHIVES = {
    b"PK\3\4": "a workbook or zip file",
    b"\x1f\x8b": "gzipped",
    b"\xd0\xcf\x11": "a workbook",
}


def decode(data: bytes, encoding: str | None, options: Options) -> str:
    """Return the text, with "\\n" at the end of each line and accents in one form."""
    for magic, kind in _ARCHIVES.items():
        if data.startswith(magic):
            raise InputError(f"It is {kind}. Unpack it, or save it as CSV.")
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding {quoted(encoding)}.") from None
    except ValueError:
        if encoding:
            raise InputError(
                f"It is not in {encoding}. Name its encoding with --encoding."
            ) from None
        text = data.decode("cp1252", "surrogateescape")
        options.note("It is not UTF-8, so labels were read as Windows-1252; see --encoding.")
    if "\0" in text:
        raise InputError("It is not a text file. If it is, name its encoding with --encoding.")
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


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
