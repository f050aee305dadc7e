"""How a formula in sizes is written and saved, for closed forms and for guesses."""

from collections.abc import Sequence

from ..algebra import latex as maths
from ..algebra.names import symbol_latex
from ..algebra.summed import Summed, in_latex, sum_sign
from ..algebra.symbolic import to_names
from .decoding import checked
from .forms import Form, form_of
from .page import Math
from .results import Data

# In em: the sign of a sum, its bounds, and the name before it.
_ROOM_FOR_SIGN = 7


class SummedForm(Form[Summed]):
    """A formula in sizes. In LaTeX its sums are named, and set below it."""

    def text(self) -> str:
        return self.value.text()

    def latex(self, typesetter: maths.Typesetter, room: float) -> list[str]:
        head = self.value.head
        if not self.value.sums:
            return form_of(in_latex(head)).latex(typesetter, room)
        is_sum, lines = head.head == "+", []
        terms = zip(head.parts, head.inverted, strict=True) if is_sum else [(head, False)]
        for k, (term, is_subtracted) in enumerate(terms):
            first, *rest = form_of(in_latex(term)).latex(typesetter, room - 2)
            lines += [f"- {first}" if is_subtracted else f"+ {first}" if k else first, *rest]
        for name, total in self.value.sums.items():
            first, *rest = form_of(in_latex(total.term)).latex(typesetter, room - _ROOM_FOR_SIGN)
            lines[-1] += ","
            lines += [f"{symbol_latex(name)} = {sum_sign(total)} {first}", *rest]
        return lines

    def python(self) -> str:
        return self.value.python()

    def mathematica(self) -> str:
        return self.value.mathematica()


def arguments(names: Sequence[str]) -> Math:
    """Return the names of some arguments, as they stand in the brackets of Psi(r, p)."""
    return Math(", ".join(names), ", ".join(map(symbol_latex, names)))


def read_symbols(data: Data, usual: tuple[str, ...]) -> tuple[str, ...]:
    """Return the letters of a saved formula, which are left out if they are the usual ones."""
    return to_names(checked(list, data["symbols"])) if "symbols" in data else usual
