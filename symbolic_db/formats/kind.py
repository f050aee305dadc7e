"""What a kind of result must say to get every output format, and `load`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, Generic, TypeVar

from .forms import Form
from .layout import Entry, entries, title
from .page import Block, Page
from .results import Data, Results
from .setting import LABELS

Answer = TypeVar("Answer")
# A row of a table, by the names of its columns. A cell is any value that has a `Form`.
Record = dict[str, Any]


class Kind(ABC, Generic[Answer]):
    """A kind of result. Only `types`, `encode`, `decode` and `records` are required."""

    # The classes of its answers. No other kind may hold them.
    types: tuple[type, ...]
    # The keys of a JSON entry that are labels, and not part of the answer.
    labels: Mapping[str, type] = LABELS
    # A caveat that stands at the head of the JSON file.
    note = ""
    # Whether code holds the page's equations as functions, and not the records.
    defines_functions = False
    # Whether a terminal gets a summary in place of an answer too long to read.
    may_be_summarised = False

    @abstractmethod
    def encode(self, answer: Answer) -> Data:
        """Return an answer as JSON data, with exact numbers as strings."""

    @abstractmethod
    def decode(self, data: Data) -> Answer:
        """Invert `encode`. Damaged data may raise KeyError, IndexError, TypeError or ValueError."""

    @abstractmethod
    def records(self, answer: Answer) -> Iterable[Record]:
        """Return an answer's rows in CSV and in code."""

    def page(self, results: Results) -> Page:
        """Return what a reader sees: by default a title, and the `blocks` of each answer."""
        blocks: list[Block] = []
        for entry in entries(results):
            if entry.caption:
                blocks.append(entry.caption)
            blocks += self.blocks(entry)
        return Page(title(results), blocks)

    def blocks(self, entry: Entry[Answer]) -> Iterable[Block]:
        """Return the part of the page for one answer: by default `Psi(r) = answer`."""
        return entry.equations()

    def form(self, answer: Answer) -> Form[Any]:
        """Return how to write an answer of a type that `forms.py` does not know."""
        return Form(answer)

    def unpack(self, answer: Any) -> Results | None:
        """Return the results inside an answer that is itself a collection, as a report is."""
        return None
