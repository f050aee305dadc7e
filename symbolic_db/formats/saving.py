"""The public `render`, `save` and `load`."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ..model.question import Question
from ..runtime.errors import InputError, quoted
from ..runtime.files import PathLike, read_bytes, write_bytes
from .code_formats import write_mathematica, write_python
from .csv_format import write_csv
from .json_format import json_pieces, read_json
from .latex_format import write_latex
from .layout import lay_out
from .results import Results, gather
from .tables import data_table
from .text_format import text_pieces
from .xlsx_format import write_xlsx

# The formats that are text. A workbook is not, and can only be saved.
FORMATS = "text", "latex", "json", "csv", "python", "mathematica"
WORKBOOK = "xlsx"
_ENDINGS = {".tex": "latex", ".json": "json", ".csv": "csv", ".xlsx": WORKBOOK, ".py": "python"}
_ENDINGS |= dict.fromkeys((".m", ".wl", ".wls"), "mathematica")
_NOT_WRITTEN = ".pdf", ".png", ".svg", ".xls", ".ods", ".docx", ".nb"


def choose_format(path: PathLike | None, format: str | None, standalone: bool) -> str:
    """Return the format asked for, or else the one that the file's ending implies."""
    ending = Path(str(path or "")).suffix.lower()
    if format is None and ending in _NOT_WRITTEN:
        raise InputError(f"Cannot write {ending} files. Use .txt, {', '.join(_ENDINGS)}.")
    chosen = str(format or _ENDINGS.get(ending, "latex" if standalone else "text")).lower()
    if chosen not in (*FORMATS, WORKBOOK):
        known = ", ".join([*FORMATS, WORKBOOK])
        raise InputError(f"There is no format {quoted(format)}. Use {known}.")
    if chosen == WORKBOOK and path is None:
        raise InputError("A workbook is not text. Save it in a file that ends in .xlsx.")
    if standalone and chosen != "latex":
        raise InputError(f"A standalone document needs the format latex, not {chosen}.")
    return chosen


def pieces(results: Results, format: str, standalone: bool = False) -> Iterable[str]:
    """Return results in one of `FORMATS`. Text and JSON come a little at a time."""
    writers: dict[str, Callable[[], Iterable[str]]] = {
        "text": lambda: text_pieces(lay_out(results)),
        "latex": lambda: [write_latex(lay_out(results), standalone)],
        "json": lambda: json_pieces(results),
        "csv": lambda: [write_csv(data_table(results))],
        "python": lambda: [write_python(results)],
        "mathematica": lambda: [write_mathematica(results)],
    }
    return writers[format]()


def render(
    answers: object,
    format: str | None = None,
    *,
    questions: Question | Sequence[Question] = (),
    r: object = None,
    standalone: bool = False,
) -> str:
    """Return an answer, or a list of them, as text, latex, json, csv, python or mathematica.

    With `questions` the output names the model and the starts, and with `r` the point of each
    value. Give one for all the answers, or a list with one for each. A dict of answers is read as
    one for each vertex.
    """
    chosen = choose_format(None, format, standalone)
    return "".join(pieces(gather(answers, questions, r), chosen, standalone))


def save(
    answers: object,
    path: PathLike,
    format: str | None = None,
    *,
    questions: Question | Sequence[Question] = (),
    r: object = None,
    standalone: bool = False,
) -> None:
    """Write what `render` returns, whole or not at all. The file's ending sets the format."""
    chosen, results = choose_format(path, format, standalone), gather(answers, questions, r)
    if chosen == WORKBOOK:
        write_bytes(path, write_xlsx(data_table(results)))
        return
    text = pieces(results, chosen, standalone)
    write_bytes(path, (piece.encode(errors="backslashreplace") for piece in text))


def load(path: PathLike) -> Results:
    """Return the answers saved in a JSON file, as a sequence that also has their `question`."""
    return read_json(read_bytes(path, "result_bytes"), str(path))
