"""A rule and where its selection acts, read once for work that builds many models."""

from dataclasses import dataclass
from typing import Any

from ..process.families import complete
from ..process.graph import Graph
from .model import Model


@dataclass(frozen=True)
class Updating:
    """A rule's usual name, its selection, and whether the rule holds a computed float."""

    rule: str
    selection: str = "birth"
    rounded: bool = False

    @classmethod
    def of(cls, rule: str, selection: str | None) -> "Updating":
        """Read a user's rule, with any error or warning now and not once for each model."""
        return cls(Model(complete(2), rule).rule, selection or "birth")

    def model(self, graph: Graph) -> Model:
        """Return the model on a graph."""
        return Model(graph, self.rule)

    def data(self) -> dict[str, Any]:
        """Return JSON data, which leaves out the usual selection."""
        if self.selection == "birth":
            return {"rule": self.rule}
        return {"rule": self.rule, "selection": self.selection}

    def __str__(self) -> str:
        return self.rule if self.selection == "birth" else f"{self.rule} with selection on death"
