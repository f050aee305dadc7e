"""Estimates by simulation."""

from collections.abc import Iterator

from ...model.estimate import Estimate
from ..decoding import checked
from ..kind import Kind, Record
from ..page import Digits
from ..results import Data


class Estimates(Kind[Estimate]):
    types = (Estimate,)
    tabulated = True

    def encode(self, answer: Estimate) -> Data:
        return {key: getattr(answer, key) for key in ("estimate", "stderr", "runs", "fixed")}

    def decode(self, data: Data) -> Estimate:
        estimate, stderr = (checked(float | None, data[key]) for key in ("estimate", "stderr"))
        return Estimate(estimate, stderr, checked(int, data["runs"]), checked(int, data["fixed"]))

    def records(self, answer: Estimate) -> Iterator[Record]:
        yield self.encode(answer)

    def cells(self, answer: Estimate) -> Record:
        estimate = "none" if answer.estimate is None else Digits(f"{answer.estimate:.8g}")
        error = "unknown" if answer.stderr is None else Digits(f"{answer.stderr:.2g}")
        counts = {"runs": answer.runs, "fixed": answer.fixed}
        return {"estimate": estimate, "standard error": error, **counts}


KIND = Estimates()
