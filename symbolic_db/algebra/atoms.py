"""Powers such as r^N, and finite sums, as further symbols of a rational function.

An identity that holds with such symbols free holds whatever they stand for.
"""

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from ..runtime.limits import check_limit
from .rearranging import collect, factored, number, put, sides
from .symbolic import Scalar, Symbolic, symbols_of
from .telescoping import INDEX, K, antidifference

# A higher power of a function of several symbols is kept whole, as it would have many terms.
_HIGHEST_EXPANDED = 3


class Power(NamedTuple):
    """The exponent is one symbol, or does not depend on the sizes that are left."""

    base: Scalar
    exponent: Scalar


class Sum(NamedTuple):
    """The sum of a term over k, from `low` to `high`."""

    term: Scalar
    low: Scalar
    high: Scalar


class Atoms:
    """The powers and sums that some formulas use, by the names of their symbols.

    >>> atoms, r, n = Atoms(), Symbolic.named("r"), Symbolic.named("N")
    >>> atoms.text(atoms.sum(atoms.power(r, K), fmpq(0), n - 1))
    '(r**N - 1)/(r - 1)'
    """

    def __init__(self) -> None:
        self.powers: dict[str, Power] = {}
        self.sums: dict[str, Sum] = {}

    def power(self, base: Scalar, exponent: Scalar) -> Scalar:
        """Return base^exponent, for an exponent that is linear over the integers."""
        if base == 1:
            return fmpq(1)
        names = sorted(symbols_of(exponent))
        terms = collect(exponent, names) if not symbols_of(sides(exponent)[1]) else {}
        is_linear = all(sum(e) <= 1 and number(c).q == 1 for e, c in terms.items())
        if not is_linear or (exponent and not terms):
            return self.whole_power(base, exponent)
        found: Scalar = fmpq(1)
        for exponents, coefficient in terms.items():
            count = int(number(coefficient))
            if any(exponents):
                found *= self.whole_power(base, Symbolic.named(names[exponents.index(1)])) ** count
            elif abs(count) > _HIGHEST_EXPANDED and _is_dense(base):
                found *= self.whole_power(base, fmpq(abs(count))) ** (1 if count > 0 else -1)
            else:
                found *= exact_power(base, count)
        return found

    def whole_power(self, base: Scalar, exponent: Scalar) -> Symbolic:
        """Return the symbol that stands for a power."""
        power = Power(base, exponent)
        known = (name for name, other in self.powers.items() if other == power)
        name = next(known, f"Y_{len(self.powers)}")
        self.powers[name] = power
        return Symbolic.named(name)

    def powers_in(self, value: Scalar) -> dict[str, Power]:
        """Return the powers that occur in a value, outside its sums."""
        return {name: power for name, power in self.powers.items() if name in symbols_of(value)}

    def at(self, term: Scalar, index: Scalar) -> Scalar:
        """Return a term at k = index."""
        moving = {name: self.power(base, index) for name, base in self._moving(term).items()}
        return put(term, {INDEX: index, **moving})

    def sum(self, term: Scalar, low: Scalar, high: Scalar) -> Scalar:
        """Return the sum of a term over k: in closed form if it telescopes."""
        if not symbols_of(low, high):
            indices = range(int(number(low)), int(number(high)) + 1)
            return sum((self.at(term, fmpq(k)) for k in indices), fmpq())
        if (primitive := self.antidifference(term)) is not None:
            return self.at(primitive, high + 1) - self.at(primitive, low)
        inside: Scalar = fmpq(1)
        for factor, power in factored(term)[1].items():
            if INDEX in factor.names or self._moving(factor):
                inside *= factor**power
        whole = Sum(inside, low, high)
        name = next((n for n, other in self.sums.items() if other == whole), f"S_{len(self.sums)}")
        self.sums[name] = whole
        return term / inside * Symbolic.named(name)

    def antidifference(self, term: Scalar) -> Scalar | None:
        """Return S with S(k + 1) − S(k) = term, or None if none is found."""
        moving = self._moving(term)
        lowest, *others = collect(sides(term)[1], list(moving))
        if others:
            return None
        divisor = self._monomial(list(moving), lowest)
        total: Scalar = fmpq()
        for exponents, coefficient in collect(term * divisor, list(moving)).items():
            monomial = self._monomial(list(moving), exponents) / divisor
            part = antidifference(coefficient, self.at(monomial, fmpq(1)))
            if part is None:
                return None
            total += part * monomial
        return total if self.at(total, K + 1) - total == term else None

    def parts(self, value: Scalar) -> Iterator[tuple[Scalar, Sum | None]]:
        """Split a value into multiples of its sums, after the part that has none."""
        names = [name for name in self.sums if name in symbols_of(value)]
        for exponents, coefficient in sorted(collect(value, names).items()):
            if sum(exponents) > 1:
                raise ValueError("the formula multiplies two sums")
            yield coefficient, self.sums[names[exponents.index(1)]] if any(exponents) else None

    def text(self, value: Scalar) -> str:
        """Return a value in SymPy's syntax, as factors that are each collected by powers."""
        terms = []
        for coefficient, total in self.parts(value):
            text = self._product(coefficient, bare=total is None)
            if total is not None:
                term, low, high = map(self._product, total)
                text = f"{text}*Sum({term}, ({INDEX}, {low}, {high}))".removeprefix("1*")
            terms.append(text)
        return _joined(terms)

    def _moving(self, term: Scalar) -> dict[str, Scalar]:
        return {name: p.base for name, p in self.powers_in(term).items() if p.exponent == K}

    @staticmethod
    def _monomial(names: list[str], exponents: tuple[int, ...]) -> Scalar:
        result: Scalar = fmpq(1)
        for name, exponent in zip(names, exponents, strict=True):
            result *= Symbolic.named(name) ** exponent
        return result

    def _product(self, value: Scalar, bare: bool = True) -> str:
        """Return a value in factors. If it is `bare`, a lone polynomial has no brackets."""
        constant, factors = factored(value)
        exponents: dict[Scalar, Scalar] = {}
        for name, (base, exponent) in self.powers_in(value).items():
            if count := factors.pop(Symbolic.named(name), 0):
                exponents[base] = exponents.get(base, fmpq()) + exponent * count
        above, below = [], []
        for base, exponent in exponents.items():
            if isinstance(base, Symbolic):  # r^N/r reads better as one power
                exponent += factors.pop(base, 0)
            if str(exponent).startswith("-"):
                below.append(f"{_bracketed(self._product(base))}**{self._exponent(-exponent)}")
            else:
                above.append(f"{_bracketed(self._product(base))}**{self._exponent(exponent)}")
        for factor in sorted(factors, key=lambda f: (len(f.top), str(f))):
            text, count = self._polynomial(factor), factors[factor]
            if text.startswith("-"):
                text, constant = self._polynomial(-factor), constant * (-1) ** abs(count)
            if bare and constant == count == len(factors) == 1 and not exponents:
                return text
            text = _bracketed(text) + (f"**{abs(count)}" if abs(count) > 1 else "")
            (above if count > 0 else below).append(text)
        if abs(constant.p) != 1 or not above:
            above.insert(0, str(abs(constant.p)))
        if constant.q != 1:
            below.insert(0, str(constant.q))
        text = ("-" if constant < 0 else "") + "*".join(above)
        if len(below) > 1:
            return f"{text}/({'*'.join(below)})"
        return "/".join([text, *below])

    def _exponent(self, exponent: Scalar) -> str:
        return _bracketed(self._product(exponent))

    def _polynomial(self, polynomial: Symbolic) -> str:
        if not (names := list(self.powers_in(polynomial))):
            return str(polynomial).replace("^", "**")
        terms = sorted(collect(polynomial, names).items(), reverse=True)
        return _joined([self._product(c * self._monomial(names, e)) for e, c in terms])


def exact_power(base: Scalar, exponent: int) -> Scalar:
    """Return base^exponent, unless it would exhaust memory."""
    if isinstance(base, Symbolic):
        coefficients, terms = base.top.coeffs() + base.bottom.coeffs(), 1
        if len(coefficients) > 2:
            for degrees in zip(base.top.degrees(), base.bottom.degrees(), strict=True):
                terms *= int(max(degrees)) * abs(exponent) + 1
        bits = terms * sum(c.height_bits() for c in coefficients)
    else:
        bits = base.height_bits()
    # Arithmetic on the power holds several numbers of its size at once.
    check_limit("memory", bits * abs(exponent) >> 19, "A power in the formula needs about {} MiB")
    return base**exponent


def _is_dense(base: Scalar) -> bool:
    """Whether a base is a true quotient in several symbols, as a ratio of two rates is."""
    return isinstance(base, Symbolic) and len(base.names) > 1 and len(base.bottom) > 1


def _bracketed(text: str) -> str:
    return text if text.isidentifier() or text.isdigit() else f"({text})"


def _joined(terms: list[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ") or "0"
