"""Results as one table of records, for spreadsheets and programs."""

from ..algebra.rational import read_rational
from .page import Digits, Table
from .results import Data, Results

__all__ = ["Digits", "data_table"]


def data_table(results: Results) -> Table:
    """Return a row for each record, with the labels of its answer first."""
    records = [
        {**_label_cells(label), **record}
        for label, value in zip(results.labels, results.values, strict=True)
        for record in results.kind.records(value)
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
