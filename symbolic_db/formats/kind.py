"""What a kind of result must say to get every output format, and `load`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, Generic, TypeVar

from .forms import Form
from .layout import Entry, entries, tabulate, title
from .page import Block, Either, Page
from .results import Data, Results
from .setting import LABELS

Answer = TypeVar("Answer")
# A row of a table, by the names of its columns. A cell is any value that has a `Form`.
Record = dict[str, Any]
# So many values read better as a table than as equations.
_MANY = 3


class Kind(ABC, Generic[Answer]):
    """A kind of result. Only `types`, `encode`, `decode` and `records` are required."""

    # The classes of its answers. No other kind may hold them.
    types: tuple[type, ...]
    # The keys of a JSON entry that are labels, and not part of the answer.
    labels: Mapping[str, type | tuple[type, ...]] = LABELS
    # A caveat that stands at the head of the JSON file.
    note = ""
    # Whether code holds the page's equations as functions, and not the records.
    defines_functions = False
    # Whether a terminal gets a summary in place of an answer too long to read.
    may_be_summarised = False
    # Whether LaTeX sets many answers as a table of their `cells`.
    tabulated = False

    @abstractmethod
    def encode(self, answer: Answer) -> Data:
        """Return an answer as JSON data, with exact numbers as strings.

        A long list at the top level may be an iterator, which is written as it yields.
        """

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
        if any("vertex" in label for label in results.labels):
            return Page(title(results), [tabulate(results, self.cells)], in_code=blocks)
        if self.tabulated and len(results) >= _MANY:
            either = Either(lambda: blocks, lambda: [tabulate(results, self.cells)])
            return Page(title(results), [either], in_code=blocks)
        return Page(title(results), blocks)

    def blocks(self, entry: Entry[Answer]) -> Iterable[Block]:
        """Return the part of the page for one answer: by default `Psi(r) = answer`."""
        return entry.equations()

    def cells(self, answer: Answer) -> Record:
        """Return an answer's cells in a table of many. The column "" gets the quantity's name."""
        return {"": answer}

    def frame_records(self, answer: Answer) -> Iterable[Record]:
        """Return an answer's rows in pandas, where a cell can hold any object."""
        return self.records(answer)

    def format_for(self, answer: Answer) -> int:
        """Return the oldest JSON format whose readers understand an answer: 2 for a new kind."""
        return 1

    def form(self, answer: Answer) -> Form[Any]:
        """Return how to write an answer of a type that `forms.py` does not know."""
        return Form(answer)

    def unpack(self, answer: Any) -> Results | None:
        """Return the results inside an answer that is itself a collection, as a report is."""
        return None
