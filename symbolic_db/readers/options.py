"""What a user can say about a graph file, and what the readers say back."""

import re
from dataclasses import dataclass, field

from ..runtime.errors import InputError, quoted

_NUMBER = re.compile(
    r"[-+−]?(?:[0-9][0-9.,]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?(?:/[0-9]+)?"
    r"|(?i:[-+]?(?:nan|inf|infinity))"
)


def is_number(cell: str) -> bool:
    """Whether a cell is meant as a number, though it may not be a valid weight."""
    return bool(_NUMBER.fullmatch(cell))


@dataclass(frozen=True)
class Options:
    """The options of `read_graph`. Readers add to `notes` whatever they had to assume."""

    name: str = "graph"
    layout: str | None = None
    directed: bool = False
    undirected: bool = False
    weight: str | None = "weight"
    columns: tuple[str, ...] = ()
    sum_repeats: bool = False
    header: bool | None = None
    comments: bool | None = None
    decimal: str | None = None
    part: str | None = None
    symbols: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.decimal not in (None, "comma", "point"):
            raise InputError(f"The decimal mark is comma or point, not {quoted(self.decimal)}.")
        if self.directed and self.undirected:
            raise InputError("Give either --directed or --undirected.")
        if self.columns and (len(self.columns) != 2 or self.columns[0] == self.columns[1]):
            raise InputError(
                "--columns takes two columns, by name or by number from 1, such as from,to or 2,3."
            )

    @property
    def named_weight(self) -> str | None:
        """The name that the user gave for the weights. It must be found, unlike the default."""
        return None if self.weight == "weight" else self.weight

    def note(self, text: str) -> None:
        """Tell the user of an assumption, once."""
        if text not in self.notes:
            self.notes.append(text)

    def is_weight(self, cell: str) -> bool:
        """Whether a cell is meant as a number, or as an expression in the user's symbols."""
        return is_number(cell) or self.has_symbols(cell)

    def has_symbols(self, cell: str) -> bool:
        """Whether a cell has letters, and they all spell the user's symbols."""
        if not self.symbols:
            return False
        rest = cell
        for symbol in sorted(self.symbols, key=len, reverse=True):
            rest = rest.replace(symbol, " ")
        return rest != cell and not any(map(str.isalpha, rest))

    def refuse_named_weight(self, owner: str) -> None:
        """Fail if the user named a weight, where there is nothing to choose from."""
        if self.named_weight is not None:
            raise InputError(
                f"{owner} has no column or attribute {quoted(self.weight)}. Leave out --weight."
            )
