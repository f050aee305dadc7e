"""The typed reading of a result's `question` and `labels`, which are JSON data."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ..algebra.names import symbol_latex
from ..algebra.rational import Rational, read_rational
from .page import Math
from .results import POINTS, Data

# The labels that an entry may have, and their types in JSON.
LABELS: dict[str, type | tuple[type, ...]] = {
    "graph": str, "distance": int, "mutants": list, "start": str, "vertex": (int, str),
    "rule": str, "selection": str, "fitness": dict,
    "quantity": str, "average": str, "moment": int, "variance": bool,
    **dict.fromkeys(POINTS, str),
}  # fmt: skip
# A title lists the fitness of so many sites at most. JSON holds them all.
_MOST_SITES_NAMED = 6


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

    def moment(self, order: int) -> "Symbol":
        """Return the name of the mean of the time's power."""
        words = f"Moment {order} of the {self.words.lower()}"
        latex = rf"\langle {self.latex}^{{{order}}} \rangle"
        return Symbol(words, f"<{self.text}^{order}>", latex, f"{self.code}_moment{order}")

    def variance(self) -> "Symbol":
        """Return the name of the time's variance."""
        words, latex = f"Variance of the {self.words.lower()}", rf"\mathrm{{Var}}\,{self.latex}"
        return Symbol(words, f"Var {self.text}", latex, f"{self.code}_variance")


QUANTITY_NAMES = {
    "probability": Symbol("Fixation probability", "Psi", r"\Psi", "psi"),
    "time": Symbol("Conditional fixation time", "tau", r"\tau", "tau"),
    "absorption-time": Symbol("Absorption time", "t", "t", "t"),
    "extinction-time": Symbol("Conditional extinction time", "eta", r"\eta", "eta"),
}
_UNNAMED = Symbol("Result", "f", "f", "f")
_FORMAT_1_QUANTITIES = "", "probability", "time", "absorption-time"


@dataclass(frozen=True)
class Setting:
    """What a question or a label says, mostly in words. What it leaves unsaid is empty, or None."""

    graph: str
    rule: str
    selection: str
    fitness: str
    symbols: tuple[str, ...]
    variable: str
    start: str
    distance: int | None
    quantity: str
    average: str
    moment: int
    variance: bool

    @classmethod
    def read(cls, data: Data) -> "Setting":
        """Return the setting in a question, in a label, or in both merged."""
        graph = data.get("graph", "")
        is_game = "delta" in data or data.get("fitness", {}).get("kind") == "game"
        return cls(
            graph=str(graph.get("name") if isinstance(graph, dict) else graph),
            rule=str(data.get("rule", "")),
            selection="selection on death" if data.get("selection") == "death" else "",
            fitness=_fitness(data["fitness"]) if data.get("fitness") else "",
            symbols=tuple(map(str, data.get("symbols", ()))),
            variable=checked_name(data.get("variable", "delta" if is_game else "r")),
            start=_start(data),
            distance=data.get("distance"),
            quantity=str(data.get("quantity", "")),
            average=str(data.get("average", "")),
            moment=int(data.get("moment", 1)),
            variance=bool(data.get("variance")),
        )

    @property
    def symbol(self) -> Symbol:
        """The name of the quantity."""
        mean = QUANTITY_NAMES.get(self.quantity, _UNNAMED)
        if self.variance:
            return mean.variance()
        return mean if self.moment == 1 else mean.moment(self.moment)

    @property
    def model(self) -> list[str]:
        """What the model has besides its graph and its rule."""
        symbols = f"symbols {', '.join(self.symbols)}" if self.symbols else ""
        return [part for part in (self.selection, self.fitness, symbols) if part]

    @property
    def words(self) -> str:
        """All but the quantity, as a caption."""
        parts = self.graph, self.rule, *self.model, self.average, self.start
        return ", ".join(filter(None, parts))

    @property
    def fits_format_1(self) -> bool:
        """Whether a reader of format 1, which ignores the keys it does not know, is not misled."""
        is_mean = self.moment == 1 and not self.variance and self.quantity in _FORMAT_1_QUANTITIES
        return is_mean and not self.model and self.variable == "r"


def checked_name(name: object) -> str:
    """Return a variable's name from a file, once it is known to be only a name."""
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d]\w*", name):
        raise ValueError("the name of a variable is not valid")
    return name


def variable_math(name: str) -> Math:
    """Return a variable's name, with its LaTeX for math mode."""
    return Math(name, symbol_latex(name))


def point_of(label: Data) -> Rational | None:
    """Return the r, or the delta, at which an answer was found."""
    return next((read_rational(label[name]) for name in POINTS if name in label), None)


def _start(data: Data) -> str:
    if "vertex" in data:
        return f"mutant at {data['vertex']}"
    if isinstance(mutants := data.get("mutants"), list):
        return "mutants " + ", ".join(map(str, mutants)) if mutants else "no mutants"
    if "distance" in data:
        return f"distance {data['distance']}"
    return f"{data['start']} start" if "start" in data else ""


def _fitness(data: Data) -> str:
    if data["kind"] == "game":
        rows = ", ".join(f"[{', '.join(map(str, row))}]" for row in data["matrix"])
        terms = [f"{data['payoff']} payoff", f"{data['form']} fitness"]
        if data.get("interaction"):
            terms.append(f"played on {data['interaction']['name']}")
        return f"game [{rows}] ({', '.join(terms)})"
    if len(sites := data["sites"]) > _MOST_SITES_NAMED:
        return f"fitness by site on {len(sites):,} vertices"
    listed = "; ".join(f"{vertex}: {mutant}, {resident}" for vertex, mutant, resident in sites)
    return f"fitness of mutant, resident by site ({listed})"
