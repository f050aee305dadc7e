"""Formulas as papers print them. The text is parsed here, and never evaluated as code."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import log10
from typing import Any, NoReturn

from flint import fmpq

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .rational import Rational, to_exact

_LONGEST, _DEEPEST = 20_000, 40
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_SPELLINGS = {
    r"\*\*": "^", r"[−–—]": "-", r"[×·⋅∗]|\\cdot|\\times": "*", r"[÷∕⁄]": "/",
    r"\\left|\\right|\\[,;!]|\$": " ", r"\\[dt]frac": r"\\frac",
}  # fmt: skip
_NUMBER, _OTHER = r"[0-9]+\.?[0-9]*|\.[0-9]+", r"[^\W\d]\w*|\S"
_CLOSING = {"(": ")", "[": "]", "{": "}"}


@dataclass(frozen=True)
class Expression:
    """A number, a letter, or a sum ("+"), product ("*") or power ("^") of parts.

    In a sum or a product, a part whose `inverted` flag is set is subtracted or divides.

    >>> print(parse("(2N−6)/2N", "Nd"))
    (2*N - 6)/(2*N)
    """

    head: str | fmpq
    parts: tuple["Expression", ...] = ()
    inverted: tuple[bool, ...] = ()

    def __call__(self, **values: int) -> fmpq:
        """Return the exact value for the given letters."""
        try:
            given = {name: fmpq(value) for name, value in values.items()}
            return fmpq(self._fold(fmpq, given, _exact_power, _checked))
        except ZeroDivisionError:
            where = "".join(f", {name} = {value}" for name, value in values.items())
            raise InputError(
                f"The formula divides by zero{where.replace(',', ' at', 1)}."
            ) from None

    def sympy(self) -> Any:
        """Return the formula as a SymPy expression in plain symbols."""
        import sympy

        symbols = {letter: sympy.Symbol(letter) for letter in self.letters()}
        return self._fold(lambda x: sympy.Rational(int(x.p), int(x.q)), symbols, pow, lambda x: x)

    def latex(self) -> str:
        """Return the formula in LaTeX, with its terms in the order given."""
        if isinstance(self.head, fmpq):
            return Rational.from_flint(self.head).latex()
        if self.head == "^":
            base, exponent = self.parts
            plain = not base.parts and "/" not in str(base)
            return f"{base.latex() if plain else _bracket(base.latex())}^{{{exponent.latex()}}}"
        if self.head == "+":
            pairs = zip(self.parts, self.inverted, strict=True)
            terms = (f"{'-' if flip else '+'} {_latex_factor(part)}" for part, flip in pairs)
            return " ".join(terms).removeprefix("+ ")
        if self.head == "*":
            above, below = map(latex_product, self.fraction())
            return rf"\frac{{{above}}}{{{below}}}" if below else above
        return str(self.head)

    def fraction(self) -> tuple[list["Expression"], list["Expression"]]:
        """Return the factors above the line and those below it."""
        if self.head != "*":
            return [self], []
        sides: tuple[list[Expression], list[Expression]] = [], []
        for part, flip in zip(self.parts, self.inverted, strict=True):
            for below, factors in enumerate(part.fraction()):
                sides[below ^ flip].extend(factors)
        return sides

    def letters(self) -> set[str]:
        """Return the letters that occur."""
        own = {self.head} if isinstance(self.head, str) and not self.parts else set()
        return own.union(*(part.letters() for part in self.parts))

    def degrees(self) -> tuple[int, int] | None:
        """Bound the total degrees of numerator and denominator; None if an exponent varies."""
        if not self.parts:
            return len(self.letters()), 0
        known = [degrees for part in self.parts if (degrees := part.degrees())]
        if len(known) < len(self.parts) or (self.head == "^" and self.parts[1].letters()):
            return None
        if self.head == "^":
            exponent = int(self.parts[1]())
            top, bottom = known[0] if exponent >= 0 else known[0][::-1]
            return top * abs(exponent), bottom * abs(exponent)
        if self.head == "+":
            bottom = sum(below for _, below in known)
            return bottom + max(above - below for above, below in known), bottom
        pairs = [
            pair[::-1] if flip else pair for pair, flip in zip(known, self.inverted, strict=True)
        ]
        return sum(above for above, _ in pairs), sum(below for _, below in pairs)

    def _fold(
        self,
        number: Callable[[fmpq], Any],
        letters: Mapping[str, Any],
        power: Callable[[Any, Any], Any],
        check: Callable[[Any], Any],
    ) -> Any:
        if not self.parts:
            return letters[self.head] if isinstance(self.head, str) else number(self.head)
        values = [part._fold(number, letters, power, check) for part in self.parts]
        if self.head == "^":
            return power(*values)
        pairs = zip(values, self.inverted, strict=True)
        if self.head == "+":
            return reduce(lambda a, b: check(a + b), (-x if flip else x for x, flip in pairs))
        return reduce(lambda a, b: check(a * b), (1 / x if flip else x for x, flip in pairs))

    def __str__(self) -> str:
        """Return the formula in SymPy's syntax, with every product and grouping written out."""
        if not self.parts:
            return f"({self.head})" if "/" in str(self.head) else str(self.head)
        if self.head == "^":
            return "**".join(f"({part})" if part.parts else str(part) for part in self.parts)
        grouped = ("+",) if self.head == "+" else ("+", "*")
        signs = (" + ", " - ") if self.head == "+" else ("*", "/")
        text = "".join(
            signs[flip] + (f"({part})" if part.head in grouped else str(part))
            for part, flip in zip(self.parts, self.inverted, strict=True)
        )
        text = text[len(signs[0]) :]
        return f"-{text}" if self.inverted[0] else text


