"""Verdicts on a claim, one for each size, and their form as JSON data."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from ..algebra.rational import Rational, read_rational
from .checks import Counterexample

PROVED, REFUTED, UNDECIDED = VERDICTS = "proved", "refuted", "undecided"
CAVEAT = "A range of N is not all N: these verdicts say nothing of other sizes."


@dataclass(frozen=True)
class Verdict:
    """The verdict at one size: "proved", "refuted" or "undecided", the last with its `reason`."""

    size: int
    verdict: str
    method: str = ""
    counterexample: Counterexample | None = None
    reason: str = ""

    @property
    def detail(self) -> str:
        """The counterexample, the reason or the method, whichever tells most."""
        return str(self.counterexample or self.reason or self.method)


@dataclass(frozen=True, repr=False)
class Report:
    """A claim and its verdict at each size. It is true only if every size is proved."""

    claim: str
    statement: str
    results: tuple[Verdict, ...]

    @property
    def verdict(self) -> str:
        """ "refuted" if any size is, else "undecided" if any size is, else "proved"."""
        found = {result.verdict for result in self.results}
        return next(v for v in (REFUTED, UNDECIDED, PROVED) if v in found)

    @property
    def counterexample(self) -> Counterexample | None:
        """The first counterexample."""
        return next((r.counterexample for r in self.results if r.counterexample), None)

    @property
    def summary(self) -> str:
        """The count of each verdict, and the range."""
        counts = Counter(result.verdict for result in self.results)
        sizes = sorted(result.size for result in self.results)
        tally = ", ".join(f"{counts[v]:,} {v}" for v in VERDICTS if counts[v])
        span = f"N = {sizes[0]}" + f" to {sizes[-1]}" * (len(sizes) > 1)
        return f"Of {len(sizes):,} size{'s' * (len(sizes) > 1)} ({span}): {tally}. {CAVEAT}"

    def __bool__(self) -> bool:
        return self.verdict == PROVED

    def __repr__(self) -> str:
        rows = [("N", "verdict", "detail"), *((r.size, r.verdict, r.detail) for r in self.results)]
        table = (f"{size:>5}  {verdict:<9}  {detail}".rstrip() for size, verdict, detail in rows)
        return "\n".join([f"{self.claim}: {self.statement}".rstrip(": "), *table, self.summary])


def verdict_data(verdict: Verdict) -> dict[str, Any]:
    """Return a verdict as JSON data."""
    data = {**vars(verdict), "counterexample": counterexample_data(verdict.counterexample)}
    return {key: value for key, value in data.items() if value not in (None, "")}


def read_verdict(data: dict[str, Any]) -> Verdict:
    """Invert `verdict_data`."""
    if type(data["size"]) is not int or data["verdict"] not in VERDICTS:
        raise ValueError("a size or verdict is not valid")
    method, reason = (str(data.get(key, "")) for key in ("method", "reason"))
    example = read_counterexample(data.get("counterexample"))
    return Verdict(data["size"], data["verdict"], method, example, reason)


def counterexample_data(example: Counterexample | None) -> dict[str, Any] | None:
    """Return a counterexample as JSON data."""

    def plain(part: object) -> object:
        if isinstance(part, tuple):
            return list(map(str, part))
        return str(part) if isinstance(part, Rational) else part

    return {key: plain(part) for key, part in vars(example).items()} if example else None


def read_counterexample(data: dict[str, Any] | None) -> Counterexample | None:
    """Invert `counterexample_data`."""
    if data is None:
        return None
    left, right = (None if data[k] is None else read_rational(data[k]) for k in ("left", "right"))
    start, relation = (None if data[k] is None else str(data[k]) for k in ("start", "relation"))
    r = data["r"]
    if r is not None:
        r = (read_rational(r[0]), read_rational(r[1])) if isinstance(r, list) else read_rational(r)
    return Counterexample(
        None if data["size"] is None else int(str(data["size"])), start, r, left, relation, right
    )
