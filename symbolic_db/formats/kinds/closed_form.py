"""Formulas that hold for every size N."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf

from ...algebra.summed import Summed
from ...closed_forms.form import ClosedForm
from ...runtime.errors import InputError
from ..decoding import checked
from ..kind import Kind, Record
from ..latex_text import typeset
from ..layout import Entry
from ..page import Block, Equation, Math
from ..results import Data
from ..sized_formulas import SummedForm, arguments, read_symbols

_USUAL = "N", "r"


class ClosedForms(Kind[ClosedForm]):
    types = (ClosedForm,)
    defines_functions = True

    def encode(self, answer: ClosedForm) -> Data:
        data: Data = {"formula": answer.formula, "least": answer.least}
        return data if answer.symbols == _USUAL else data | {"symbols": list(answer.symbols)}

    def decode(self, data: Data) -> ClosedForm:
        formula, least = checked(str, data["formula"]), checked(int, data["least"])
        form = ClosedForm(formula, least, read_symbols(data, _USUAL))
        _written(form)  # so that damage shows now
        return form

    def format_for(self, answer: ClosedForm) -> int:
        return 1 if answer.symbols == _USUAL and not _written(answer).value.sums else 2

    def records(self, answer: ClosedForm) -> Iterator[Record]:
        yield {"formula": answer.formula, "least": answer.least}

    def blocks(self, entry: Entry[ClosedForm]) -> Iterator[Block]:
        form, code = entry.answer, entry.symbol.code
        others = [name for name in form.symbols if name not in form.sizes]
        name = entry.name(arguments(others or form.sizes))
        yield Equation(name, _written(form), code, form.symbols)
        sizes = " and ".join(f"{size} >= {form.least}" for size in form.sizes)
        notes = [f"This holds for every {sizes}."] if sizes else []
        if "r" in form.symbols:
            notes.append("At r = 1, take the limit.")
        yield typeset(" ".join(notes))
        if entry.question.get("limits") is True:
            yield from _limits(entry)


def _limits(entry: Entry[ClosedForm]) -> Iterator[Block]:
    """Yield the value at r = 1, and the limits as the size grows where they are found."""
    form, code = entry.answer, entry.symbol.code
    neutral = form.neutral()
    yield Equation(entry.name(Math("1", "1")), _shown(neutral), f"{code}_neutral", neutral.symbols)
    with suppress(InputError):
        limits, size = form.limit(), form.growing_size
        for word, sign, limit in ("above", ">", limits.above), ("below", "<", limits.below):
            if limit == inf:
                yield typeset(f"For r {sign} 1 it grows without bound as {size} does.")
                continue
            name = Math(
                f"lim[{size} -> oo, r {sign} 1] {entry.symbol.text}",
                rf"\lim_{{{size} \to \infty,\ r {sign} 1}} {entry.symbol.latex}",
            )
            yield Equation(name, _shown(limit), f"{code}_limit_{word}", limit.symbols)


def _shown(value: object) -> object:
    return _written(value) if isinstance(value, ClosedForm) else value


def _written(form: ClosedForm) -> SummedForm:
    return SummedForm(Summed.read(form.formula, form.symbols))


KIND = ClosedForms()
