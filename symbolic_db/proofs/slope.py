"""The slope of Ψ at r = 1 on every ring, derived from the rule. docs/proof.md has the argument.

M counts mutants, B unlike neighbouring pairs, and I sites unlike both neighbours. L0 is the neutral
generator and L1 its derivative in r at 1, each times N. A neighbourhood is a site's type and its
neighbours', written (a, b, c) with the site in the middle.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from ..algebra.expression import Expression, parse
from ..algebra.rational import Rational
from ..conjectures.checks import Counterexample
from ..conjectures.verdicts import PROVED, REFUTED, UNDECIDED
from ..model.model import Model
from ..process.families import ring
from ..process.rules import Rule
from ..runtime.errors import Error
from .poles import Start, divides_by_zero, find_pole, is_defined_everywhere
from .rates import NEIGHBOURHOODS, NOT_LOCAL, local_rates, rule_label

PAIRS = tuple(product((0, 1), repeat=2))
_STATED = "(k(N-k) - g)/2N"
_NARROWEST_GRID, _WIDEST_GRID = 12, 30
# A counterexample on a ring up to this size is computed from the model. On a larger one it is read
# from the formula just proved.
_LARGEST_RING_SOLVED = 100
# Where the argument fails, rings up to this size are searched for a counterexample.
_LARGEST_RING_SEARCHED = 6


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
    rule: str = "dB"

    @property
    def claim(self) -> str:
        """The claim's name."""
        return "slope"

    def __bool__(self) -> bool:
        return self.verdict == PROVED

    def __repr__(self) -> str:
        claim = f"dPsi/dr at r = 1 is {self.expected} for k mutants in g groups, for every N >= 3"
        if self.rule != "dB":
            claim += f", under the rule {self.rule}"
        return f"{self.verdict}: {claim}. {self.counterexample or self.reason}".rstrip()


class _BrokenStepError(Exception):
    """A step of the argument does not hold for this rule."""


def prove_for_rule(rule: Rule, expect: str | None = None) -> Proof:
    """Carry out the argument for a rule. If a step fails, look for a counterexample."""
    expected = parse(_STATED if expect is None else expect, "Nkg")
    proof = Proof(UNDECIDED, str(expected), rule=rule_label(rule))
    try:
        rates = _neutral_rates(rule)
        identities = _identities(rates)
        slope = parse(_solve_for_slope(identities), "Nkg")
    except _BrokenStepError as error:
        proof = replace(proof, reason=f"The argument fails: {error}.")
        small = (s for s in _grid(_LARGEST_RING_SEARCHED) if s.N <= _LARGEST_RING_SEARCHED)
        wrong = next((s for s in small if _differs(expected, s, _true_slope(rule, s))), None)
        return _refuted(proof, expected, wrong, _true_slope(rule, wrong)) if wrong else proof
    table = tuple(rates[site] for site in NEIGHBOURHOODS)
    proof = replace(proof, slope=str(slope), rates=table, identities=identities)
    return _compare(proof, slope, expected, rule)


def _neutral_rates(rule: Rule) -> dict[tuple[int, ...], tuple[Rational, Rational]]:
    """Return a site's rate of change at r = 1, and its derivative, by neighbourhood."""
    found = local_rates(rule)
    if found is None:
        raise _BrokenStepError(NOT_LOCAL)
    # The solution is unique if the process is absorbed: all can change but the two uniform rings.
    if any((rate(1) > 0) != (len(set(site)) > 1) for site, rate in found.items()):
        raise _BrokenStepError("the process is not sure to end in fixation or extinction")
    return {site: (rate(1), rate.diff()(1)) for site, rate in found.items()}


