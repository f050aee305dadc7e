"""Classes of graphs: amplifiers, suppressors and their mixtures."""

from collections import Counter
from collections.abc import Iterator
from types import MappingProxyType

from ...algebra.rational import Rational
from ...selection.classifying import Classification, classification_data, read_classification
from ..kind import Kind, Record
from ..layout import subject
from ..page import Page, Table
from ..results import Data, Results


class Classes(Kind[Classification]):
    types = (Classification,)
    labels = MappingProxyType({})  # the graph's name is part of the answer

    def encode(self, answer: Classification) -> Data:
        return classification_data(answer)

    def decode(self, data: Data) -> Classification:
        return read_classification(data)

    def records(self, answer: Classification) -> Iterator[Record]:
        found = {"graph": answer.graph, "line": answer.line, "class": answer.kind}
        yield {**found, "crossings": list(answer.crossings), "error": answer.error or None}

    def page(self, results: Results) -> Page:
        rows = [[x.graph, x.kind or "not classified", _detail(x)] for x in results]
        tables = [Table(["graph", "class", "crossings"], rows)]
        if len(results) > 1:
            tables.append(Table(["class", "graphs"], Counter(row[1] for row in rows).most_common()))
        return Page(f"Classes for r > 1 against the complete graph{subject(results)}", tables)


def _detail(result: Classification) -> str:
    if result.error:
        return f"line {result.line}: {result.error}" if result.line else result.error
    return "; ".join(map(_bounds, result.crossings))


def _bounds(crossing: tuple[Rational, Rational]) -> str:
    """Return bounds on a crossing, rounded outwards to eight places."""
    low, high = crossing
    if low == high:
        return f"r = {low}"
    ends = divmod(low * 10**8 // 1, 10**8), divmod(-(-high * 10**8 // 1), 10**8)
    return " < r < ".join(f"{Rational(whole)}.{places:08}" for whole, places in ends)


KIND = Classes()
