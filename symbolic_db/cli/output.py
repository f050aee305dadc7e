"""Where results go, and in which form."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress

from ..formats import kinds
from ..formats.layout import lay_out
from ..formats.results import Results, to_results
from ..formats.saving import choose_format, pieces, save
from ..formats.tables import data_table
from ..formats.text_format import write_text
from ..formats.xlsx_format import is_misread_in_csv
from ..runtime.errors import InputError
from ..runtime.files import check_writable
from .terminal import emit, is_terminal, say

# A user who names a format may mean to copy it from the screen, so it is cut later than text is.
_LONGEST_ON_SCREEN = 60_000
# Output is flushed after about so many characters.
_BATCH = 1 << 20
# The options that name a file which the command reads.
_INPUTS = "graph", "sites", "interaction", "checkpoint"


def check_destination(options: Namespace, path: str) -> None:
    """Refuse a file that cannot be written, or that the command itself needs."""
    for option in _INPUTS:
        given = getattr(options, option, None) or []
        for name in [given] if isinstance(given, str) else given:
            if _is_same_file(path, name):
                raise InputError(f"The command reads {name}, so it cannot write the results there.")
    check_writable(path)


def _is_same_file(first: str, second: str) -> bool:
    """Whether two names lead to one file. On macOS and Windows, G.csv is g.csv."""
    with suppress(OSError, ValueError):
        return os.path.samefile(first, second)
    if os.path.exists(first) or os.path.exists(second) or "\0" in first + second:
        return False
    # Neither exists yet, as with a new checkpoint, so the file system cannot be asked.
    return os.path.realpath(first).casefold() == os.path.realpath(second).casefold()


class Output:
    """The destination of a command's results. It is checked before the work starts."""

    def __init__(self, options: Namespace) -> None:
        self._path = None if options.output == "-" else options.output
        self._standalone = options.standalone
        self._format = choose_format(self._path, options.format, self._standalone)
        if self._path is not None:
            check_destination(options, self._path)
        if options.command in kinds.names():
            kinds.named(options.command)  # so that it is tried first, and no other is imported

    def write(self, answers: object) -> None:
        """Write the results whole, unless they would flood a terminal."""
        results = to_results(answers)
        if self._path is not None:
            save(results, self._path, self._format, standalone=self._standalone)
            if self._format == "csv":
                _warn_of_spreadsheets(results)
        elif is_terminal(sys.stdout) and results.kind.may_be_summarised:
            emit(self._for_terminal(results))
        else:
            _emit_in_batches(pieces(results, self._format, self._standalone))

    def _for_terminal(self, results: Results) -> str:
        if self._format == "text":
            return write_text(lay_out(results), brief=True)
        text = "".join(pieces(results, self._format, self._standalone))
        if len(text) <= _LONGEST_ON_SCREEN:
            return text
        summary = write_text(lay_out(results), brief=True)
        return summary if "-o FILE" in summary else text


def _emit_in_batches(text: Iterable[str]) -> None:
    batch, length = [], 0
    for piece in text:
        batch.append(piece)
        length += len(piece)
        if length >= _BATCH:
            emit("".join(batch))
            batch, length = [], 0
    emit("".join(batch))


def _warn_of_spreadsheets(results: Results) -> None:
    if any(is_misread_in_csv(cell) for row in data_table(results).rows for cell in row):
        say("A spreadsheet would read fractions as dates and cut long numbers: give it .xlsx.")
