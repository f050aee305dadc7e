"""What a user can say about a graph file, and what the readers say back."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from ..algebra.rational import to_exact
from ..runtime.errors import InputError, quoted

LAYOUTS = "edges", "matrix", "graph6", "graphml", "gml"
_WHOLE = re.compile(r"-?(0|[1-9][0-9]{0,17})([.,]0+|(\.[0-9]{1,20})?[eE]\+0[0-9])?")


@dataclass(frozen=True)
class Options:
    """The options of `read_graph`. Readers add to `notes` whatever they had to assume."""

    name: str
    layout: str | None
    directed: bool
    weight: str | None
    header: bool | None
    decimal: str | None
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise InputError(f"There is no layout {quoted(self.layout)}. Use {', '.join(LAYOUTS)}.")
        if self.decimal not in (None, "comma", "point"):
            raise InputError(f"The decimal mark is comma or point, not {quoted(self.decimal)}.")

    def note(self, text: str) -> None:
        """Tell the user of an assumption, once."""
        if text not in self.notes:
            self.notes.append(text)


def typed_labels(labels: Iterable[str]) -> dict[str, Hashable]:
    """Make labels integers if they all are, even where a spreadsheet or NumPy wrote 1 as 1.0."""
    texts = list(dict.fromkeys(labels))
    if all(_WHOLE.fullmatch(text) for text in texts):
        numbers = [to_exact(text.replace(",", ".")) for text in texts]
        if len(set(numbers)) == len(texts) and all(number.q == 1 for number in numbers):
            return {text: int(number) for text, number in zip(texts, numbers, strict=True)}
    return {text: text for text in texts}
