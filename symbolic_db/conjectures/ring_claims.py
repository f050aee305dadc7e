"""The paper's claims about two mutants on a ring. It makes them for death-birth updating.

They are written as a user would write them, with `Model` and `check`.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from ..algebra.expression import Expression, parse
from ..model.model import Model
from ..model.question import Question, formulas
from ..process.families import ring
from ..process.rules import Rule
from ..process.starts import pair
from ..runtime.errors import InputError, quoted
from .checks import Check, check, refuse_rounded

_PAPERS_SLOPE = "(2N-6)/2N"
_THEOREMS = "slope", "amplifier", "spread", "curvature"  # `prove` settles these for every N
METHODS = "auto", "lineages", "chain"


def _questions(rule: Rule, size: int, quantity: str = "probability") -> list[Question]:
    model = Model(ring(size), str(rule), selection=rule.selection)
    return [model.question(quantity, pair(d)) for d in range(size // 2)]


def _derivatives(rule: Rule, size: int, order: int, method: str) -> tuple[list[Fraction], str]:
    questions = _questions(rule, size)
    method = questions[-1].taylor_method(order, method=method)
    return [q.derivative(order, method=method) for q in questions], method


def _neighbours(distance: int) -> str:
    return f"distance {distance} against distance {distance + 1}"


def _neutral(rule: Rule, size: int, method: str) -> Iterator[Check]:
    values, method = _derivatives(rule, size, 0, method)
    for d, value in enumerate(values):
        yield check(value, "==", Fraction(2, size), start=pair(d), r=1, method=method)


def _slope(rule: Rule, size: int, method: str, apart: Expression) -> Iterator[Check]:
    slopes, method = _derivatives(rule, size, 1, method)
    expected, varies = fmpq(2 * size - 5, 2 * size), "d" in apart.letters()
    for d, slope in enumerate(slopes):
        if d == 1 or (d > 1 and varies):
            expected = apart(N=size, d=d)
        yield check(slope, "==", expected, start=pair(d), r=1, method=method)


def _curvature(rule: Rule, size: int, method: str) -> Iterator[Check]:
    values, method = _derivatives(rule, size, 2, method)
    for d, (near, far) in enumerate(pairwise(values[1:]), 1):
        yield check(near, "<", far, start=_neighbours(d), r=1, method=method)


def _amplifier(rule: Rule, size: int) -> Iterator[Check]:
    adjacent, *separated = formulas(_questions(rule, size))
    for d, apart in enumerate(separated, 1):
        start = f"distance 0 against distance {d}"
        yield check(adjacent, ">", apart, on=(1, None), start=start)
        yield check(adjacent, "<", apart, on=(0, 1), start=start)


def _spread(rule: Rule, size: int) -> Iterator[Check]:
    psi = formulas(_questions(rule, size)[1:])
    for d, (near, far) in enumerate(pairwise(psi), 1):
        yield check(near, "<", far, on=(0, 1), start=_neighbours(d))
        yield check(near, "<", far, on=(1, None), start=_neighbours(d))


def _time_order(rule: Rule, size: int) -> Iterator[Check]:
    for d, (near, far) in enumerate(pairwise(formulas(_questions(rule, size, "time")))):
        yield check(near, ">", far, start=_neighbours(d))


class Claim(NamedTuple):
    """A claim in words, its test, and the least N at which there is something to compare."""

    statement: str
    test: Callable[..., Iterator[Check]]
    least: int


CLAIMS = {
    "neutral": Claim("At r = 1, Psi is 2/N at every distance d.", _neutral, 3),
    "slope": Claim("At r = 1, dPsi/dr is (2*N - 5)/(2*N) for d = 0, and {} for d >= 1.", _slope, 3),
    "curvature": Claim("At r = 1, the second derivative of Psi rises with d >= 1.", _curvature, 6),
    "amplifier": Claim(
        "Adjacent mutants beat separated ones for all r > 1, and lose for all r < 1.", _amplifier, 4
    ),
    "spread": Claim("Psi rises with d >= 1, for all r other than 1.", _spread, 6),
    "time-order": Claim("The conditional time tau falls with d, for all r > 0.", _time_order, 4),
}


def named_claim(
    name: str,
    smallest: int | None = None,
    expect: str | None = None,
    method: str = "auto",
    rule: str = "dB",
    selection: str | None = None,
) -> tuple[str, str, Callable[[int], Iterator[Check]]]:
    """Return a claim's name, its statement and its test, for sizes from `smallest` up."""
    if (name := name.lower()) not in CLAIMS:
        raise InputError(f"There is no claim {quoted(name)}. Choose from: {', '.join(CLAIMS)}.")
    statement, test, least = CLAIMS[name]
    if expect is not None and name != "slope":
        raise InputError("An expected formula applies only to the claim slope.")
    if expect is not None:
        least += 1  # a ring of 3 has no separated mutants
    if smallest is not None and smallest < least:
        raise InputError(f"The claim {name} needs rings of at least {least}, not {smallest}.")
    by_series = name in ("neutral", "slope", "curvature")
    if method not in (allowed := METHODS if by_series else ("auto",)):
        raise InputError(
            f"The claim {name} has no method {quoted(method)}. Use {', '.join(allowed)}."
        )
    parsed = Rule.parse(rule, selection)
    refuse_rounded(parsed, "The rule")
    test = partial(test, parsed)
    if parsed.selection != "birth":
        statement += f" The rule is {parsed}, with selection on {parsed.selection}."
    elif parsed.name != "dB":
        statement += f" The rule is {parsed}."
    if name != "slope":
        return name, statement, partial(test, method=method) if by_series else test
    apart = parse(_PAPERS_SLOPE if expect is None else expect, "Nd")
    # A formula of absurd size is refused now. One that is undefined leaves its size undecided.
    with suppress(InputError):
        apart(N=smallest or least, d=1)
    return name, statement.format(apart), partial(test, method=method, apart=apart)


def is_theorem(name: str, statement: str) -> bool:
    """Whether a report's claim is one of the paper's, unaltered, that is proved for every N."""
    return name in _THEOREMS and statement == named_claim(name)[1]
