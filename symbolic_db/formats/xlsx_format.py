"""A table as an Excel workbook, whose cells have types.

A spreadsheet guesses the type of a CSV cell: it takes 1/3 for a date, and keeps 15 digits of an
integer. Here whatever a spreadsheet's number cannot hold is marked as text. One sheet of plain
cells needs only five small parts of the format.
"""

import io
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from html import escape

from ..algebra.rational import Rational
from ..runtime.errors import LimitError
from .forms import form_of
from .page import Digits, Table, printable

# What Excel can hold.
_MOST_DIGITS, _LARGEST_EXPONENT = 15, 300
_MOST_CHARACTERS, _MOST_ROWS, _MOST_COLUMNS = 32_767, 1_048_576, 16_384

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"
_LINK = (
    f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
    f'<Relationship Id="rId1" Type="{_RELATIONS}/{{}}" Target="{{}}"/></Relationships>'
)
_FIXED_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
        '<Override PartName="/xl/workbook.xml" '
        f'ContentType="{_TYPE}officedocument.spreadsheetml.sheet.main+xml"/>'
        '<Override PartName="/xl/worksheets/sheet1.xml" '
        f'ContentType="{_TYPE}officedocument.spreadsheetml.worksheet+xml"/></Types>'
    ),
    "_rels/.rels": _LINK.format("officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">'
        '<sheets><sheet name="results" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/_rels/workbook.xml.rels": _LINK.format("worksheet", "worksheets/sheet1.xml"),
}


def write_xlsx(table: Table) -> bytes:
    """Return a workbook of one sheet. Text too long for a cell continues in further columns."""
    from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

    columns = [
        column
        for k, name in enumerate(table.columns)
        for column in _columns(form_of(name).text(), [row[k] for row in table.rows])
    ]
    if len(table.rows) >= _MOST_ROWS or len(columns) > _MOST_COLUMNS:
        raise LimitError("The table is too large for a spreadsheet. Write it as .csv or .json.")
    rows = "".join(f"<row>{''.join(row)}</row>" for row in zip(*columns, strict=True))
    sheet = f'<worksheet xmlns="{_MAIN}"><sheetData>{rows}</sheetData></worksheet>'
    data = io.BytesIO()
    with ZipFile(data, "w") as archive:
        for name, xml in {**_FIXED_PARTS, "xl/worksheets/sheet1.xml": sheet}.items():
            head = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
            archive.writestr(ZipInfo(name), head + xml, ZIP_DEFLATED)
    return data.getvalue()


def is_misread_in_csv(cell: object) -> bool:
    """Whether a cell is a number that a spreadsheet would alter as it opened a CSV file."""
    return isinstance(cell, Rational | int | Digits) and not _is_plain_number(cell)


def _is_plain_number(cell: object) -> bool:
    if isinstance(cell, Digits):
        number = Decimal(cell)
        digits = len(number.as_tuple().digits)
        return digits <= _MOST_DIGITS and abs(number.adjusted()) < _LARGEST_EXPONENT
    if isinstance(cell, Rational | int) and not isinstance(cell, bool):
        return cell.denominator == 1 and abs(cell.numerator) < 10**_MOST_DIGITS
    return isinstance(cell, float)


def _columns(name: str, cells: Sequence[object]) -> Iterator[list[str]]:
    """Yield a column in XML, and then any that continue it."""
    texts = [re.sub("[\ufffe\uffff]", "\ufffd", printable(form_of(x).text())) for x in cells]
    yield [
        _text(name),
        *(
            f"<c><v>{text}</v></c>" if _is_plain_number(cell) else _text(text[:_MOST_CHARACTERS])
            for cell, text in zip(cells, texts, strict=True)
        ),
    ]
    for first in range(_MOST_CHARACTERS, max(map(len, texts), default=0), _MOST_CHARACTERS):
        rest = (text[first : first + _MOST_CHARACTERS] for text in texts)
        yield list(map(_text, [f"{name}, continued", *rest]))


def _text(text: str) -> str:
    if not text:
        return "<c/>"
    shown = re.sub("_(?=x[0-9a-fA-F]{4}_)", "_x005F_", escape(text))  # Excel's own escape
    return f'<c t="inlineStr"><is><t xml:space="preserve">{shown}</t></is></c>'
