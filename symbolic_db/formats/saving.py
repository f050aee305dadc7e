"""The public `render`, `save` and `load`."""

from collections.abc import Sequence
from pathlib import Path

from ..model.question import Question
from ..runtime.errors import InputError, quoted
from ..runtime.files import PathLike, read_bytes, write_bytes
from .code_formats import write_mathematica, write_python
from .csv_format import write_csv
from .json_format import read_json, write_json
from .latex_format import write_latex
from .layout import lay_out
from .results import Results, to_results
from .tables import data_table
from .text_format import write_text

FORMATS = "text", "latex", "json", "csv", "python", "mathematica"
_ENDINGS = {".tex": "latex", ".json": "json", ".csv": "csv", ".py": "python"}
_ENDINGS |= dict.fromkeys((".m", ".wl", ".wls"), "mathematica")
_NOT_TEXT = ".pdf", ".png", ".svg", ".xlsx", ".docx", ".nb"


def choose_format(path: PathLike | None, format: str | None, standalone: bool) -> str:
    """Return the format asked for, or else the one that the file's ending implies."""
    ending = Path(str(path or "")).suffix.lower()
    if format is None and ending in _NOT_TEXT:
        raise InputError(f"Cannot write {ending} files. Use .txt, {', '.join(_ENDINGS)}.")
    chosen = str(format or _ENDINGS.get(ending, "latex" if standalone else "text")).lower()
    if chosen not in FORMATS:
        raise InputError(f"There is no format {quoted(format)}. Use {', '.join(FORMATS)}.")
    if standalone and chosen != "latex":
        raise InputError(f"A standalone document needs the format latex, not {chosen}.")
    return chosen


def render(
    answers: object,
    format: str | None = None,
    *,
    questions: Question | Sequence[Question] = (),
    standalone: bool = False,
) -> str:
    """Return an answer, or a list of them, as text, latex, json, csv, python or mathematica.

    With `questions`, one for each answer, the output names the graph, the rule and the starts.
    """
    chosen, results = choose_format(None, format, standalone), to_results(answers, questions)
    if chosen == "text":
        return write_text(lay_out(results))
    if chosen == "latex":
        return write_latex(lay_out(results), standalone)
    if chosen == "csv":
        return write_csv(data_table(results))
    return {"json": write_json, "python": write_python, "mathematica": write_mathematica}[chosen](
        results
    )


def save(
    answers: object,
    path: PathLike,
    format: str | None = None,
    *,
    questions: Question | Sequence[Question] = (),
    standalone: bool = False,
) -> None:
    """Write what `render` returns, whole or not at all. The file's ending sets the format."""
    chosen = choose_format(path, format, standalone)
    text = render(answers, chosen, questions=questions, standalone=standalone)
    write_bytes(path, text.encode(errors="backslashreplace"))


def load(path: PathLike) -> Results:
    """Return the answers saved in a JSON file, as a sequence that also has their `question`."""
    return read_json(read_bytes(path, "result_bytes"), str(path))
