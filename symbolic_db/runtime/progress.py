"""Progress of long work. The library only reports it; whoever installs a display draws it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[int], object]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)


def progress(label: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """Open a stage of work. Call the value it yields with each amount finished."""
    display = _display.get()
    return display(label, total) if display else nullcontext(lambda amount: None)


@contextmanager
def showing_progress(display: Display | None) -> Iterator[None]:
    """Send the stages opened inside the block to a display, or to none."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