def _identities(rates: dict[tuple[int, ...], tuple[Rational, Rational]]) -> tuple[Identity, ...]:
    # A change at the middle site moves M by 1 − 2b, and B by 2 − 2 · (its unlike neighbours).
    # It moves M² by 2M(1 − 2b) + 1, so L0 M² is 2M · L0 M, which is zero, plus the sum of rates.
    terms: dict[str, Callable[[int, int, int], Fraction]] = {
        "L0 M": lambda a, b, c: rates[a, b, c][0] * (1 - 2 * b),
        "L0 M^2": lambda a, b, c: rates[a, b, c][0],
        "L0 B": lambda a, b, c: rates[a, b, c][0] * (2 - 2 * (a ^ b) - 2 * (b ^ c)),
        "L1 M": lambda a, b, c: rates[a, b, c][1] * (1 - 2 * b),
    }
    identities = tuple(_telescope(name, term) for name, term in terms.items())
    if identities[0].pairs or identities[0].isolated:
        raise _BrokenStepError("the number of mutants drifts at r = 1")
    return identities


def _telescope(name: str, term: Callable[[int, int, int], Fraction]) -> Identity:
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
            terms = a * scale * k * (n - k), 2 * b * scale * g
            top = sympy.Add(*(term for term in terms if term != 0), evaluate=False)
            return f"({sympy.sstr(top, order='none')})/({scale})"
    raise _BrokenStepError("no combination of M(N - M) and B solves the equation")


def _compare(proof: Proof, slope: Expression, expected: Expression, rule: Rule) -> Proof:
    """Compare on a grid of starts. A polynomial that is zero on one wider than its degree is 0.

    Equal rational functions can still differ where one is undefined, so that is ruled out too.
    """
    degrees = Expression("+", (slope, expected), (False, True)).degrees()
    needed = degrees[0] + 2 if degrees else None
    decisive = needed is not None and needed <= _WIDEST_GRID + 1
    grid = _grid(max(needed, _NARROWEST_GRID) if needed and decisive else _WIDEST_GRID)
    unsettled: list[Start] = []
    wrong = None
    for start in grid:
        if _value(expected, start) != (true := _value(slope, start)):
            if _differs(expected, start, true):
                wrong = start
                break
            unsettled.append(start)
    if wrong := wrong or find_pole(expected):
        solved = wrong.N <= _LARGEST_RING_SOLVED
        true = _true_slope(rule, wrong) if solved else _value(slope, wrong)
        return _refuted(proof, expected, wrong, true)
    if not decisive:
        reason = "It agrees on every case tried, but is not a rational function of low degree."
    elif unsettled:
        reason = "It agrees wherever it could be evaluated, but some of its numbers are too large."
    elif not is_defined_everywhere(expected):
        reason = "It is right wherever it is defined, but it may divide by zero on some ring."
    else:
        return replace(proof, verdict=PROVED)
    return replace(proof, reason=reason)


def _grid(side: int) -> list[Start]:
    """Return the starts whose coordinates are all below `side`, the simplest first."""
    return [Start.of(*x) for x in sorted(product(range(side), repeat=3), key=sum) if any(x)]


def _value(formula: Expression, start: Start) -> Rational | None:
    try:
        return Rational.from_flint(formula(**start._asdict()))
    except Error:
        return None


def _differs(expected: Expression, start: Start, true: Rational | None) -> bool:
    """Whether a formula is shown to be wrong or undefined. Being out of reach is neither."""
    claimed = _value(expected, start)
    return divides_by_zero(expected, start) if claimed is None else claimed != true


def _mutants(start: Start) -> list[int]:
    lone = start.g - 1
    return [*range(0, 2 * lone, 2), *range(2 * lone, lone + start.k)]


def _true_slope(rule: Rule, start: Start) -> Rational:
    model = Model(ring(start.N), str(rule), selection=rule.selection)
    slope: Rational = model.fixation_probability(_mutants(start)).derivative()
    return slope


def _refuted(proof: Proof, expected: Expression, start: Start, true: Rational | None) -> Proof:
    where = f"k = {Rational(start.k)}, g = {Rational(start.g)}"
    if start.N <= _LARGEST_RING_SOLVED:
        where = f"mutants {', '.join(map(str, _mutants(start)))} ({where})"
    example = Counterexample(start.N, where, Rational(1), true, "==", _value(expected, start))
    return replace(proof, verdict=REFUTED, counterexample=example)
