"""Verdicts on a claim, one for each size, and their form as JSON data."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from ..algebra.enclosure import Enclosure
from ..algebra.rational import Rational, read_rational
from .outcomes import Counterexample
from .ring_claims import is_theorem

PROVED, REFUTED, UNDECIDED = VERDICTS = "proved", "refuted", "undecided"
CAVEAT = "A range of N is not all N: these verdicts say nothing of other sizes."
CAVEAT_OF_CASES = "These verdicts say nothing of other cases."


@dataclass(frozen=True)
class Verdict:
    """The verdict on one case: "proved", "refuted" or "undecided", the last with its `reason`.

    `case` names a graph or a tuple of parameters, and `given` is that case, or the size, itself.
    """

    size: int | None
    verdict: str
    method: str = ""
    counterexample: Counterexample | None = None
    reason: str = ""
    case: str | None = None
    given: Any = field(default=None, compare=False, repr=False)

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
        tally = ", ".join(f"{counts[v]:,} {v}" for v in VERDICTS if counts[v])
        noun = "case" if self.heading == "case" else "size"
        count = f"{len(self.results):,} {noun}s" if len(self.results) > 1 else f"1 {noun}"
        if noun == "case":
            return f"Of {count}: {tally}. {CAVEAT_OF_CASES}"
        first, *rest = sorted(result.size or 0 for result in self.results)
        span = f"{first} to {rest[-1]}" if rest else first
        return f"Of {count} (N = {span}): {tally}. {CAVEAT}"

    @property
    def heading(self) -> str:
        """What the verdicts are listed by: "N" or "case"."""
        return "case" if any(result.case for result in self.results) else "N"

    @property
    def pointer(self) -> str:
        """Where to find the proof for every N, if the claim passed and there is one."""
        if not self or not is_theorem(self.claim, self.statement):
            return ""
        return (
            f"This claim is a theorem for every N: run symbolic-db prove {self.claim}, "
            f"or sdb.prove(claim='{self.claim}')."
        )

    def __bool__(self) -> bool:
        return self.verdict == PROVED

    def __repr__(self) -> str:
        rows = [(self.heading, "verdict", "detail")]
        rows += [(r.case or str(r.size), r.verdict, r.detail) for r in self.results]
        width = max(5, *(len(row[0]) for row in rows))
        table = (
            f"{case:>{width}}  {verdict:<9}  {detail}".rstrip() for case, verdict, detail in rows
        )
        title = f"{self.claim}: {self.statement}".rstrip(": ")
        return "\n".join([title, *table, self.summary, self.pointer]).rstrip()


def verdict_data(verdict: Verdict) -> dict[str, Any]:
    """Return a verdict as JSON data."""
    data = {**vars(verdict), "counterexample": counterexample_data(verdict.counterexample)}
    return {key: value for key, value in data.items() if key != "given" and value not in (None, "")}


def read_verdict(data: dict[str, Any]) -> Verdict:
    """Invert `verdict_data`."""
    case = str(data["case"]) if "case" in data else None
    size = data.get("size") if case else data["size"]
    if not (type(size) is int or (case and size is None)) or data["verdict"] not in VERDICTS:
        raise ValueError("a size or verdict is not valid")
    method, reason = (str(data.get(key, "")) for key in ("method", "reason"))
    example = read_counterexample(data.get("counterexample"))
    return Verdict(size, data["verdict"], method, example, reason, case)


def counterexample_data(example: Counterexample | None) -> dict[str, Any] | None:
    """Return a counterexample as JSON data."""

    def plain(part: object) -> object:
        if isinstance(part, tuple):
            return list(map(str, part))
        if isinstance(part, Enclosure):
            return {"centre": str(part.centre), "error": str(part.error), "digits": part.digits}
        return str(part) if isinstance(part, Rational) else part

    if example is None:
        return None
    keys = ["size", "start", "r", "left", "relation", "right"]
    if example.case:
        keys.append("case")
    if example.variable != "r":
        keys.append("variable")
    data = {key: plain(getattr(example, key)) for key in keys}
    if example.others:
        data["others"] = {name: str(value) for name, value in example.others}
    return data


def read_counterexample(data: dict[str, Any] | None) -> Counterexample | None:
    """Invert `counterexample_data`."""
    if data is None:
        return None
    left, right = (_read_side(data[k]) for k in ("left", "right"))
    start, relation = (None if data[k] is None else str(data[k]) for k in ("start", "relation"))
    r = data["r"]
    if r is not None:
        r = (read_rational(r[0]), read_rational(r[1])) if isinstance(r, list) else read_rational(r)
    size = None if data["size"] is None else int(str(data["size"]))
    case = str(data["case"]) if "case" in data else None
    others = tuple(
        (str(name), read_rational(x)) for name, x in dict(data.get("others", {})).items()
    )
    return Counterexample(
        size, start, r, left, relation, right, case, str(data.get("variable", "r")), others=others
    )


def _read_side(data: object) -> Rational | Enclosure | None:
    if isinstance(data, dict):
        centre, error = read_rational(data["centre"]), read_rational(data["error"])
        return Enclosure(centre, error, int(str(data["digits"])))
    return None if data is None else read_rational(data)
