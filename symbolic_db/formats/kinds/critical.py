"""Critical benefit-to-cost ratios."""

from collections import Counter
from collections.abc import Iterator
from types import MappingProxyType

from ...algebra.enclosure import Enclosure
from ...algebra.rational import Rational, read_rational
from ...selection.ratios import SIDES, UNDECIDED, CriticalRatio
from ..decoding import checked, enclosure_data, read_enclosure
from ..forms import Fitted
from ..kind import Kind, Record
from ..layout import subject
from ..page import Block, Digits, Equation, Math, Page, Table
from ..results import Data, Results
from ..setting import LABELS, Setting

_NAME = Math("(b/c)*", "(b/c)^{*}")
# A longer fraction would swamp a table. JSON and CSV always hold it.
_LONGEST_IN_TABLE = 40


class Ratios(Kind[CriticalRatio]):
    types = (CriticalRatio,)
    labels = MappingProxyType({key: kind for key, kind in LABELS.items() if key != "graph"})
    may_be_summarised = True

    def format_for(self, answer: CriticalRatio) -> int:
        return 2

    def encode(self, answer: CriticalRatio) -> Data:
        data: Data = {"graph": answer.graph}
        if answer.line:
            data["line"] = answer.line
        if answer.error:
            return data | {"favoured": None, "error": answer.error, "too_large": answer.too_large}
        if isinstance(answer.ratio, Enclosure):
            data |= enclosure_data(answer.ratio)
        elif answer.favoured == UNDECIDED:
            data |= {"value": None, "radius": None}
        else:
            data["ratio"] = None if answer.ratio is None else str(answer.ratio)
        return data | {"favoured": answer.favoured}

    def decode(self, data: Data) -> CriticalRatio:
        ratio: Rational | Enclosure | None = None
        if data.get("value") is not None:
            ratio = read_enclosure(data)
        elif data.get("ratio") is not None:
            ratio = read_rational(data["ratio"])
        side, error = data["favoured"], checked(str, data.get("error", ""))
        if side not in ((None,) if error else SIDES[2:] if ratio is None else SIDES[:2]):
            raise ValueError("the side on which cooperation is favoured is not valid")
        name, line = checked(str, data["graph"]), checked(int | None, data.get("line"))
        return CriticalRatio(name, ratio, side, error, bool(data.get("too_large")), line)

    def records(self, answer: CriticalRatio) -> Iterator[Record]:
        record: Record = {"graph": answer.graph, "line": answer.line}
        if isinstance(answer.ratio, Enclosure):
            record |= zip(("value", "radius"), map(Digits, answer.ratio.decimals()), strict=True)
        else:
            rounded = None if answer.ratio is None else Digits(answer.ratio.decimal())
            record |= {"ratio": answer.ratio, "rounded": rounded}
        yield record | {"favoured": answer.favoured, "error": answer.error or None}

    def page(self, results: Results) -> Page:
        names = {x.graph for x in results}
        title = "Critical benefit-to-cost ratio"
        if len(names) == 1:
            title += f" on {results[0].graph}"
        title += subject(results)
        if "payoff" in results.question:
            title += f", {results.question['payoff']} payoff"
        if isinstance(played := results.question.get("interaction"), dict):
            title += f", played on {played.get('name')}"
        if len(results) > 1:
            return Page(title, list(_tables(results, len(names) > 1)))
        [only] = results
        sentence = f"{only.meaning[:1].upper()}{only.meaning[1:]}."
        if only.ratio is None:
            return Page(title, [sentence])
        return Page(title, [Equation(_NAME, only.ratio, "ratio"), sentence])


def _tables(results: Results, many_graphs: bool) -> Iterator[Block]:
    starts = [Setting.read(label).start for label in results.labels]
    columns: dict[str, list[object]] = {}
    if many_graphs:
        columns["graph"] = [x.graph for x in results]
    if len(set(filter(None, starts))) > 1:
        columns["start"] = list(starts)
    columns["b/c"] = list(map(_decimal, results))
    if any(exact := list(map(_short_fraction, results))):
        columns["exactly"] = list(exact)
    columns["cooperation is favoured"] = [x.favoured or x.error for x in results]
    yield Table(list(columns), list(zip(*columns.values(), strict=True)))
    if many_graphs:
        tally = Counter(x.favoured or "no answer" for x in results)
        yield Table(["favoured", "count"], tally.most_common())


def _decimal(result: CriticalRatio) -> object:
    if isinstance(result.ratio, Rational):
        return Digits(result.ratio.decimal(10))
    if result.ratio is None and result.favoured:
        return "perhaps infinite" if result.favoured == UNDECIDED else "infinite"
    return result.ratio


def _short_fraction(result: CriticalRatio) -> Fitted | None:
    if isinstance(result.ratio, Rational) and len(str(result.ratio)) <= _LONGEST_IN_TABLE:
        return Fitted(result.ratio)
    return None


KIND = Ratios()
