"""Turns the text of labels into vertices."""

import re
from collections.abc import Hashable, Iterable, Mapping

from ..algebra.rational import to_exact
from .options import is_number

Labels = Mapping[str, Hashable]

_PLAIN = re.compile(r"0|-?[1-9][0-9]{0,17}")
_WHOLE = re.compile(r"-?(0|[1-9][0-9]{0,17})([.,]0+|(\.[0-9]{1,20})?[eE]\+?[01]?[0-9])")


def whole_number(text: str) -> int | None:
    """Return the integer that a label spells, even where a spreadsheet or NumPy wrote 1 as 1.0."""
    if _PLAIN.fullmatch(text):
        return int(text)
    # A name such as 1E5 is a well of a plate: a program would have written a sign or a point.
    if _WHOLE.fullmatch(text) and re.search("[.,+]", text):
        number = to_exact(text.replace(",", "."))
        return int(number) if number.q == 1 else None
    return None


def table_labels(texts: Iterable[str]) -> Labels:
    """Return the vertices of a table. If all are numbers, 1 and 1.0 are one vertex."""
    numbers = {text: whole_number(text) for text in dict.fromkeys(texts)}
    if None not in numbers.values():
        return numbers
    if not all(map(is_number, numbers)):
        return {text: text for text in numbers}
    first: dict[int, str] = {}
    return {text: text if n is None else first.setdefault(n, text) for text, n in numbers.items()}


def declared_labels(ids: Iterable[str], names: Mapping[str, str]) -> Labels:
    """Return the vertices that a file declares. They take their names if each has its own."""
    texts = {key: key for key in ids}
    if texts.keys() <= names.keys() and len({names[key] for key in texts}) == len(texts):
        texts = {key: names[key] for key in texts}
    typed = table_labels(texts.values())
    if len(set(typed.values())) < len(texts):
        return texts
    return {key: typed[text] for key, text in texts.items()}


def numbered_labels(size: int) -> Labels:
    """Return the vertices 1 to `size`."""
    return {str(v): v for v in range(1, size + 1)}
