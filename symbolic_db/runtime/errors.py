"""The package's own errors. Each message names the cause and, where it can, what would work."""

from collections.abc import Callable


class Error(Exception):
    """The base of every error that symbolic-db raises on purpose."""


class InputError(Error, ValueError):
    """The question is malformed, or has no answer."""


class LimitError(Error):
    """The question is sound, but too large for the kind of answer asked for."""


def quoted(value: object, width: int = 60, show: Callable[[object], str] = repr) -> str:
    """Return a user's value, quoted and cut short enough for a message."""
    try:
        text = show(value)
    except ValueError:  # an int past Python's limit on printed digits
        return "a very long number"
    return text if len(text) <= width else text[: width - 3] + "..."
