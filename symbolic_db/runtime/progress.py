"""Progress of long work. The library only reports it; whoever installs a display draws it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[int], object]
Display = Callable[[str, int], AbstractContextManager[Advance]]

_SECONDS_WORTH_A_WARNING = 15  # a slow machine takes twice the estimate

_display: ContextVar[Display | None] = ContextVar("display", default=None)


def progress(label: str, total: int) -> AbstractContextManager[Advance]:
    """Open a stage of work. Call the value it yields with each amount finished."""
    display = _display.get()
    return display(label, total) if display else nullcontext(lambda amount: None)


def forewarn(seconds: float, what: str, advice: str = "") -> bool:
    """Say that long work is starting, and name a quicker answer. Return whether it is long.

    The words go to the package's logger, so a log or a notebook shows them too.
    """
    if seconds < _SECONDS_WORTH_A_WARNING:
        return False
    amount, unit = seconds, "seconds"
    for length, name in ((60, "minutes"), (3600, "hours"), (86400, "days")):
        if seconds >= 2 * length:
            amount, unit = seconds / length, name
    wait = f"{float(f'{amount:.2g}'):,.0f} {unit}"
    logging.getLogger("symbolic_db").warning(f"{what} may take about {wait}. {advice}".rstrip())
    return True


@contextmanager
def showing_progress(display: Display | None) -> Iterator[None]:
    """Send the stages opened inside the block to a display, or to none."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
