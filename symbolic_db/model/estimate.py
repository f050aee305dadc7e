"""The result of a simulation."""

from dataclasses import dataclass, field
from math import nan
from typing import Any


@dataclass(frozen=True)
class Estimate:
    """A simulated estimate and its standard error. Each is None where the runs cannot give it.

    `samples`, if they were asked for, is an array with a value for each run that counts: its number
    of steps, or for a probability whether it fixed.
    """

    estimate: float | None
    stderr: float | None
    runs: int
    fixed: int
    samples: Any = field(default=None, repr=False, compare=False)

    def __float__(self) -> float:
        return nan if self.estimate is None else self.estimate

    def __format__(self, spec: str) -> str:
        is_numeric = spec.endswith((*"eEfFgG%",)) or "." in spec
        return format(float(self) if is_numeric else str(self), spec)

    def __str__(self) -> str:
        runs = "1 run" if self.runs == 1 else f"{self.runs:,} runs"
        if self.estimate is None:
            cause = "no run fixed"
            if self.fixed == self.runs:
                cause = "too few runs had this outcome"
            elif self.fixed:
                cause = "no run had this outcome from some start"
            return f"no estimate: {cause} in {runs}"
        error = "unknown" if self.stderr is None else f"{self.stderr:.2g}"
        fixed = f"{self.fixed:,} fixed" if self.fixed else "no run fixed"
        return f"{self.estimate:.8g} (estimate; standard error {error}; {runs}, {fixed})"
