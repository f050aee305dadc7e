"""The slope of Ψ at r = 1 on every ring, derived from the rule. docs/proof.md has the argument.

M counts mutants, B unlike neighbouring pairs, and I sites unlike both neighbours. L0 is the neutral
generator and L1 its derivative in r at 1, each times N. A neighbourhood is a site's type and its
neighbours', written (a, b, c) with the site in the middle.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

from ..algebra.expression import Expression, parse
from ..algebra.rational import Rational
from ..algebra.rational_function import RationalFunction
from ..conjectures.checks import Counterexample
from ..conjectures.verdicts import PROVED, REFUTED, UNDECIDED
from ..model.model import Model
from ..process.families import ring
from ..process.rules import Rule
from ..runtime.errors import InputError

NEIGHBOURHOODS = tuple(product((0, 1), repeat=3))
PAIRS = tuple(product((0, 1), repeat=2))
_STATED = "(k(N-k) - g)/2N"
_LARGEST_RING_INSPECTED = 7
_WIDEST_GRID = 30


@dataclass(frozen=True)
class Identity:
    """A sum over sites equals `pairs` · B + `isolated` · I on every ring.

    At each site the two sides differ by h(a, b) − h(b, c), which cancels round the ring.
    `potential` lists h at 00, 01, 10 and 11.
    """

    name: str
    pairs: Rational
    isolated: Rational
    potential: tuple[Rational, ...]


@dataclass(frozen=True, repr=False)
class Proof:
    """The verdict on `expected` as the slope for every N ≥ 3 and k mutants in g groups.

    `rates` holds the rate of change and its derivative in r for each neighbourhood, and `slope` is
    the formula that follows from the `identities`.
    """

    verdict: str
    expected: str
    slope: str | None = None
    rates: tuple[tuple[Rational, Rational], ...] = ()
    identities: tuple[Identity, ...] = ()
    counterexample: Counterexample | None = None
    reason: str = ""

    def __bool__(self) -> bool:
        return self.verdict == PROVED

    def __repr__(self) -> str:
        claim = f"dPsi/dr at r = 1 is {self.expected} for k mutants in g groups, for every N >= 3"
        return f"{self.verdict}: {claim}. {self.counterexample or self.reason}".rstrip()


class _BrokenStepError(Exception):
    """A step of the argument does not hold for this rule."""


def prove(expect: str | None = None) -> Proof:
    """Prove the slope formula for death-birth on every ring, or test another one in N, k and g.

    >>> prove().verdict, prove("(k(N-k) - 2g)/2N").verdict
    ('proved', 'refuted')
    """
    return prove_for_rule(Rule.parse("dB"), expect)


def prove_for_rule(rule: Rule, expect: str | None = None) -> Proof:
    """Carry out the argument for a rule. If a step fails, the verdict is undecided."""
    expected = parse(_STATED if expect is None else expect, "Nkg")
    try:
        rates = _local_rates(rule)
        identities = _identities(rates)
        slope = parse(_solve_for_slope(identities), "Nkg")
    except _BrokenStepError as error:
        return Proof(UNDECIDED, str(expected), reason=f"The argument fails: {error}.")
    verdict, example = _compare(slope, expected, rule)
    reason = "It agrees on every case tried, but is not a rational function of low degree."
    table = tuple(rates[site] for site in NEIGHBOURHOODS)
    reason *= verdict == UNDECIDED
    return Proof(verdict, str(expected), str(slope), table, identities, example, reason)


def _local_rates(rule: Rule) -> dict[tuple[int, ...], tuple[Rational, Rational]]:
    """Return N times a site's chance of changing at r = 1, and its derivative, by neighbourhood."""
    found: dict[tuple[int, ...], RationalFunction] = {}
    for size in range(3, _LARGEST_RING_INSPECTED + 1):
        graph = ring(size)
        for mutants, v in product(range(1 << size), range(size)):
            site = tuple(mutants >> (v + step) % size & 1 for step in (-1, 0, 1))
            parts = (rate.function() * size for rate in rule.flip_rates(graph, mutants, v))
            rate = sum(parts, RationalFunction([0]))
            if found.setdefault(site, rate) != rate:
                raise _BrokenStepError("a site's rate depends on more than its neighbourhood")
    # The solution is unique if the process is absorbed: all can change but the two uniform rings.
    if any((rate(1) > 0) != (len(set(site)) > 1) for site, rate in found.items()):
        raise _BrokenStepError("the process is not sure to end in fixation or extinction")
    return {site: (rate(1), rate.diff()(1)) for site, rate in found.items()}


