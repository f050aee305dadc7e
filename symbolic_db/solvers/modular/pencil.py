"""A chain's equations as a recurrence for the terms of the solution's series in u = r − origin.

Each equation links this term with the last one alone. A state whose rates share one linear
denominator is multiplied through by it. A state with several has an auxiliary unknown for each,
which keeps the coefficients small.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import gcd, isqrt, lcm, log2
from typing import Any, NamedTuple

from ...process.chain import Chain
from ...process.connectivity import strong_components
from ..equations import row_patterns


class Rate(NamedTuple):
    """The probability (top/bottom) · r^power / (slope · r + offset)."""

    top: int
    bottom: int
    power: int
    slope: int
    offset: int


def is_linear(chain: Chain) -> bool:
    """Whether every rate has the form that a pencil takes."""
    return all(
        (rate.numerator, rate.denominator) == ((1,), (1,))
        or (
            rate.numerator in ((1,), (0, 1))
            and len(rate.denominator) == 2
            and min(rate.denominator) > 0
        )
        for rate in chain.rates
    )


def _linear(rates: list[Any]) -> list[Rate]:
    return [
        Rate(top, bottom, len(above) - 1, sum(below[1:]), below[0])
        for top, bottom, above, below in rates
    ]


class Auxiliary(NamedTuple):
    """(divisor + carry · u) · y = u · Σ weight · (x[target] − x[state]), over some steps."""

    divisor: int
    carry: int
    weights: list[tuple[int, int]]


class Equation(NamedTuple):
    """Σ (now + before · u) · (x[target] − x[state]) + Σ y + (hold[0] + hold[1] · u) · h = 0.

    The sum is over a state's steps, and h is the right-hand side: 0, ψ or 1.
    """

    now: list[int]
    before: list[int]
    auxiliaries: list[Auxiliary]
    hold: tuple[int, int]


@dataclass(frozen=True)
class Pencil:
    """The equations, an order in which to solve them, and bounds for the proof.

    `blocks` are the strongly connected parts of the equations at u = 0; each needs only earlier
    ones. With rows cleared of denominators, det A has at most `degree` as its degree in u, and
    the sum of its coefficients is at most 2^`bits`. `time_bits` bounds Σ 1/(total rate out).
    `mirror` gives each state's image when the types are swapped, if that symmetry is to be used.
    """

    origin: int
    targets: list[list[int]]
    equations: list[Equation]
    blocks: list[list[int]]
    degree: int
    bits: int
    time_bits: int
    mirror: list[int] | None

    @property
    def work(self) -> int:
        """An estimate of the multiplications that the probability costs."""
        entries = sum(len(e.now) + 4 * len(e.auxiliaries) + 4 for e in self.equations)
        entries += sum(4 * len(block) ** 2 for block in self.blocks if len(block) > 1)
        return entries * self.degree * self.bits // 10


def build_pencil(chain: Chain, mirror: list[int] | None = None, origin: int = 0) -> Pencil:
    """Expand at r = 0, where mutants hardly spread, unless the matrix is singular there."""
    general, pattern_of = row_patterns(chain)
    patterns = list(map(_linear, general))
    known = [_equation(rates, origin) for rates in patterns]
    equations = [known[k] for k in pattern_of]
    offsets = chain.offsets
    targets = [chain.targets[offsets[i] : offsets[i + 1]].tolist() for i in range(len(chain))]
    needs = [
        [j for j, weight in zip(row, equation.now, strict=True) if weight]
        for row, equation in zip(targets, equations, strict=True)
    ]
    # By number of mutants, a state's neighbours are near it in memory, and those it needs from the
    # last term are mostly not yet overwritten.
    order = sorted(range(len(chain)), key=lambda i: (chain.states[i].bit_count(), pattern_of[i]))
    blocks = strong_components([[j for j in row if j >= 0] for row in needs], order)
    if any(_is_closed(block, needs) for block in blocks):
        return build_pencil(chain, origin=1)
    determinant, degree, time_bits = 1, 0, 0
    for k, count in Counter(pattern_of).items():
        diagonal, scale, factors = _row_size(patterns[k], origin + 1)
        determinant *= diagonal**count
        degree += factors * count
        time_bits = max(time_bits, (scale // diagonal + 1).bit_length())
    time_bits += len(chain).bit_length()
    bits = determinant.bit_length()
    return Pencil(origin, targets, equations, blocks, degree, bits, time_bits, mirror)


def rough_work(chain: Chain) -> int:
    """Estimate `Pencil.work` from a sample of the states, without building the pencil."""
    sample = range(0, len(chain), isqrt(len(chain)))
    rows = [
        _row_size(_linear([chain.rates[kind] for _, kind in chain.steps(i)]), 1) for i in sample
    ]
    bits = sum(log2(diagonal) for diagonal, _, _ in rows) * len(chain) / len(rows)
    degree = sum(factors for _, _, factors in rows) * len(chain) / len(rows)
    return int(len(chain.targets) * degree * bits / 10)


def _is_closed(block: list[int], needs: list[list[int]]) -> bool:
    if len(block) == 1:
        return not needs[block[0]]
    return {j for i in block for j in needs[i]} <= set(block)


def _row_size(rates: list[Rate], r: int) -> tuple[int, int, int]:
    """Return the diagonal and the scale of the cleared row at r, and its degree."""
    factors = {(rate.slope, rate.offset) for rate in rates if rate.slope}
    scale = lcm(*[rate.bottom for rate in rates])
    for slope, offset in factors:
        scale *= slope * r + offset
    diagonal = sum(
        [scale // (bottom * (a * r + b)) * top * r**power for top, bottom, power, a, b in rates]
    )
    return diagonal, scale, len(factors)


def _equation(rates: list[Rate], origin: int) -> Equation:
    # In u, a rate is (n0 + n1·u) / (bottom · (a·u + b)).
    shifted = [
        (top * origin**power, top * power, bottom, a, b + a * origin)
        for top, bottom, power, a, b in rates
    ]
    factors = {(a, b) for _, _, _, a, b in shifted if a}
    if len(factors) <= 1:
        slope, offset = factors.pop() if factors else (0, 1)
        scale = lcm(*[rate.bottom for rate in rates])
        now = [scale // bottom * (n0 if a else n0 * offset) for n0, _, bottom, a, _ in shifted]
        before = [scale // bottom * (n1 if a else n0 * slope) for n0, n1, bottom, a, _ in shifted]
        return Equation(now, before, [], (scale * offset, scale * slope))
    # Otherwise a rate is its value at u = 0, plus u · (b·n1 − a·n0) / (bottom · b · (a·u + b)).
    scale = lcm(*[bottom * b // gcd(n0, bottom * b) for n0, _, bottom, _, b in shifted])
    now = [scale * n0 // (bottom * b) for n0, _, bottom, _, b in shifted]
    rests: dict[tuple[int, int], list[tuple[int, int, int]]] = defaultdict(list)
    for step, (n0, n1, bottom, a, b) in enumerate(shifted):
        if a:
            rests[a, b].append((step, scale * (b * n1 - a * n0), bottom * b))
    auxiliaries = []
    for (a, b), rest in rests.items():
        own = lcm(*[bottom // gcd(top, bottom) for _, top, bottom in rest])
        weights = [(step, own * top // bottom) for step, top, bottom in rest]
        auxiliaries.append(Auxiliary(own * b, own * a, weights))
    return Equation(now, [0] * len(rates), auxiliaries, (scale, 0))
