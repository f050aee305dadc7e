"""The typed reading of a result's `question` and `labels`, which are JSON data."""

from dataclasses import dataclass
from typing import NamedTuple

from ..algebra.rational import Rational, read_rational
from .results import Data

# The labels that an entry may have, and their types in JSON.
LABELS: dict[str, type] = {"graph": str, "distance": int, "mutants": list, "start": str, "r": str}
LABELS |= {"rule": str, "quantity": str, "average": str}


class Symbol(NamedTuple):
    """The name of a quantity in words, in text, in LaTeX and in code."""

    words: str
    text: str
    latex: str
    code: str

    def indexed(self, index: str) -> "Symbol":
        """Return the symbol with a subscript, such as 2 or d=1."""
        code = f"{self.code}_{index.replace('=', '')}"
        return Symbol(self.words, f"{self.text}[{index}]", f"{self.latex}_{{{index}}}", code)


QUANTITY_NAMES = {
    "probability": Symbol("Fixation probability", "Psi", r"\Psi", "psi"),
    "time": Symbol("Conditional fixation time", "tau", r"\tau", "tau"),
    "absorption-time": Symbol("Absorption time", "t", "t", "t"),
}
_UNNAMED = Symbol("Result", "f", "f", "f")


@dataclass(frozen=True)
class Setting:
    """What a question or a label says. What it leaves unsaid is empty, or None."""

    graph: str
    rule: str
    start: str
    distance: int | None
    quantity: str
    average: str

    @classmethod
    def read(cls, data: Data) -> "Setting":
        """Return the setting in a question, in a label, or in both merged."""
        graph = data.get("graph", "")
        return cls(
            graph=str(graph.get("name") if isinstance(graph, dict) else graph),
            rule=str(data.get("rule", "")),
            start=_start(data),
            distance=data.get("distance"),
            quantity=str(data.get("quantity", "")),
            average=str(data.get("average", "")),
        )

    @property
    def symbol(self) -> Symbol:
        """The name of the quantity."""
        return QUANTITY_NAMES.get(self.quantity, _UNNAMED)


def point_of(label: Data) -> Rational | None:
    """Return the r at which an answer was found."""
    return read_rational(label["r"]) if "r" in label else None


def _start(data: Data) -> str:
    if isinstance(mutants := data.get("mutants"), list):
        return "mutants " + ", ".join(map(str, mutants)) if mutants else "no mutants"
    if "distance" in data:
        return f"distance {data['distance']}"
    return f"{data['start']} start" if "start" in data else ""
