"""What the name of a column says of it."""

import re
from itertools import pairwise

_SUFFIX = r"[ _.-]?(?:id|node|vertex|name)?[ _.-]?(?:id)?"
_SOURCES = "source|from|src|tail|origin|sender|ego|parent|quelle|von|de|origen"
_TARGETS = "target|to|dst|dest|destination|head|receiver|alter|child|ziel|nach|vers|cible|destino"
_NUMBERED = r"(?:node|vertex|site|id|column|individual|name|ind|n)[ _.-]?[12abuvij]"
_LETTERS = ("u", "v"), ("i", "j"), ("v1", "v2"), ("x1", "x2")

_IDS = {"id", "ids", "uid", "eid", "edgeid", "rowid", "index", "idx", "key", "row", "unnamed"}
_TIMES = {
    "time", "timestamp", "timestep", "unixtime", "datetime", "date", "epoch", "ts", "t", "year",
    "yr", "month", "week", "day", "hour", "season", "period", "step", "onset", "terminus", "start",
    "end", "created",
}  # fmt: skip
_KINDS = {"label", "type", "layer", "name"}
_AMOUNTS = {
    "weight", "weights", "w", "count", "counts", "n", "value", "strength", "frequency", "freq",
    "duration", "distance", "length", "cost", "rate", "flow", "score",
}  # fmt: skip


def _words(name: str) -> set[str]:
    """Return the words of a name such as edge_id, "Edge ID" or EdgeId."""
    return set(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def is_amount(name: str) -> bool:
    """Whether a column is named like a weight."""
    return bool(_words(name) & _AMOUNTS)


def is_time(name: str) -> bool:
    """Whether a column is named like a time or a year."""
    return bool(_words(name) & _TIMES) and not is_amount(name)


def is_id(name: str) -> bool:
    """Whether a column is named like an id, or has no name as an index has none."""
    return name in ("", "X", "#") or (bool(_words(name) & _IDS) and not is_amount(name))


def is_no_weight(name: str) -> bool:
    """Whether a column's name rules it out as the weight."""
    return is_time(name) or is_id(name) or name.lower() in _KINDS


def is_source(name: str) -> bool:
    """Whether a column is named as the start of an edge."""
    return bool(re.fullmatch(f"(?:{_SOURCES}|start){_SUFFIX}", name, re.I))


def named_ends(header: list[str]) -> tuple[int, int] | None:
    """Return the columns that are named as a source and a target."""
    return _pair(header, _SOURCES, _TARGETS) or _pair(
        header, f"{_SOURCES}|start", f"{_TARGETS}|end"
    )


def find_ends(header: list[str]) -> tuple[int, int] | None:
    """Return the columns of the vertices, if the names show them. Start and end may be times."""
    return _pair(header, _SOURCES, _TARGETS) or _numbered(header) or named_ends(header)


def _pair(header: list[str], sources: str, targets: str) -> tuple[int, int] | None:
    source, target = (
        next((k for k, name in enumerate(header) if re.fullmatch(pattern, name, re.I)), None)
        for pattern in (f"(?:{sources}){_SUFFIX}", f"(?:{targets}){_SUFFIX}")
    )
    return None if source is None or target is None else (source, target)


def _numbered(header: list[str]) -> tuple[int, int] | None:
    for k, pair in enumerate(pairwise(name.lower() for name in header)):
        if pair in _LETTERS or all(re.fullmatch(_NUMBERED, name) for name in pair):
            return k, k + 1
    return None
