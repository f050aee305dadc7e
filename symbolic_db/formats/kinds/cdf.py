"""The whole distribution of a time."""

from collections.abc import Iterator

from ...algebra.formula import Formula
from ...model.cumulative import Distribution
from ..decoding import read_scalars, scalar_data
from ..forms import form_of
from ..kind import Kind, Record
from ..layout import Entry, entries, subject
from ..page import Block, Either, Math, Page, Table
from ..results import Data, Results
from ..setting import Setting
from . import value

_HEADING = Math("P(T <= t)", r"$\Pr(T \le t)$")
# Exact values lengthen with each step. Past this length they would fill pages of a document.
_LONGEST_TYPESET = 40


class Distributions(Kind[Distribution]):
    types = (Distribution,)
    may_be_summarised = True

    def encode(self, answer: Distribution) -> Data:
        return {"probabilities": map(scalar_data, answer)}

    def decode(self, data: Data) -> Distribution:
        probabilities = read_scalars(data["probabilities"])
        if any(isinstance(p, Formula) for p in probabilities):
            raise ValueError("a probability is not a number")
        return Distribution(probabilities)

    def format_for(self, answer: Distribution) -> int:
        return 2

    def records(self, answer: Distribution) -> Iterator[Record]:
        for t, probability in enumerate(answer):
            yield from ({"t": t, **record} for record in value.KIND.records(probability))

    def page(self, results: Results) -> Page:
        shared = Setting.read(results.question)
        time = shared.symbol.words.lower() if shared.quantity else "time"
        pairs = zip(entries(results), results.labels, strict=True)
        blocks = [block for entry, label in pairs for block in _blocks(entry, label, len(results))]
        return Page(f"Distribution of the {time} T{subject(results)}", blocks)


def _blocks(entry: Entry[Distribution], label: Data, count: int) -> Iterator[Block]:
    own = Setting.read(label)
    if count > 1 and (words := own.words):
        yield words
    if entry.point is not None:
        yield entry.at_point()
    rows = [[t, *value.KIND.cells(p).values()] for t, p in enumerate(entry.answer)]
    columns: list[str | Math] = ["t", _HEADING, "exactly"]
    whole = Table(columns[: len(rows[0])], rows)
    yield Either(lambda: [whole], lambda: _typeset(whole))


def _typeset(table: Table) -> Iterator[Block]:
    if all(len(form_of(cell).text()) <= _LONGEST_TYPESET for row in table.rows for cell in row[2:]):
        yield table
        return
    yield "These are rounded. The formats text, JSON and CSV hold the exact values."
    yield Table(table.columns[:2], [row[:2] for row in table.rows])


KIND = Distributions()
