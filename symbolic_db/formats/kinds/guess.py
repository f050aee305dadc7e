"""Conjectured formulas in N."""

from collections.abc import Iterator

from ...algebra.expression import parse
from ...conjectures.guessing import Guess
from ..decoding import checked, checked_formula
from ..kind import Kind, Record
from ..layout import Entry
from ..page import Block, Equation, Math
from ..results import Data


class Guesses(Kind[Guess]):
    types = (Guess,)
    defines_functions = True

    def encode(self, answer: Guess) -> Data:
        return dict(vars(answer))

    def decode(self, data: Data) -> Guess:
        fitted, confirmed = (
            tuple(checked(int, size) for size in checked(list, data[key]))
            for key in ("fitted", "confirmed")
        )
        return Guess(checked_formula(data["formula"], "N"), fitted, confirmed)

    def records(self, answer: Guess) -> Iterator[Record]:
        yield {"formula": answer.formula, "note": answer.evidence}

    def blocks(self, entry: Entry[Guess]) -> Iterator[Block]:
        if entry.answer.formula is not None:
            yield Equation(_name(entry), parse(entry.answer.formula, "N"), "conjecture", ("N",))
        yield entry.answer.evidence


def _name(entry: Entry[Guess]) -> Math:
    text, latex = entry.symbol.text, entry.symbol.latex
    if type(order := entry.question.get("derivative")) is int:
        return Math(f"{text}^({order})(1)", f"{latex}^{{({order})}}(1)")
    if type(order := entry.question.get("coefficient")) is int:
        return Math(f"[(r - 1)^{order}] {text}", f"[(r - 1)^{{{order}}}]\\,{latex}")
    return Math("f(N)", "f(N)")


KIND = Guesses()
