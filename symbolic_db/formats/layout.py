"""Lays results out as a page for a reader."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..algebra.expression import parse
from ..algebra.rational import Rational, read_rational
from ..conjectures.ring_claims import CLAIMS
from ..conjectures.verdicts import Report
from ..selection.classifying import Classification
from .latex_text import typeset
from .page import Block, Equation, Math, Page, Table
from .proof_page import proof_blocks
from .results import Data, Results

# In words, in text, in LaTeX and in code.
QUANTITY_NAMES = {
    "probability": ("Fixation probability", "Psi", r"\Psi", "psi"),
    "time": ("Conditional fixation time", "tau", r"\tau", "tau"),
    "absorption-time": ("Absorption time", "t", "t", "t"),
}
_UNNAMED = "Result", "f", "f", "f"
_LONGEST_ARGUMENT = 14


def lay_out(results: Results) -> Page:
    """Return the page that shows some results."""
    command, question = results.command, results.question
    if command == "verify":
        report = Report(str(question.get("claim")), str(question.get("statement")), results.values)
        table = Table(["N", "verdict", "detail"], [[v.size, v.verdict, v.detail] for v in results])
        blocks: list[Block] = [
            typeset(report.statement) if report.claim in CLAIMS else report.statement
        ]
        blocks += [table, typeset(report.summary)]
        return Page(f"Claim: {report.claim}", [block for block in blocks if block])
    if command == "prove":
        title = "The slope of the fixation probability on every ring"
        return Page(title, [block for proof in results for block in proof_blocks(proof)])
    if command == "classify":
        title = f"Classes for r > 1 against the complete graph{_setting(results)}"
        return Page(title, list(_classes(results.values)))
    if command == "matrix":
        return Page(f"Transition matrix{_setting(results)}", results.values)
    title = QUANTITY_NAMES.get(str(question.get("quantity")), _UNNAMED)[0] + _setting(results)
    return Page(title, list(_equations(results)))


def _setting(results: Results) -> str:
    question, first = results.question, results.labels[0]
    graph = question.get("graph")
    parts = [f" on {graph.get('name')}" if isinstance(graph, dict) else ""]
    parts += [f"rule {question['rule']}"] if "rule" in question else []
    if all(_start(label) == _start(first) for label in results.labels):
        parts += filter(None, [_start(first) or _start(question)])
    if question.get("average") == "plain":
        parts.append("plain average over starts")
    return ", ".join(parts)


def _start(label: Data) -> str:
    if isinstance(mutants := label.get("mutants"), list):
        return "mutants " + ", ".join(map(str, mutants)) if mutants else "no mutants"
    if "distance" in label:
        return f"distance {label['distance']}"
    return f"{label['start']} start" if "start" in label else ""


def _equations(results: Results) -> Iterator[Block]:
    question, command = results.question, results.command
    # Distances go into the symbol. Answers that differ in any other way are numbered.
    keys = [str({k: x for k, x in label.items() if k != "r"}) for label in results.labels]
    if len({*map(str, results.labels)}) < len(results):
        keys = list(map(str, range(len(results))))
    numbers = {key: k for k, key in enumerate(dict.fromkeys(keys), 1)}
    numbered = len(numbers) > 1 and len(numbers) != len(
        {x.get("distance") for x in results.labels} - {None}
    )
    for k, (label, value) in enumerate(zip(results.labels, results.values, strict=True)):
        quantity = str(label.get("quantity", question.get("quantity")))
        _, text, latex, code = QUANTITY_NAMES.get(quantity, _UNNAMED)
        if numbered or "distance" in label:
            index = str(numbers[keys[k]]) if numbered else f"d={label['distance']}"
            text, latex = f"{text}[{index}]", f"{latex}_{{{index}}}"
            code += "_" + index.replace("=", "")
        if numbered and label and (k == 0 or keys[k] != keys[k - 1]):
            others = [str(label[key]) for key in ("graph", "rule", "average") if key in label]
            yield f"{numbers[keys[k]]}: {', '.join(filter(None, [*others, _start(label)]))}"
        if command == "guess":
            yield from _guess(value, question, text, latex)
        elif command == "closed-form":
            yield Equation(
                Math(f"{text}(r)", f"{latex}(r)"), parse(value.formula, "Nr"), code, "Nr"
            )
            yield typeset(f"This holds for every N >= {value.least}. At r = 1, take the limit.")
        else:
            r = read_rational(label["r"]) if "r" in label else None
            shown = "r" if r is None or len(str(r)) > _LONGEST_ARGUMENT else str(r)
            if r is not None and shown == "r":
                yield Equation(Math("r", "r"), r, "r")
            yield Equation(Math(f"{text}({shown})", f"{latex}({shown})"), value, code)


def _guess(guess: Any, question: Data, text: str, latex: str) -> Iterator[Block]:
    name = Math("f(N)", "f(N)")
    if type(order := question.get("derivative")) is int:
        name = Math(f"{text}^({order})(1)", f"{latex}^{{({order})}}(1)")
    elif type(order := question.get("coefficient")) is int:
        name = Math(f"[(r - 1)^{order}] {text}", f"[(r - 1)^{{{order}}}]\\,{latex}")
    if guess.formula is not None:
        yield Equation(name, parse(guess.formula, "N"), "conjecture", "N")
    yield guess.evidence


def _classes(results: tuple[Classification, ...]) -> Iterator[Block]:
    def detail(result: Classification) -> str:
        if result.error:
            return f"line {result.line}: " * bool(result.line) + result.error
        return "; ".join(map(_bounds, result.crossings))

    rows = [[x.graph, x.kind or "not classified", detail(x)] for x in results]
    yield Table(["graph", "class", "crossings"], rows)
    if len(results) > 1:
        yield Table(["class", "graphs"], Counter(row[1] for row in rows).most_common())


def _bounds(crossing: tuple[Rational, Rational]) -> str:
    """Return bounds on a crossing, rounded outwards to eight places."""
    low, high = crossing
    if low == high:
        return f"r = {low}"
    ends = divmod(low * 10**8 // 1, 10**8), divmod(-(-high * 10**8 // 1), 10**8)
    return " < r < ".join(f"{Rational(whole)}.{places:08}" for whole, places in ends)
