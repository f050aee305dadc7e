"""Formulas that hold for every size N."""

from collections.abc import Iterator

from ...algebra.expression import parse
from ...closed_forms.ring import ClosedForm
from ..decoding import checked, checked_formula
from ..kind import Kind, Record
from ..latex_text import typeset
from ..layout import Entry
from ..page import Block, Equation, Math
from ..results import Data


class ClosedForms(Kind[ClosedForm]):
    types = (ClosedForm,)
    defines_functions = True

    def encode(self, answer: ClosedForm) -> Data:
        return {"formula": answer.formula, "least": answer.least}

    def decode(self, data: Data) -> ClosedForm:
        formula = checked_formula(checked(str, data["formula"]), "Nr")
        return ClosedForm(formula, checked(int, data["least"]))

    def records(self, answer: ClosedForm) -> Iterator[Record]:
        yield self.encode(answer)

    def blocks(self, entry: Entry[ClosedForm]) -> Iterator[Block]:
        form, name = entry.answer, entry.name(Math("r", "r"))
        yield Equation(name, parse(form.formula, "Nr"), entry.symbol.code, ("N", "r"))
        yield typeset(f"This holds for every N >= {form.least}. At r = 1, take the limit.")


KIND = ClosedForms()
