"""Conjectured formulas in N."""

from collections.abc import Iterator
from dataclasses import replace

from ...algebra.summed import Summed
from ...conjectures.guessing import Guess, Size
from ..decoding import checked
from ..kind import Kind, Record
from ..layout import Entry, subject
from ..page import Block, Equation, Math, Page
from ..results import Data, Results
from ..setting import variable_math
from ..sized_formulas import SummedForm, arguments, read_symbols

_USUAL = ("N",)
# The title and the symbol of what a game can be asked, by the key in the question.
_OF_GAMES = {
    "critical": ("Critical benefit-to-cost ratio", Math("(b/c)*", "(b/c)^*")),
    "sigma": ("Structure coefficient", Math("sigma", r"\sigma")),
}


class Guesses(Kind[Guess]):
    types = (Guess,)
    defines_functions = True

    def encode(self, answer: Guess) -> Data:
        data: Data = {key: getattr(answer, key) for key in ("formula", "fitted", "confirmed")}
        if answer.symbols != _USUAL:
            data["symbols"] = answer.symbols
        if answer.infinite:
            data["infinite"] = answer.infinite
        return data

    def decode(self, data: Data) -> Guess:
        symbols = read_symbols(data, _USUAL)
        fitted, confirmed, infinite = (
            tuple(map(_read_size, checked(list, sizes)))
            for sizes in (data["fitted"], data["confirmed"], data.get("infinite", []))
        )
        if data["formula"] is not None:
            Summed.read(checked(str, data["formula"]), symbols)
        answer = Guess(data["formula"], fitted, confirmed, symbols, infinite)
        repr(answer)  # so that damaged sizes show now
        return answer

    def format_for(self, answer: Guess) -> int:
        return 1 if answer.symbols == _USUAL and not answer.infinite else 2

    def records(self, answer: Guess) -> Iterator[Record]:
        yield {"formula": answer.formula, "note": answer.evidence}

    def page(self, results: Results) -> Page:
        page = super().page(results)
        for key, (title, _) in _OF_GAMES.items():
            if results.question.get(key):
                payoff = f", {results.question.get('payoff')} payoff"
                return replace(page, title=title + subject(results) + payoff)
        return page

    def blocks(self, entry: Entry[Guess]) -> Iterator[Block]:
        found = entry.answer
        if found.formula is not None:
            written = SummedForm(Summed.read(found.formula, found.symbols))
            yield Equation(_name(entry), written, "conjecture", found.symbols)
        yield found.evidence


def _read_size(size: object) -> Size:
    if isinstance(size, list):
        first, second = (checked(int, n) for n in size)
        return first, second
    return int(checked(int, size))


def _name(entry: Entry[Guess]) -> Math:
    text, latex, question = entry.symbol.text, entry.symbol.latex, entry.question
    centre, x = (1, Math("(r - 1)", "(r - 1)"))
    if entry.variable != "r":
        centre, x = 0, variable_math(entry.variable)
    if type(order := question.get("derivative")) is int:
        return Math(f"{text}^({order})({centre})", f"{latex}^{{({order})}}({centre})")
    if type(order := question.get("coefficient")) is int:
        return Math(f"[{x.text}^{order}] {text}", f"[{x.latex}^{{{order}}}]\\,{latex}")
    for key, (_, name) in _OF_GAMES.items():
        if question.get(key):
            return name
    if "quantity" in question:
        return entry.name(arguments([entry.variable, *question.get("symbols", [])]))
    names = arguments(entry.answer.symbols)
    return Math(f"f({names.text})", f"f({names.latex})")


KIND = Guesses()
