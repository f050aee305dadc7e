"""Results as JSON, format 1. docs/formats.md describes it. Exact numbers are strings."""

import json

from .._version import __version__
from ..runtime.errors import InputError, quoted
from . import kinds
from .decoding import checked
from .results import Data, Results
from .setting import point_of

FORMAT = 1


def write_json(results: Results) -> str:
    """Return the results as one JSON object, with a line for each entry."""
    kind = results.kind
    head = {"format": FORMAT, "program": f"symbolic-db {__version__}", "command": results.command}
    lines = [f"  {json.dumps(k)}: {json.dumps(v)}," for k, v in head.items()]
    lines.append(f'  "question": {json.dumps(results.question)},')
    if kind.note:
        lines.append(f'  "note": {json.dumps(kind.note)},')
    pairs = zip(results.labels, results.values, strict=True)
    entries = ",\n".join(
        f"    {json.dumps({**label, **kind.encode(value)})}" for label, value in pairs
    )
    return "\n".join(["{", *lines, '  "results": [', entries, "  ]", "}", ""])


def read_json(data: bytes, name: str) -> Results:
    """Invert `write_json`. `name` is the file's, for messages."""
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
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{name} is damaged: {cause.rstrip('.')}.") from None


def _read_results(whole: Data) -> Results:
    command, entries = whole["command"], checked(list, whole["results"])
    if whole["format"] != FORMAT or not entries:
        raise ValueError("its format number is wrong, or it has no results")
    kind = kinds.named(command)
    values = tuple(kind.decode(checked(dict, entry)) for entry in entries)
    labels = tuple(
        {key: checked(kind.labels[key], x) for key, x in entry.items() if key in kind.labels}
        for entry in entries
    )
    for label in labels:
        point_of(label)
    return Results(command, checked(dict, whole["question"]), values, labels)
