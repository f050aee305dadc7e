"""`closed_form`: a quantity on a family of graphs, as a formula in its sizes."""

import re
from collections.abc import Callable
from typing import NoReturn

from flint import fmpq

from ..algebra.atoms import Atoms
from ..algebra.rearranging import number
from ..algebra.summed import Summed
from ..algebra.symbolic import Scalar, Symbolic, symbols_of
from ..model.query import check_quantity
from ..process.rules import Rule
from ..runtime.errors import InputError, quoted
from . import solving
from .form import ClosedForm
from .ladders import Function, Ladder, State, complete_ladder, ring_ladder, star_ladder
from .shapes import DERIVED, RINGS, Mixture, Shape, first_vertices, to_mixture


def closed_form(
    mutants: int | str | None = None,
    quantity: str = "probability",
    rule: str = "dB",
    *,
    family: str | None = None,
    start: object = None,
    selection: str | None = None,
    average: str = "pooled",
) -> ClosedForm:
    """Return a quantity on a family of any size, derived from the rule and proved.

    The family may come first, in place of a number of adjacent mutants, and its start is by
    default uniform. With no family it is the ring, and the default is two adjacent mutants.

    >>> closed_form(1, rule="Bd")
    r**(N - 1)*(r - 1)/(r**N - 1)
    >>> closed_form("complete:N")(N=4, r=2)
    3/7
    """
    if isinstance(mutants, str) and mutants.strip()[:1].isalpha():
        if family is not None:
            raise InputError(f"Give one family, not {quoted(mutants)} and {quoted(family)}.")
        mutants, family = None, mutants
    shape = Shape.read("ring" if family is None else family)
    if mutants is not None:
        if start is not None:
            raise InputError("Give a number of mutants or a start, not both.")
        start = first_vertices(shape, mutants)
    elif start is None:
        start = [0, 1] if family is None else "uniform"
    return derive(shape, Rule.parse(rule, selection), start, quantity, average)


def derive(shape: Shape, rule: Rule, start: object, quantity: str, average: str) -> ClosedForm:
    """Return the closed form, or say why there is none."""
    check_quantity(quantity)
    if average not in ("pooled", "plain"):
        raise InputError(f"The average is pooled or plain, not {quoted(average)}.")
    if shape.name not in (*RINGS, "complete", "star", "bipartite"):
        refuse(shape, f"any rule (there are some on {DERIVED})")
    atoms, mixture = Atoms(), to_mixture(shape, rule, start)
    found = None
    if shape.name == "bipartite" and quantity == "probability":
        found = _on_two_sides(shape, rule, mixture, atoms)
    value, least = found or _on_ladder(shape, rule, mixture, atoms, quantity, average)
    is_plain_ring = str(shape) == "ring:N" and rule in (Rule("dB"), Rule("Bd"))
    text = _ring_text(value) if is_plain_ring else atoms.text(value)
    symbols = (*shape.letters, "r", *sorted(symbols_of(rule.share)))
    solving.require(Summed.read(text, symbols).value(atoms, {}) == value)  # the text says the same
    return ClosedForm(text, max(least, mixture.least), symbols)


def refuse(shape: Shape, what: str) -> NoReturn:
    """Say that there is no closed form, and what to do."""
    raise InputError(
        f"No closed form is known on {shape} for {what}. Give a size, or look for a formula with "
        f"guess, as in: symbolic-db guess {shape}"
    )


def _on_two_sides(
    shape: Shape, rule: Rule, mixture: Mixture, atoms: Atoms
) -> tuple[Scalar, int] | None:
    if (psi := solving.bipartite_probability(shape.sides, rule, atoms)) is None:
        return None
    terms = (share * psi([fmpq(i), fmpq(j)]) for (i, j), share in mixture.shares.items())
    return sum(terms, fmpq()), 1


def _on_ladder(
    shape: Shape, rule: Rule, mixture: Mixture, atoms: Atoms, quantity: str, average: str
) -> tuple[Scalar, int]:
    what = f"the rule {rule}" + (" with selection on death" if rule.selection == "death" else "")
    if (found := _ladder(shape, rule)) is None:
        refuse(shape, what if quantity == "probability" else "a time")
    ladder, state_of = found
    if (psi := solving.fixation_probability(ladder, atoms)) is None:
        refuse(shape, what)
    starts = {state_of(counts): share for counts, share in mixture.shares.items()}
    # The ends of a phase are distinct, and the start is below the top, from this level on.
    lowest_top = max(4 - ladder.phases, *(int(number(state.level)) + 1 for state in starts))
    least = lowest_top + (1 if shape.name == "star" else 0)
    if quantity == "probability":
        return sum((share * psi(state) for state, share in starts.items()), fmpq()), least
    outcomes: dict[str, Function] = {
        "time": psi,
        "extinction-time": lambda state: 1 - psi(state),
        "absorption-time": lambda state: fmpq(1),
    }
    outcome = outcomes[quantity]
    pooled = sum((share * outcome(state) for state, share in starts.items()), fmpq())
    times = (
        share
        * solving.time_spent(ladder, atoms, psi, state, outcome)
        / (outcome(state) if average == "plain" else pooled)
        for state, share in starts.items()
    )
    return sum(times, fmpq()), least


def _ladder(shape: Shape, rule: Rule) -> tuple[Ladder, Callable[[tuple[int, ...]], State]] | None:
    """Return a family's chain, and its state for so many mutants on each side."""
    sides = shape.sides
    if len(sides) == 1:
        if shape.name == "complete":
            ladder = complete_ladder(sides[0], rule)
        else:
            ladder = ring_ladder(sides[0], rule, directed=shape.name == "directed-ring")
        return ladder, lambda counts: State(0, fmpq(counts[0]))
    if fmpq(1) not in sides:
        return None
    hub = sides.index(fmpq(1))
    return star_ladder(sides[1 - hub], rule), lambda c: State(c[hub], fmpq(c[1 - hub]))


def _ring_text(value: Scalar) -> str:
    """Return a value in N, r and r^N in SymPy's order of factors, which saved results have."""
    import sympy

    assert isinstance(value, Symbolic)
    n, big_y, r = sympy.symbols("N Y r")
    power = {sympy.Symbol(name): big_y for name in set(value.names) - {"N", "r"}}
    constant, parts = sympy.factor(value.sympy().xreplace(power)).as_coeff_mul()
    powers = dict(factor.as_base_exp() for factor in parts)
    if big_y in powers:  # r^N/r reads better as one power
        powers = {r: n * powers.pop(big_y) + powers.pop(r, 0), **powers}
    factors = []
    for base, exponent in powers.items():
        if constant < 0 and exponent == 1 and base.is_Add and base.has(big_y):
            constant, base = -constant, -base
        factors.append(sympy.collect(base, big_y, sympy.factor) ** exponent)
    if constant != 1:
        factors.insert(0, constant)
    product = sympy.Mul(*factors, evaluate=False)
    return re.sub(r"Y\*\*(\d+)", r"r**(\1*N)", str(product)).replace("Y", "r**N")
