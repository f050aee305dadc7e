"""Results as one table of records, for spreadsheets and programs."""

from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import Any

from ..algebra.enclosure import Enclosure
from ..algebra.rational import Rational, read_rational
from ..algebra.rational_function import RationalFunction
from ..conjectures.checks import Counterexample
from ..conjectures.verdicts import CAVEAT
from ..process.matrix import TransitionMatrix
from ..selection.classifying import Classification
from .page import Table
from .results import Data, Results


def data_table(results: Results) -> Table:
    """Return a row for each record, with the labels of its answer first."""
    records = [
        {**_label_cells(label), **record}
        for label, value in zip(results.labels, results.values, strict=True)
        for record in _RECORDS[results.command](value)
    ]
    columns = list(dict.fromkeys(key for record in records for key in record))
    return Table(columns, [[record.get(key) for key in columns] for record in records])


def _label_cells(label: Data) -> Data:
    cells = dict(label)
    if "r" in label:
        cells["r"] = read_rational(label["r"])
    if "mutants" in label:
        cells["mutants"] = ", ".join(map(str, label["mutants"]))
    return cells


def _coefficients(f: RationalFunction) -> Iterator[Data]:
    for power, (top, bottom) in enumerate(zip_longest(f.numerator, f.denominator, fillvalue=0)):
        yield {"power": power, "numerator": Rational(top), "denominator": Rational(bottom)}


def _steps(matrix: TransitionMatrix) -> Iterator[Data]:
    for i, row in enumerate(matrix.rows):
        for j, entry in row.items():
            names = {"from": matrix.states[i], "to": matrix.states[j]}
            yield {"block": matrix.block_of(i, j), **names, "probability": entry}


def _value(value: Rational | Enclosure) -> Iterator[Data]:
    if isinstance(value, Enclosure):
        yield dict(zip(("value", "radius"), map(Digits, value.decimals()), strict=True))
    else:
        yield {"exact": value, "rounded": Digits(value.decimal())}


def _example(example: Counterexample | None) -> Data:
    return {key: getattr(example, key, None) for key in ("start", "r", "left", "relation", "right")}


def _class(result: Classification) -> Iterator[Data]:
    found = {"graph": result.graph, "line": result.line, "class": result.kind}
    yield {**found, "crossings": list(result.crossings), "error": result.error or None}


class Digits(str):
    """A decimal number as text, which may be longer or smaller than a double."""

    __slots__ = ()


_RECORDS: dict[str, Callable[[Any], Any]] = {
    "formula": _coefficients,
    "closed-form": lambda form: [vars(form)],
    "matrix": _steps,
    "taylor": lambda series: (
        {"at": series.at, "order": k, "coefficient": c, "rounded": Digits(c.decimal())}
        for k, c in enumerate(series)
    ),
    "value": _value,
    "simulate": lambda estimate: [vars(estimate)],
    "verify": lambda v: [
        {"size": v.size, "verdict": v.verdict, "method": v.method}
        | _example(v.counterexample)
        | {"note": v.reason or CAVEAT}
    ],
    "prove": lambda p: [
        {"verdict": p.verdict, "expected": p.expected, "slope": p.slope}
        | {"size": p.counterexample and p.counterexample.size}
        | _example(p.counterexample)
    ],
    "guess": lambda guess: [{"formula": guess.formula, "note": guess.evidence}],
    "classify": _class,
}