def _identities(rates: dict[tuple[int, ...], tuple[Rational, Rational]]) -> tuple[Identity, ...]:
    # A change at the middle site moves M by 1 − 2b, and B by 2 − 2 · (its unlike neighbours).
    # It moves M² by 2M(1 − 2b) + 1, so L0 M² is 2M · L0 M, which is zero, plus the sum of rates.
    terms: dict[str, Callable[[int, int, int], Any]] = {
        "L0 M": lambda a, b, c: rates[a, b, c][0] * (1 - 2 * b),
        "L0 M^2": lambda a, b, c: rates[a, b, c][0],
        "L0 B": lambda a, b, c: rates[a, b, c][0] * (2 - 2 * (a ^ b) - 2 * (b ^ c)),
        "L1 M": lambda a, b, c: rates[a, b, c][1] * (1 - 2 * b),
    }
    identities = tuple(_telescope(name, term) for name, term in terms.items())
    if identities[0].pairs or identities[0].isolated:
        raise _BrokenStepError("the number of mutants drifts at r = 1")
    return identities


def _telescope(name: str, term: Callable[[int, int, int], Any]) -> Identity:
    """Solve for a combination of B and I, and a potential, that fit all eight neighbourhoods."""
    import sympy

    pairs, isolated, *rest = unknowns = sympy.symbols("pairs isolated h1:4")
    h = dict(zip(PAIRS, [0, *rest], strict=True))
    equations = [
        pairs * ((a ^ b) + (b ^ c)) / 2 + isolated * (a ^ b) * (b ^ c) + h[a, b] - h[b, c]
        - sympy.Rational(term(a, b, c))
        for a, b, c in NEIGHBOURHOODS
    ]  # fmt: skip
    for solution in sympy.linsolve(equations, unknowns):
        x = [Rational(int(value.p), int(value.q)) for value in solution]
        return Identity(name, x[0], x[1], (Rational(0), *x[2:]))
    raise _BrokenStepError(f"{name} is not a combination of B and I")


def _solve_for_slope(identities: tuple[Identity, ...]) -> str:
    """Find u = x · M(N − M) + y · B with L0 u + L1 (M/N) = 0, identically in N, B and I.

    Such a u is zero with no mutants and with all mutants, as the slope must be.
    """
    import sympy

    n, k, g, x, y, pairs, isolated = sympy.symbols("N k g x y B I")
    of = {i.name: i.pairs * pairs + i.isolated * isolated for i in identities}
    residual = x * (n * of["L0 M"] - of["L0 M^2"]) + y * of["L0 B"] + of["L1 M"] / n
    for a, b in sympy.linsolve(sympy.Poly(residual, pairs, isolated).coeffs(), [x, y]):
        if sympy.cancel(residual.subs({x: a, y: b})) == 0 and (a + b).free_symbols <= {n}:
            scale = sympy.denom(a)
            top = sympy.Add(a * scale * k * (n - k), 2 * b * scale * g, evaluate=False)
            return f"({sympy.sstr(top, order='none')})/({scale})"
    raise _BrokenStepError("no combination of M(N - M) and B solves the equation")


def _compare(
    slope: Expression, expected: Expression, rule: Rule
) -> tuple[str, Counterexample | None]:
    """Compare on a grid of starts. A polynomial that is zero on one wider than its degree is 0."""
    degrees = Expression("+", (slope, expected), (False, True)).degrees()
    decisive = degrees is not None and degrees[0] < _WIDEST_GRID
    side = range(max(degrees[0] + 2, 12) if degrees and decisive else _WIDEST_GRID)
    for extra, more_mutants, more_residents in sorted(product(side, repeat=3), key=sum):
        g = extra + 1
        k = g + more_mutants
        if (size := k + g + more_residents) < 3:
            continue
        try:
            claimed = Rational.from_flint(expected(N=size, k=k, g=g))
        except InputError:
            claimed = None
        if claimed != Rational.from_flint(slope(N=size, k=k, g=g)):
            mutants = [*range(0, 2 * extra, 2), *range(2 * extra, extra + k)]
            true = Model(ring(size), str(rule)).fixation_probability(mutants).derivative()
            start = f"mutants {', '.join(map(str, mutants))} (k = {k}, g = {g})"
            return REFUTED, Counterexample(size, start, Rational(1), true, "==", claimed)
    return PROVED if decisive else UNDECIDED, None
