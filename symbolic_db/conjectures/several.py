"""`check` for formulas in several symbols: a certificate, an exact counterexample, or neither."""

import random
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from itertools import chain

from flint import fmpq

from ..algebra.domain import Domain, Interval, interval_text, within_domain
from ..algebra.formula import Formula
from ..algebra.positivity import possible_signs
from ..algebra.rational import Rational
from ..algebra.roots import sign, simplest_between
from ..algebra.symbolic_function import SymbolicFunction, in_order
from ..runtime.errors import InputError, quoted
from .outcomes import ALLOWED_SIGNS, Check, Counterexample, UndecidedError

Point = dict[str, fmpq]
Ends = tuple[object, object]

# A counterexample is looked for along so many lines for each symbol, and fewer in a long formula.
_MOST_LINES, _FEWEST_LINES, _TERMS_FOR_ALL_LINES = 60, 6, 100_000


def check_several(
    f: Formula,
    relation: str,
    g: Formula,
    on: Ends | Mapping[str, Ends] | None,
    label: str | None,
    method: str,
) -> Check:
    """Compare two formulas on an open box, wherever both are valid. Raise if it is not settled."""
    sides = [side for side in (f, g) if _is_function(side)]
    names = in_order(name for side in sides for name in side.symbols)
    difference = SymbolicFunction.of(f.scalar() - g.scalar(), names, f._domain & g._domain)
    box, allowed = _box(difference.symbols, difference._domain, on), ALLOWED_SIGNS[relation]
    ranges = ", ".join(interval_text(name, ends) for name, ends in box.items())
    if not difference and 0 in allowed:
        return Check(None, method or "equal formulas")
    if relation != "==" and is_certified(difference, box, allowed):
        return Check(None, method or f"signs of the coefficients for {ranges}")
    for point in _trials(difference, box):
        with suppress(InputError):  # a pole, or outside the domain
            a, b = _value(f, point), _value(g, point)
            if sign(a.flint() - b.flint()) not in allowed:
                (variable, x), *others = ((n, Rational.from_flint(v)) for n, v in point.items())
                example = Counterexample(
                    None, label, x, a, relation, b, variable=variable, others=tuple(others)
                )
                return Check(example, method or "an exact point")
    raise UndecidedError(
        f"For {ranges}, neither a certificate nor a counterexample was found. Narrow a range, "
        "as in on={'w': (0, 1)}, or give numbers for all symbols but one, which always settles it."
    )


def is_certified(
    f: SymbolicFunction, box: Mapping[str, Interval], allowed: Collection[int]
) -> bool:
    """Whether a function is proved to have no pole on a box, and only the allowed signs."""
    intervals = [box[name] for name in f.symbols]
    top, bottom = f.flint()
    below = possible_signs(bottom, intervals)
    if 0 in below:
        return False
    return all(s * t in allowed for s in possible_signs(top, intervals) for t in below)


def _is_function(side: Formula) -> bool:
    """Whether a side is more than a number in the guise of a function of r."""
    return side.symbols != ("r",) or bool(side.conditions) or side.number() is None


def _value(side: Formula, point: Point) -> Rational:
    value: Rational = side(*(point.get(name, 1) for name in side.symbols))
    return value


def _box(
    names: tuple[str, ...], domain: Domain, on: Ends | Mapping[str, Ends] | None
) -> dict[str, Interval]:
    if on is not None and not isinstance(on, Mapping):
        if names[0] not in ("r", "delta"):
            raise InputError(
                f"Say which symbol an interval is for, as in on={{'{names[0]}': (0, 1)}}."
            )
        on = {names[0]: on}
    given = on or {}
    for name in given.keys() - set(names):
        raise InputError(f"The sides depend on {', '.join(names)}, and not on {quoted(name)}.")
    return {name: within_domain(domain, name, given.get(name)) for name in names}


def _trials(f: SymbolicFunction, box: Mapping[str, Interval]) -> Iterator[Point]:
    """Yield points for each sign that f takes along some lines, the simplest lines first."""
    rng, terms = random.Random(0), sum(map(len, f.flint()))
    for turn in range(max(_FEWEST_LINES, min(_MOST_LINES, _TERMS_FOR_ALL_LINES // terms))):
        point = {name: _somewhere(ends, turn, rng) for name, ends in box.items()}
        yield point
        for name, (low, high) in box.items():
            others = {other: x for other, x in point.items() if other != name}
            with suppress(InputError):  # the line is outside the domain, or on a pole
                line = f(**others)
                least, most = line._domain.interval(name)
                start = max((x for x in (low, least) if x is not None), default=None)
                end = min((x for x in (high, most) if x is not None), default=None)
                pattern = line.signs(start, end)
                zeros = (root.low for root in pattern.roots if root.low == root.high)
                yield from ({**point, name: x.flint()} for x in chain(pattern.samples, zeros))


def _somewhere(interval: Interval, turn: int, rng: random.Random) -> fmpq:
    """Return a point of an interval. Later turns go further towards its ends."""
    low, high = interval
    if turn == 0:
        return simplest_between(low, high)
    reach = 1 + turn // 4
    t = fmpq(rng.randint(1, 5), rng.randint(1, 5)) * fmpq(2) ** rng.randint(-reach, reach)
    if low is None:
        return t * rng.choice((-1, 1)) if high is None else high - t
    return low + t if high is None else (low + high * t) / (1 + t)
