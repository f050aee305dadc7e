"""Where results go, and in which form."""

import os
import sys
from argparse import Namespace

from ..formats import kinds
from ..formats.layout import lay_out
from ..formats.results import to_results
from ..formats.saving import choose_format, render, save
from ..formats.text_format import write_text
from ..runtime.errors import InputError
from ..runtime.files import check_writable
from .terminal import emit, is_terminal

# A user who names a format may mean to copy it from the screen, so it is cut later than text is.
_LONGEST_ON_SCREEN = 60_000


def check_destination(options: Namespace, path: str) -> None:
    """Refuse a file that cannot be written, or that the command itself needs."""
    graphs = getattr(options, "graph", [])
    used = [
        *([graphs] if isinstance(graphs, str) else graphs),
        getattr(options, "checkpoint", None),
    ]
    if os.path.realpath(path) in [os.path.realpath(name) for name in used if name]:
        raise InputError(f"The command reads {path}, so it cannot write the results there.")
    check_writable(path)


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
            return
        brief = is_terminal(sys.stdout) and results.kind.may_be_summarised
        if not brief or self._format != "text":
            text = render(results, self._format, standalone=self._standalone)
            if not brief or len(text) <= _LONGEST_ON_SCREEN:
                emit(text)
                return
        page = lay_out(results)
        summary = write_text(page, brief=True)
        emit(summary if self._format == "text" or "-o FILE" in summary else text)