def latex_product(factors: list[Expression]) -> str:
    """Return a product in LaTeX."""
    if len(factors) == 1:
        return factors[0].latex()
    shown = list(map(_latex_factor, factors))
    dotted = (rf"\cdot {factor}" if factor[0].isdigit() else factor for factor in shown[1:])
    return " ".join([*shown[:1], *dotted])


def _latex_factor(factor: Expression) -> str:
    return _bracket(factor.latex()) if factor.head == "+" else factor.latex()


def _bracket(latex: str) -> str:
    return rf"\left({latex}\right)" if r"\frac" in latex else f"({latex})"


def _checked(value: fmpq, exponent: int = 1) -> fmpq:
    # The exponent may be too large for a float.
    digits = int(Fraction(log10(int(max(abs(value.p), value.q)))) * exponent)
    check_limit("number_digits", digits, "A number in the formula has about {} digits")
    return value


def _exact_power(base: fmpq, exponent: fmpq) -> fmpq:
    if exponent.q != 1:
        raise InputError(f"An exponent in the formula is {exponent}, and must be a whole number.")
    count = int(exponent)
    if base in (0, 1, -1) and abs(count) > 2:
        count = (2 - count % 2) * (1 if count > 0 else -1)
    return _checked(base, abs(count)) ** count


def parse(text: str, letters: Iterable[str]) -> Expression:
    """Read a formula in some letters, or in a list of names. The longest name that fits is taken.

    An implied product binds tighter than division.
    """
    if not isinstance(text, str) or len(text) > _LONGEST:
        raise InputError(f"A formula is text of at most {_LONGEST:,} characters.")
    plain = re.sub("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: f"^({m[0].translate(_SUPERSCRIPTS)})", text)
    for spelling, usual in _SPELLINGS.items():
        plain = re.sub(spelling, usual, plain)
    names = tuple(letters)
    # A name does not end inside a number: with w alone, w2 is a mistake and not a product.
    spelt = [re.escape(name) + "(?![0-9])" for name in sorted(names, key=len, reverse=True)]
    parser = _Parser(text, re.findall("|".join([_NUMBER, r"\\frac", *spelt, _OTHER]), plain), names)
    expression = parser.sum(0)
    parser.take("")
    return expression


class _Parser:
    def __init__(self, text: str, tokens: list[str], letters: tuple[str, ...]) -> None:
        self._text, self._tokens, self._letters = text, ["", *reversed(tokens)], letters

    def _fail(self, problem: str) -> NoReturn:
        raise InputError(
            f"Cannot read the formula {quoted(self._text)}: {problem}. It may use "
            f"{', '.join(self._letters)}, numbers, + - * / ^ and brackets."
        )

    def _unexpected(self) -> NoReturn:
        token = self._tokens[-1]
        self._fail(f"{quoted(token)} is not expected there" if token else "it ends too soon")

    def take(self, token: str) -> None:
        if self._tokens[-1] != token:
            self._unexpected()
        self._tokens.pop()

    def _chain(self, head: str, inverse: str, read: Callable[[], Expression]) -> Expression:
        flips = [head == "+" and self._tokens[-1] == "-" and bool(self._tokens.pop())]
        parts = [read()]
        while self._tokens[-1] in (head, inverse):
            flips.append(self._tokens.pop() == inverse)
            parts.append(read())
        return _join(head, parts, flips)

    def sum(self, depth: int) -> Expression:
        return self._chain("+", "-", lambda: self._chain("*", "/", lambda: self._implied(depth)))

    def _implied(self, depth: int) -> Expression:
        parts = [self._signed(depth)]
        while self._tokens[-1] in (*self._letters, *_CLOSING, r"\frac"):
            parts.append(self._signed(depth))
        return _join("*", parts, [False] * len(parts))

    def _signed(self, depth: int) -> Expression:
        if depth > _DEEPEST:
            self._fail(f"it is nested more than {_DEEPEST} deep")
        if self._tokens[-1] in ("+", "-"):
            negative = self._tokens.pop() == "-"
            return _join("+", [self._signed(depth + 1)], [negative])
        base = self._atom(depth + 1)
        if self._tokens[-1] != "^":
            return base
        self._tokens.pop()
        exponent = self._signed(depth + 1)
        if base.letters() and not exponent.letters():
            _exact_power(fmpq(2), exponent())  # refuses a constant exponent that is absurd
        return _join("^", [base, exponent], [])

    def _atom(self, depth: int) -> Expression:
        token = self._tokens[-1]
        is_number = re.match(r"\.?[0-9]", token)
        if not is_number and token not in (*self._letters, *_CLOSING, r"\frac"):
            self._unexpected()
        self._tokens.pop()
        if token == r"\frac":
            if depth > _DEEPEST or self._tokens[-1] != "{":
                self._unexpected()
            return _join("*", [self._atom(depth + 1), self._atom(depth + 1)], [False, True])
        if token in _CLOSING:
            inner = self.sum(depth)
            self.take(_CLOSING[token])
            return inner
        return Expression(to_exact(token, "A number in the formula") if is_number else token)


def _join(head: str, parts: list[Expression], flips: list[bool]) -> Expression:
    if flips == [False]:
        return parts[0]
    expression = Expression(head, tuple(parts), tuple(flips))
    if not expression.letters():
        expression()  # so that 9^9^9 and 1/0 are refused at once
    return expression
