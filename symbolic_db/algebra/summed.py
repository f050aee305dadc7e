"""The text of a formula in sizes, which may hold finite sums. It is parsed, and never evaluated."""

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from math import e
from typing import Any, NamedTuple

from flint import fmpq

from ..runtime.limits import check_limit
from .atoms import Atoms
from .expression import Expression, parse
from .names import mathematica_name, python_name, symbol_latex
from .rearranging import number
from .symbolic import Scalar, Symbolic, symbols_of
from .telescoping import INDEX

# The base of natural logarithms, as SymPy and the Wolfram Language spell it. Only limits have it.
EULER = "E"
_SUM = re.compile(rf"Sum\(([^,]+), \({INDEX}, ([^,()]+), ([^,()]+)\)\)")


class WrittenSum(NamedTuple):
    """The sum of a term over k, from `low` to `high`."""

    term: Expression
    low: Expression
    high: Expression


@dataclass(frozen=True)
class Summed:
    """A formula whose `head` refers to its `sums` by name.

    >>> Summed.read("2*Sum(1/k, (k, 1, N))", ["N"]).value(Atoms(), {"N": fmpq(3)})
    11/3
    """

    head: Expression
    sums: Mapping[str, WrittenSum]
    letters: tuple[str, ...]

    @classmethod
    def read(cls, text: str, letters: Iterable[str]) -> "Summed":
        """Parse a formula in SymPy's syntax."""
        names, sums = tuple(letters), dict[str, WrittenSum]()

        def named(match: re.Match[str]) -> str:
            name = f"S_{len(sums) + 1}"
            low, high = parse(match[2], names), parse(match[3], names)
            sums[name] = WrittenSum(parse(match[1], (*names, INDEX)), low, high)
            return name

        rest = _SUM.sub(named, text)
        return cls(parse(rest, (*names, *sums, EULER)), sums, names)

    def value(self, atoms: Atoms, values: Mapping[str, Scalar]) -> Scalar:
        """Return the formula with values for some letters. A pole raises ZeroDivisionError."""
        known = dict(values)
        for name, (term, *ends) in self.sums.items():
            low, high = (_evaluate(end, atoms, values) for end in ends)
            if symbols_of(low, high):
                known[name] = atoms.sum(_evaluate(term, atoms, values), low, high)
                continue
            first, last = int(number(low)), int(number(high))
            check_limit("vertices", last - first, "A sum in the formula has {} terms")
            terms = (
                _evaluate(term, atoms, {**values, INDEX: fmpq(k)}) for k in range(first, last + 1)
            )
            known[name] = sum(terms, fmpq())
        return _evaluate(self.head, atoms, known)

    def sympy(self) -> Any:
        """Return a SymPy expression in plain symbols."""
        import sympy

        sums = {
            sympy.Symbol(name): sympy.Sum(
                term.sympy(), (sympy.Symbol(INDEX), low.sympy(), high.sympy())
            )
            for name, (term, low, high) in self.sums.items()
        }
        if EULER not in self.letters:
            sums[sympy.Symbol(EULER)] = sympy.E
        return self.head.sympy().xreplace(sums)

    def latex(self) -> str:
        """Return the formula in LaTeX, on one line."""
        sums = {
            name: rf"\left({sum_sign(total)} {in_latex(total.term).latex()}\right)"
            for name, total in self.sums.items()
        }
        return _renamed(self.head, lambda name: sums.get(name) or symbol_latex(name)).latex()

    def text(self) -> str:
        """Return the formula for a reader."""
        return self._spelt(str, "Sum({}, (k, {}, {}))", EULER).replace("**", "^")

    def python(self) -> str:
        """Return a Python expression."""
        return self._spelt(python_name, "sum({} for k in range(int({}), int({}) + 1))", repr(e))

    def mathematica(self) -> str:
        """Return a Wolfram Language expression."""
        return self._spelt(mathematica_name, "Sum[{}, {{k, {}, {}}}]", EULER).replace("**", "^")

    def _spelt(self, spell: Callable[[str], str], pattern: str, euler: str) -> str:
        sums = {
            name: pattern.format(*(_renamed(part, spell) for part in total))
            for name, total in self.sums.items()
        }
        names = {EULER: euler} | {name: spell(name) for name in self.letters}
        head = str(_renamed(self.head, lambda name: names.get(name, name)))
        return re.sub(r"\bS_[0-9]+\b", lambda name: sums.get(name[0], name[0]), head)


def in_latex(expression: Expression) -> Expression:
    """Return an expression whose letters are spelt for LaTeX."""
    return _renamed(expression, symbol_latex)


def sum_sign(total: WrittenSum) -> str:
    """Return the sign of a sum in LaTeX, with its bounds."""
    return rf"\sum_{{{INDEX} = {in_latex(total.low).latex()}}}^{{{in_latex(total.high).latex()}}}"


def _renamed(expression: Expression, spell: Callable[[str], str]) -> Expression:
    if expression.parts:
        return replace(expression, parts=tuple(_renamed(part, spell) for part in expression.parts))
    return Expression(spell(expression.head)) if isinstance(expression.head, str) else expression


def _evaluate(expression: Expression, atoms: Atoms, values: Mapping[str, Scalar]) -> Scalar:
    head = expression.head
    if not expression.parts:
        if not isinstance(head, str):
            return head
        return values[head] if head in values else Symbolic.named(head)
    parts = [_evaluate(part, atoms, values) for part in expression.parts]
    if head == "^":
        return atoms.power(*parts)
    pairs = zip(parts, expression.inverted, strict=True)
    if head == "+":
        return reduce(operator.add, [-x if inverted else x for x, inverted in pairs])
    return reduce(operator.mul, [1 / x if inverted else x for x, inverted in pairs])
