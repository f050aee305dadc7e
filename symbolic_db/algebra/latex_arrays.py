"""Matrices in LaTeX. An entry too wide for its column gets a name, and is set below."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from .latex import LINE, array_latex, width

# In em: the room for an array, the gap between its columns, and the widths at which entries are
# tried, from all of them in place down to only the shortest fractions.
_ROOM, _GAP = 31.5, 0.6
_WIDEST_ENTRIES = 12.0, 8.0, 6.0, 4.0, 3.0, 1.5
# An entry is set in text style, in which the parts of a fraction are smaller.
_FRACTION_SCALE = 0.8
ARRAY_STYLE = r"\renewcommand{\arraystretch}{1.6}\setlength{\arraycolsep}{0.3em}"


@dataclass
class Arrays:
    """Sets the blocks of one matrix, with one name for each wide entry however often it occurs."""

    letter: str
    names: dict[str, str] = field(default_factory=dict)

    @classmethod
    def avoiding(cls, entries: Iterable[str]) -> "Arrays":
        """Return a setter whose names are not the symbols in some entries."""
        used = set(re.sub(r"\\[a-zA-Z]+", "", "".join(entries)))
        return cls(next((letter for letter in "pquv" if letter not in used), r"\mathsf{p}"))

    def fit(
        self, rows: Sequence[str], columns: Sequence[str], entries: list[list[str]]
    ) -> str | None:
        """Return an array that fits the page, or None if it has too many columns."""
        array = self._fit(rows, columns, entries)
        if array is None and rows == columns:  # numbers make narrower headings than names
            numbers = [str(k) for k in range(1, len(rows) + 1)]
            named = [f"{k}{{:}}\\ {name}" for k, name in zip(numbers, rows, strict=True)]
            return self._fit(named, numbers, entries)
        return array

    def _fit(
        self, rows: Sequence[str], columns: Sequence[str], entries: list[list[str]]
    ) -> str | None:
        for widest in _WIDEST_ENTRIES:
            names = dict(self.names)
            for entry in (entry for row in entries for entry in row):
                if entry not in names and ("\n" in entry or _entry_width(entry) > widest):
                    names[entry] = f"{self.letter}_{{{len(names) + 1}}}"
            shown = [[names.get(entry, entry) for entry in row] for row in entries]
            table = [rows, *zip(columns, *shown, strict=True)]
            if sum(max(map(_entry_width, column)) + _GAP for column in table) <= _ROOM:
                self.names = names
                return array_latex(rows, columns, shown)
        return None

    def definitions(self) -> list[str]:
        """Return the rows of an alignment that defines the names, with as many a row as fit."""
        widths = [LINE if "\n" in entry else width(entry) + 4 for entry in self.names]
        across = max(int(_ROOM // max(widths, default=LINE)), 1)
        cells = [f"{name} &= {entry}" for entry, name in self.names.items()]
        return [" & ".join(cells[k : k + across]) for k in range(0, len(cells), across)]


def _entry_width(entry: str) -> float:
    return width(entry) * (_FRACTION_SCALE if entry.startswith(r"\frac") else 1)
