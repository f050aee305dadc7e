"""Guesses a formula in one size or two from exact values. The result is only ever a conjecture."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from inspect import Parameter, signature
from itertools import islice, product
from typing import Any

from ..algebra.atoms import Atoms
from ..algebra.formula import Formula
from ..algebra.rational import to_count
from ..algebra.rearranging import number
from ..algebra.summed import EULER, Summed
from ..algebra.symbolic import Scalar, Symbolic, symbols_of, to_scalar
from ..algebra.symbolic_function import in_order, to_formula
from ..algebra.text import fraction_text
from ..runtime.errors import InputError, LimitError, quoted
from ..runtime.limits import check_limit, current_limits
from ..runtime.progress import progress
from . import fitting
from .cases import to_sizes
from .checks import refuse_rounded
from .fitting import LEAST_CONFIRMATIONS, Point

# One size, or a pair of them.
Size = int | Point

_USUAL_SIZES = range(6, 27)
_USUAL_PAIRS = range(2, 11)
# A variance on a ring has r^(2N). A degree that rises much faster with the size, or starts very
# high, will not be fitted, and each further size would take far longer than the last.
_STEEPEST_RISE, _RISE_ALLOWED, _HIGHEST_FIRST_DEGREE = 4, 12, 80
_MOST_PAIRS_LISTED = 4


@dataclass(frozen=True, repr=False)
class Guess:
    """A formula in `symbols`, in SymPy's syntax, or None if no formula fits.

    The formula was fitted to the sizes `fitted`, and then matched those in `confirmed`. Without a
    formula, `fitted` holds all the sizes tried. At the sizes `infinite` there was no finite value.
    """

    formula: str | None
    fitted: tuple[Size, ...]
    confirmed: tuple[Size, ...]
    symbols: tuple[str, ...] = ("N",)
    infinite: tuple[Size, ...] = ()

    def sympy(self) -> Any:
        """Return the formula as a SymPy expression in plain symbols, or None."""
        return self.formula and Summed.read(self.formula, self.symbols).sympy()

    def latex(self) -> str | None:
        """Return the formula in LaTeX, for use in math mode, or None."""
        return self.formula and Summed.read(self.formula, self.symbols).latex()

    @property
    def evidence(self) -> str:
        """What the guess rests on, in words."""
        if not self.fitted:
            return f"No formula was found: there is no finite value at {self._span(self.infinite)}."
        if self.formula is not None:
            words = (
                f"This is a conjecture, not a proof. It was fitted to {self._span(self.fitted)}, "
                f"and confirmed on {self._span(self.confirmed)}."
            )
        elif self.symbols == self._sizes:
            degree = fitting.highest_degree(list(map(_as_point, self.fitted)))
            words = (
                f"No formula was found: no rational function of degree at most "
                f"{max(degree, 0)} fits {self._span(self.fitted)}."
            )
        else:
            words = (
                f"No formula was found for {self._span(self.fitted)}, among those rational "
                f"in {', '.join(self.symbols)} and in powers such as "
                f"{self.symbols[len(self._sizes)]}^{self._sizes[-1]}."
            )
            if len(self.fitted) + len(self.infinite) <= LEAST_CONFIRMATIONS:
                words += " The degree is high or rises fast, so larger sizes were not tried."
        if self.infinite:
            words += f" There is no finite value at {self._span(self.infinite)}."
        return words

    @property
    def _sizes(self) -> tuple[str, ...]:
        return self.symbols[: len(_as_point((self.fitted or self.infinite)[0]))]

    def _span(self, sizes: Sequence[Size]) -> str:
        names, points = self._sizes, sorted(map(_as_point, sizes))
        if len(names) == 1:
            return f"{names[0]} = " + ", ".join(_runs([n for (n,) in points]))
        if len(points) <= _MOST_PAIRS_LISTED:
            return f"({', '.join(names)}) = " + ", ".join(map(str, points))
        axes = zip(names, zip(*points, strict=True), strict=True)
        ranges = " and ".join(f"{min(axis)} <= {name} <= {max(axis)}" for name, axis in axes)
        return f"{len(points)} pairs with {ranges}"

    def __repr__(self) -> str:
        return f"{self.formula or ''}\n{self.evidence}".lstrip()

    def _repr_latex_(self) -> str | None:
        return self.formula and f"Conjecture: ${self.latex()}$"


def guess(
    value: Callable[..., object],
    sizes: Iterable[Any] | None = None,
    names: Iterable[str] | None = None,
) -> Guess:
    """Find a formula in N that gives `value(N)` at every one of the sizes, by default 6 to 26.

    The values are exact numbers or formulas. The fit uses as few sizes as it can, and at least
    four more must confirm it. A function of two sizes takes a list of pairs, or one of sizes for
    both. Their `names` are by default its own arguments' in capitals, or else A and N.

    >>> from fractions import Fraction
    >>> guess(lambda n: Fraction(n - 3, n)).formula
    '(N - 3)/N'
    >>> guess(lambda a, n: Fraction(a, a + n)).formula
    'A/(A + N)'
    """
    if not callable(value):
        raise InputError(
            f"Give a function of N that returns an exact number or a formula, not {quoted(value)}."
        )
    arguments = _arguments(value)
    points = _points(sizes, len(arguments))
    letters = _letters(names, arguments, len(points[0]))
    if len(points) <= LEAST_CONFIRMATIONS:
        raise InputError(f"A guess needs at least {LEAST_CONFIRMATIONS + 1} sizes.")
    values = _values(value, points, letters)
    finite = {point: x for point, x in values.items() if x is not None}
    poles = [point for point in values if point not in finite]
    atoms, others = Atoms(), in_order(symbols_of(*finite.values()))
    if shared := set(others) & set(letters):
        raise InputError(f"The values hold {min(shared)}, which names a size. Rename the symbol.")
    if others:
        found = fitting.fit_formulas(finite, letters, atoms)
    else:
        numbers = {point: number(x) for point, x in finite.items()}
        found = fitting.fit_numbers(numbers, letters, LEAST_CONFIRMATIONS)
    symbols, infinite = (*letters, *others), _as_sizes(poles)
    if not found or any(
        fitting.value_at(found.value, atoms, letters, p) is not None for p in poles
    ):
        return Guess(None, _as_sizes(finite), (), symbols, infinite)
    fitted = _as_sizes(point for point in finite if point in found.used)
    confirmed = _as_sizes(point for point in finite if point not in found.used)
    return Guess(_text(found.value, atoms, symbols), fitted, confirmed, symbols, infinite)


def _values(
    value: Callable[..., object], points: list[Point], letters: Sequence[str]
) -> dict[Point, Scalar | None]:
    """Return the values at the sizes that are within reach. None is no finite value."""
    values: dict[Point, Scalar | None] = {}
    with progress("Sizes", len(points)) as advance:
        for point in points:
            place = ", ".join(f"{name} = {n}" for name, n in zip(letters, point, strict=True))
            try:
                values[point] = found = _exact(value(*point), f"The value at {place}")
            except LimitError:
                if len(values) <= LEAST_CONFIRMATIONS:
                    raise
                break
            advance(1)
            first, grown = _degree(values[points[0]]), max(sum(point) - sum(points[0]), 0)
            most = first + _STEEPEST_RISE * grown + _RISE_ALLOWED
            if first > _HIGHEST_FIRST_DEGREE or _degree(found) > most:
                break
    return values


def _exact(value: Any, what: str) -> Scalar | None:
    if hasattr(value, "as_number"):  # a critical ratio, which may be infinite
        if value.favoured in ("always", "never"):
            return None
        value = value.as_number()
    refuse_rounded(value, what)
    return value.scalar() if isinstance(value, Formula) else to_scalar(value, what)


def _degree(value: Scalar | None) -> int:
    if not isinstance(value, Symbolic):
        return 0
    return int(max(*value.top.degrees(), *value.bottom.degrees()))


def _arguments(function: Callable[..., object]) -> list[str]:
    """Return the names of the arguments that a function requires."""
    with suppress(TypeError, ValueError):  # it may have no signature
        kinds = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
        parameters = signature(function).parameters.values()
        return [p.name for p in parameters if p.kind in kinds and p.default is p.empty]
    return []


def _points(sizes: Iterable[Any] | None, arguments: int) -> list[Point]:
    if arguments > 2:
        raise InputError(f"A guess takes one size or two, and the function needs {arguments}.")
    if sizes is None:
        sizes = _USUAL_PAIRS if arguments == 2 else _USUAL_SIZES
    if isinstance(sizes, Iterable):
        sizes = list(islice(sizes, current_limits().sizes + 1))
        check_limit("sizes", len(sizes), "There are at least {} sizes")
        if sizes and all(isinstance(pair, tuple | list) for pair in sizes):
            if arguments == 1 or any(len(pair) != 2 for pair in sizes):
                raise InputError(
                    "Give sizes for a function of one, or pairs for a function of two."
                )
            return list(dict.fromkeys(tuple(to_count(n, "A size", 1) for n in p) for p in sizes))
    chosen = to_sizes(sizes)
    if arguments < 2:
        return [(size,) for size in chosen]
    check_limit("sizes", len(chosen) ** 2, "There are {} pairs of sizes")
    return sorted(product(chosen, repeat=2), key=sum)


def _letters(names: Iterable[str] | None, arguments: list[str], count: int) -> tuple[str, ...]:
    def are_valid(letters: tuple[str, ...]) -> bool:
        capitals = {x for x in letters if len(x) == 1 and "A" <= x <= "Z" and x != EULER}
        return len(capitals) == len(letters) == count

    if names is None:
        own = tuple(name.upper() for name in arguments)
        return own if count == 2 and are_valid(own) else ("A", "N")[-count:]
    if not isinstance(names, Iterable) or not are_valid(given := tuple(map(str, names))):
        raise InputError(
            f"Name each size by a capital but {EULER}, as in names='AN', not {quoted(names)}."
        )
    return given


def _text(value: Scalar, atoms: Atoms, symbols: tuple[str, ...]) -> str:
    if len(symbols) > 1:
        return atoms.text(value)
    top, bottom = to_formula(value, symbols).flint()
    return fraction_text(top, bottom, symbols[0]).replace("^", "**")


def _as_point(size: Size) -> Point:
    return (size,) if isinstance(size, int) else size


def _as_sizes(points: Iterable[Point]) -> tuple[Size, ...]:
    return tuple(point[0] if len(point) == 1 else point for point in points)


def _runs(sizes: list[int]) -> list[str]:
    """Return rising sizes in words, with each run of three or more as a range."""
    starts = [k for k, size in enumerate(sizes) if not k or sizes[k - 1] != size - 1]
    runs = (sizes[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True))
    return [f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
