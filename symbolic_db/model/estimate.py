"""The result of a simulation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """A simulated estimate and its standard error. Each is None where the runs cannot give it."""

    estimate: float | None
    stderr: float | None
    runs: int
    fixed: int

    def __str__(self) -> str:
        runs = f"{self.runs:,} run{'s' * (self.runs != 1)}"
        if self.estimate is None:
            cause = "no run fixed from some start" if self.fixed else "no run fixed"
            return f"no estimate: {cause} in {runs}"
        error = "unknown" if self.stderr is None else f"{self.stderr:.2g}"
        fixed = f"{self.fixed:,} fixed" if self.fixed else "no run fixed"
        return f"{self.estimate:.8g} (estimate; standard error {error}; {runs}, {fixed})"
