"""A table as CSV. No text in it can act as a formula in a spreadsheet."""

import csv
import io

from .page import Digits, Table
from .text_format import cell_text


def write_csv(table: Table) -> str:
    """Return the table with a header row."""
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerows([_cell(cell) for cell in row] for row in (table.columns, *table.rows))
    return output.getvalue()


def _cell(cell: object) -> str:
    text = cell_text(cell).replace("\r", "\\r")
    is_text = isinstance(cell, str) and not isinstance(cell, Digits)
    return f"'{text}" if is_text and text.lstrip().startswith(("=", "+", "-", "@")) else text
