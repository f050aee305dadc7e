"""Turns the text of options into numbers, sizes and limits."""

import re
from collections.abc import Iterator

from ..algebra.rational import to_exact
from ..runtime.errors import InputError, quoted


def whole(text: str, what: str) -> int:
    """Return a whole number."""
    number = (
        to_exact(text, what) if re.fullmatch(r"\s*[-−+]?[0-9]+([eE][0-9]+)?\s*", text) else None
    )
    if number is None:
        raise InputError(f"{what} must be a whole number, not {quoted(text)}.")
    return int(number)


def sizes(text: str) -> Iterator[int]:
    """Yield the sizes in a text such as 6..30, or 6,25,100."""
    for part in text.split(","):
        first, dots, last = part.partition("..")
        low = whole(first, "A size (as in 6..30)")
        high = whole(last, "A size (as in 6..30)") if dots else low
        if high < low:
            raise InputError(f"The range {quoted(part)} is empty, so there is nothing to test.")
        yield from range(low, high + 1)


def changed_limits(texts: list[str]) -> dict[str, int]:
    """Return the limits in texts such as formula_states=30000."""
    pairs = (text.partition("=") for text in texts)
    return {
        name.replace("-", "_"): whole(value.replace(",", ""), f"N in --limit {name}=N")
        for name, _, value in pairs
    }
