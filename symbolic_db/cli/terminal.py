"""The streams, the progress bars and Ctrl-C."""

import io
import logging
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..runtime.errors import InputError
from ..runtime.progress import Advance, showing_progress
from .status import INTERRUPTED

_SECONDS_BEFORE_A_BAR = 1.0
_SECONDS_TO_STOP = 1.2


class Interruption:
    """Makes Ctrl-C end the process soon, even if a library swallows the exception."""

    def __init__(self, install: bool) -> None:
        self.happened = False
        if install and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self._handle)

    def _handle(self, *_: object) -> None:
        if not self.happened:  # a second Ctrl-C must not cut the cleaning up short
            self.happened = True
            timer = threading.Timer(_SECONDS_TO_STOP, os._exit, [INTERRUPTED])
            timer.daemon = True
            timer.start()
            raise KeyboardInterrupt


def say(message: str) -> None:
    """Write a message to standard error."""
    with suppress(OSError, AttributeError):
        shown = (c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in message)
        sys.stderr.write("".join(shown) + "\n")


def report(graph: str, line: int | None, error: str) -> None:
    """Say what is wrong with one graph among many."""
    say(f"symbolic-db: {graph}{f' on line {line}' if line else ''}: {error}")


def emit(text: str) -> None:
    """Write results to standard output. A reader that has gone away is no error."""
    if sys.stdout is None:
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again as it exits, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"Cannot write the results: {error.strerror}.") from None


def is_terminal(stream: Any) -> bool:
    """Whether a person is reading the stream."""
    return stream is not None and bool(stream.isatty())


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def terminal() -> Iterator[None]:
    """Show the package's messages and warnings, and on a terminal its progress."""
    log, handler = logging.getLogger("symbolic_db"), _Messages()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        bars = _Bars().open if is_terminal(sys.stderr) else None
        with showing_progress(bars), warnings.catch_warnings():
            warnings.showwarning = lambda message, *where, **more: say(f"Warning: {message}")
            yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


class _Bars:
    """One bar, for the outermost stage. It appears once the command has run for a while."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _SECONDS_BEFORE_A_BAR
        self._busy = False

    @contextmanager
    def open(self, label: str, total: int) -> Iterator[Advance]:
        if self._busy:
            yield lambda amount: None
            return
        self._busy, bar, done = True, None, 0

        def advance(amount: int) -> None:
            nonlocal bar, done
            done += amount
            if bar is not None:
                bar.update(amount)
            elif time.monotonic() > self._due:
                from tqdm import tqdm

                bar = tqdm(desc=label, total=total, initial=done, leave=False, unit="")

        try:
            advance(0)
            yield advance
        finally:
            self._busy = False
            if bar is not None:
                bar.close()
