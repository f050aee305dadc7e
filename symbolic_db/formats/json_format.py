"""Results as JSON. docs/formats.md describes it. Exact numbers are strings."""

import json
from collections.abc import Iterator

from .._version import __version__
from ..algebra.rational import Rational
from ..algebra.rounding import is_rounded, resting_on
from ..runtime.errors import InputError, quoted
from . import kinds
from .decoding import checked
from .results import Data, Results
from .setting import Setting, point_of

# The newest format. A file has the oldest whose readers would understand it.
FORMAT = 2


def json_pieces(results: Results) -> Iterator[str]:
    """Yield the results as one JSON object, with a line for each entry."""
    kind = results.kind
    head: Data = {"format": _format_for(results), "program": f"symbolic-db {__version__}"}
    head |= {"command": results.command, "question": results.question}
    if kind.note:
        head["note"] = kind.note
    yield "{\n"
    yield from (f"  {json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items())
    yield '  "results": ['
    for k, (label, answer) in enumerate(zip(results.labels, results.values, strict=True)):
        entry = label | kind.encode(answer)
        if _can_be_marked(answer) and is_rounded(answer):
            entry["rounded"] = True
        yield ",\n    " if k else "\n    "
        yield from _entry_pieces(entry)
    yield "\n  ]\n}\n"


def _format_for(results: Results) -> int:
    if not all(Setting.read(results.question | label).fits_format_1 for label in results.labels):
        return FORMAT
    return max(map(results.kind.format_for, results))


def _entry_pieces(entry: Data) -> Iterator[str]:
    yield "{"
    for k, (key, value) in enumerate(entry.items()):
        yield f"{', ' if k else ''}{json.dumps(key)}: "
        if isinstance(value, Iterator):
            yield "["
            yield from (f"{', ' if i else ''}{json.dumps(item)}" for i, item in enumerate(value))
            yield "]"
        else:
            yield json.dumps(value)
    yield "}"


def _can_be_marked(answer: object) -> bool:
    return hasattr(answer, "as_rounded") or isinstance(answer, list)


def read_json(data: bytes, name: str) -> Results:
    """Invert `json_pieces`. `name` is the file's, for messages."""
    try:
        whole = json.loads(data)
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
        raise InputError(f"{name} is damaged, or is not JSON: {cause}.") from None
    if (
        not isinstance(whole, dict)
        or type(whole.get("format")) is not int
        or "results" not in whole
    ):
        raise InputError(f"{name} is JSON, but not a result saved by symbolic-db.")
    if whole["format"] > FORMAT:
        raise InputError(
            f"{name} is in format {quoted(whole['format'])}, which is newer than this release's "
            f"format {FORMAT}. Upgrade symbolic-db to open it."
        )
    try:
        return _read_results(whole)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        # Later releases may add kinds to the newest format.
        fault = "damaged, or is from a newer release" if whole["format"] == FORMAT else "damaged"
        raise InputError(f"{name} is {fault}: {cause.rstrip('.')}.") from None


def _read_results(whole: Data) -> Results:
    command, entries = whole["command"], checked(list, whole["results"])
    if whole["format"] < 1 or not entries:
        raise ValueError("its format number is wrong, or it has no results")
    if command not in kinds.names():
        raise ValueError(f"this release does not know results of the kind {quoted(command)}")
    kind = kinds.named(command)
    values = tuple(_with_mark(kind.decode(checked(dict, entry)), entry) for entry in entries)
    labels = tuple(
        {key: checked(kind.labels[key], x) for key, x in entry.items() if key in kind.labels}
        for entry in entries
    )
    question = checked(dict, whole["question"])
    for label in labels:  # so that damage shows now, and not when the results are written
        Setting.read(question | label)
        point_of(label)
    return Results(command, question, values, labels)


def _with_mark(answer: object, entry: Data) -> object:
    """Return an answer, still marked if it rests on a computed float."""
    if entry.get("rounded") is True and _can_be_marked(answer):
        return resting_on(answer, Rational(0).as_rounded())
    return answer
