"""Results as one table of records, for spreadsheets and programs."""

from ..algebra.rational import read_rational
from .page import Digits, Table
from .results import POINTS, Data, Results
from .setting import Setting

__all__ = ["Digits", "data_table", "label_cells"]


def data_table(results: Results) -> Table:
    """Return a row for each record, with the labels of its answer first."""
    records = [
        {**label_cells(label), **record}
        for label, value in zip(results.labels, results.values, strict=True)
        for record in results.kind.records(value)
    ]
    columns = list(dict.fromkeys(key for record in records for key in record))
    return Table(columns, [[record.get(key) for key in columns] for record in records])


def label_cells(label: Data) -> Data:
    """Return an answer's labels as cells."""
    cells = label | {name: read_rational(label[name]) for name in POINTS if name in label}
    if "fitness" in label:
        cells["fitness"] = Setting.read(label).fitness
    if "mutants" in label:
        cells["mutants"] = ", ".join(map(str, label["mutants"]))
    return cells
