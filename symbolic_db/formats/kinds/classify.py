"""Classes of graphs: amplifiers, suppressors and their mixtures."""

from collections import Counter
from collections.abc import Iterator
from types import MappingProxyType

from ...algebra.rational import Rational
from ...selection.classes import Classification, Crossing, classification_data, read_classification
from ..kind import Kind, Record
from ..layout import subject
from ..page import Block, Page, Table
from ..results import Data, Results

_UNCLASSIFIED = "not classified"


class Classes(Kind[Classification]):
    types = (Classification,)
    labels = MappingProxyType({})  # the graph's name is part of the answer

    def encode(self, answer: Classification) -> Data:
        return classification_data(answer)

    def decode(self, data: Data) -> Classification:
        return read_classification(data)

    def records(self, answer: Classification) -> Iterator[Record]:
        found = {"graph": answer.graph, "line": answer.line, "class": answer.kind}
        record: Record = {**found, "crossings": list(answer.crossings)}
        if answer.below:
            record |= {"below": answer.below, "crossings_below": list(answer.crossings_below)}
            record["overall"] = answer.overall
        record["error"] = answer.error or None
        if answer.warning:
            record["warning"] = answer.warning
        yield record

    def page(self, results: Results) -> Page:
        if any(x.below for x in results):
            title, columns = "Classes", ["graph", "class", "r < 1", "r > 1", "crossings"]
            cells = [[x.overall or _UNCLASSIFIED, x.below or "", x.kind or ""] for x in results]
        else:
            title, columns = "Classes for r > 1", ["graph", "class", "crossings"]
            cells = [[x.kind or _UNCLASSIFIED] for x in results]
        rows = [[x.graph, *own, _detail(x)] for x, own in zip(results, cells, strict=True)]
        blocks: list[Block] = [Table(columns, rows)]
        if len(results) > 1:
            blocks.append(Table(["class", "graphs"], Counter(row[1] for row in rows).most_common()))
        blocks += dict.fromkeys(f"Warning: {x.warning}" for x in results if x.warning)
        return Page(f"{title} against the complete graph{subject(results)}", blocks)


def _detail(result: Classification) -> str:
    if result.error:
        return f"line {result.line}: {result.error}" if result.line else result.error
    details = list(map(_bounds, result.crossings_below + result.crossings))
    if result.warning:
        details.append("see the warning")
    return "; ".join(details)


def _bounds(crossing: Crossing) -> str:
    """Return bounds on a crossing, rounded outwards to eight places."""
    low, high = crossing
    if low == high:
        return f"r = {low}"
    ends = divmod(low * 10**8 // 1, 10**8), divmod(-(-high * 10**8 // 1), 10**8)
    return " < r < ".join(f"{Rational(whole)}.{places:08}" for whole, places in ends)


KIND = Classes()
