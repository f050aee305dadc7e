"""Substitution, collection and factoring of rational functions in named symbols."""

from collections.abc import Mapping, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .symbolic import Scalar, Symbolic, quotient_in, ring_of, symbols_of


def put(value: Scalar, values: Mapping[str, Scalar]) -> Scalar:
    """Replace some symbols by functions, all at once. A pole raises ZeroDivisionError.

    >>> x = Symbolic.named("x")
    >>> put(x / (x + 1), {"x": 1 / x})
    (1)/(x + 1)
    """
    if not isinstance(value, Symbolic) or not values.keys() & value.names:
        return value
    images = [values.get(name, Symbolic.named(name)) for name in value.names]
    names = tuple(sorted(symbols_of(*images))) or value.names
    tops, bottoms = zip(*(quotient_in(image, names) for image in images), strict=True)
    degrees = list(map(max, value.top.degrees(), value.bottom.degrees()))
    homogeneous = fmpq_mpoly_ctx.get(("x", 2 * len(images)), "lex")

    def cleared(side: fmpq_mpoly) -> fmpq_mpoly:
        terms = {
            (*e, *(d - k for d, k in zip(degrees, e, strict=True))): c for e, c in side.terms()
        }
        return homogeneous.from_dict(terms).compose(*tops, *bottoms, ctx=ring_of(names))

    return Symbolic.of(cleared(value.top), cleared(value.bottom))


def number(value: Scalar | None) -> fmpq:
    """Return a value that is known to hold no symbol."""
    if not isinstance(value, fmpq):
        raise TypeError(f"{value} is not a number")
    return value


def sides(value: Scalar) -> tuple[Scalar, Scalar]:
    """Return a numerator and a denominator, which are polynomials."""
    if not isinstance(value, Symbolic):
        return value, fmpq(1)
    return _polynomial(value.top), _polynomial(value.bottom)


def collect(value: Scalar, names: Sequence[str]) -> dict[tuple[int, ...], Scalar]:
    """Return the coefficients of a polynomial in some symbols, by their exponents."""
    if not isinstance(value, Symbolic):
        return {(0,) * len(names): value} if value else {}
    if symbols_of(sides(value)[1]) & set(names):
        raise ValueError(f"the formula is not a polynomial in {', '.join(names)}")
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    for exponents, coefficient in value.top.terms():
        own = dict(zip(value.names, map(int, exponents), strict=True))
        rest = tuple(0 if name in names else k for name, k in own.items())
        groups.setdefault(tuple(own.get(name, 0) for name in names), {})[rest] = coefficient
    ring = value.top.context()
    return {key: Symbolic.of(ring.from_dict(terms), value.bottom) for key, terms in groups.items()}


def by_degree(value: Scalar, name: str) -> dict[int, Scalar]:
    """Return the coefficients of a polynomial in one symbol."""
    return {k: c for (k,), c in collect(value, [name]).items()}


def factored(value: Scalar) -> tuple[fmpq, dict[Symbolic, int]]:
    """Return a constant, and irreducible factors with their powers, negative below the line."""
    if not isinstance(value, Symbolic):
        return value, {}
    (above, tops), (below, bottoms) = value.top.factor(), value.bottom.factor()
    powers = {}
    for factor, power in [*tops, *((factor, -k) for factor, k in bottoms)]:
        polynomial = _polynomial(factor)
        assert isinstance(polynomial, Symbolic)
        powers[polynomial] = int(power)
    return above / below, powers


def _polynomial(side: fmpq_mpoly) -> Scalar:
    return Symbolic.of_coprime(side, side.context().constant(1))
