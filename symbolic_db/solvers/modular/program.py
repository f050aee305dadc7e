"""A pencil laid out as rows for the sweep: divisor · x[written] = Σ coefficient · x[column].

Rows overwrite their variables in place, so one pass turns a term of the series into the next.
Variable 0 is the source: the series that multiplies the right-hand side.

With a mirror, extinction is worth −1 in place of 0. The unknowns are then 2ψ − 1, 2θ − t and so on,
which change sign when the types are swapped and r becomes 1/r. Absorption times do not.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import NamedTuple, cast

import numpy as np
from flint import fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from ...process.chain import EXTINCT, FIXED
from ..equations import Outcome, Sum, Unknown
from .factors import Pivot
from .pencil import Pencil
from .primes import MOST_BITS
from .residues import Digits
from .schedule import Indices, Rows, Schedule, arrange

_SOURCE = 0
# Below this the narrow kernel needs so many more primes that the wide one is faster.
_LEAST_NARROW_BITS = 28
_MOST_REUSED = 500


class Reflection(NamedTuple):
    """Variable `images[k]` at r is `sign` times `originals[k]` at 1/r.

    `degree` bounds that of an equation cleared of denominators.
    """

    originals: NDArray[np.intp]
    images: NDArray[np.intp]
    sign: int
    degree: int


@dataclass(frozen=True)
class Program:
    """What a worker needs to sweep. Rows refer to `coefficients`, then `divisors`, by position."""

    variables: int
    rows: Rows
    schedule: Schedule
    copies: Indices
    outputs: Indices
    places: dict[int, int]  # each state's variable
    coefficients: list[int]
    divisors: list[int]
    narrow: bool
    prime_bits: int
    determinant: int  # of the equations at u = 0: a multiple of the denominator's constant term
    reflection: Reflection | None

    @cached_property
    def digits(self) -> Digits:
        """The coefficients and divisors, ready to be reduced modulo each batch of primes."""
        return Digits.of([*self.coefficients, *self.divisors])


def count_solves(unknown: Unknown) -> int:
    """Return the number of solves that lead to an unknown: the power of its denominator."""
    return 1 if unknown.source is None else 1 + count_solves(unknown.source)


def denominator_program(pencil: Pencil, unknown: Unknown, seed: int) -> Program:
    """Return a program whose one output is a random combination of all the states.

    For θ the right-hand side is random too, so that the output has every pole of A⁻¹. With a
    mirror, the output is the same at r and 1/r.
    """
    builder, random = _Builder(pencil), Random(seed)
    count, sign = len(pencil.equations), 1 if unknown == Unknown.ABSORPTION_TIME else -1

    def draw() -> list[int]:
        weights = random.choices((-3, -2, -1, 1, 2, 3), k=count)
        for state, image in enumerate(pencil.mirror or ()):
            if image < state:
                weights[state] = sign * weights[image]
            elif image == state and sign < 0:
                weights[state] = 0
        return weights

    if unknown == Unknown.WEIGHTED_TIME:
        holds = [(_SOURCE, weight) for weight in draw()]
    else:
        holds = [(_SOURCE, int(unknown == Unknown.ABSORPTION_TIME))] * count
    picks = draw()
    sums = builder.allocate(1)
    waiting: dict[int, int] = {}
    started = False

    def gather(state: int, variable: int) -> None:
        # Short rows keep the sum small.
        nonlocal started
        waiting[variable] = picks[state]
        if len(waiting) == 7 or state == pencil.blocks[-1][-1]:
            builder.add_row(sums, 1, {**waiting, sums: int(started)})
            waiting.clear()
            started = True

    x = builder.add_system(unknown != Unknown.ABSORPTION_TIME, holds, gather)
    return builder.finish(x, [sums], sign)


def numerator_program(
    pencil: Pencil, unknown: Unknown, sums: Sequence[Sum], earlier: Program | None
) -> Program:
    """Return a program whose outputs are some sums of the unknown, then any images of them.

    `earlier` is the unknown's denominator program, if there was one. A small one is reused, as
    laying out the rows takes longer than sweeping them.
    """
    if mirror := pencil.mirror:
        sums = [*sums, *(tuple((mirror[i], w) for i, w in terms) for terms in sums)]
    singles = {terms: terms[0][0] for terms in sums if sum(w for _, w in terms) == 1}
    small = earlier and earlier.variables <= _MOST_REUSED and singles.keys() == set(sums)
    if earlier and small and unknown.source is None:
        outputs = [earlier.places[singles[terms]] for terms in sums]
        return replace(earlier, outputs=np.array(outputs, np.uint32))
    builder = _Builder(pencil)
    timed, states = unknown.outcome is Outcome.EITHER, range(len(pencil.equations))
    x = builder.add_system(not timed, [(_SOURCE, int(timed)) for _ in states])
    for _ in range(count_solves(unknown) - 1):
        x = builder.add_system(False, [(x[i], 1) for i in states])
    outputs = [x[singles[terms]] if terms in singles else builder.allocate(1) for terms in sums]
    for terms, output in zip(sums, outputs, strict=True):
        if terms not in singles:
            builder.add_row(output, 1, {x[i]: weight for i, weight in terms})
    return builder.finish(x, outputs, 1 if timed else -1)


class _Builder:
    def __init__(self, pencil: Pencil) -> None:
        self._pencil = pencil
        self._count = 1
        self._done = {_SOURCE}
        self._copies: dict[int, int] = {}
        self._written: list[int] = []
        self._ends: list[int] = []
        self._divisors: list[int] = []
        self._columns: list[int] = []
        self._values: list[int] = []
        self._norm = 16
        self._determinant = 1
        self._images: dict[int, int] = {}

    def allocate(self, count: int) -> int:
        self._count += count
        return self._count - count

    def _previous(self, variable: int) -> int:
        """Return where the variable's last term is: in a copy, if it has been overwritten."""
        if variable not in self._done:
            return variable
        if variable not in self._copies:
            self._copies[variable] = self.allocate(1)
        return self._copies[variable]

    def add_row(self, variable: int, divisor: int, terms: dict[int, int]) -> None:
        if 0 in terms.values():
            terms = {column: value for column, value in terms.items() if value}
        if divisor < 0:
            divisor, terms = -divisor, {column: -value for column, value in terms.items()}
        self._columns += terms
        self._values += terms.values()
        self._written.append(variable)
        self._ends.append(len(self._columns))
        self._divisors.append(divisor)
        self._done.add(variable)
        self._norm = max(self._norm, divisor, sum(map(abs, terms.values())))

    def add_system(
        self,
        fixed_is_source: bool,
        holds: list[tuple[int, int]],
        finished: Callable[[int, int], None] = lambda state, variable: None,
    ) -> dict[int, int]:
        """Add the equations with h[i] = weight · x[variable], for (variable, weight) in `holds`.

        Return each state's variable.
        """
        pencil = self._pencil
        order = [i for block in pencil.blocks for i in block]
        x = {i: variable for variable, i in enumerate(order, self.allocate(len(order)))}
        if fixed_is_source:
            x[FIXED] = _SOURCE
            if pencil.mirror:
                x[EXTINCT] = self.allocate(1)
                self.add_row(x[EXTINCT], 1, {_SOURCE: -1})
        self._images.update((x[i], x[image]) for i, image in enumerate(pencil.mirror or ()))
        # Auxiliaries need only last terms, so they go first, before any state is overwritten.
        auxiliaries = {i: self._add_auxiliaries(i, x) for i in order}
        for block in pencil.blocks:
            rows = [self._terms(i, x, auxiliaries[i], holds[i]) for i in block]
            if len(block) == 1:
                divisor = sum(pencil.equations[block[0]].now)
                self.add_row(x[block[0]], divisor, rows[0])
                self._determinant *= divisor
            elif block[0] in pencil.factors:
                self._add_factors(pencil.factors[block[0]], x, dict(zip(block, rows, strict=True)))
            else:
                self._add_block(block, x, rows)
            for i in block:
                finished(i, x[i])
        return x

    def _add_auxiliaries(self, state: int, x: dict[int, int]) -> list[int]:
        variables, targets = [], self._pencil.targets[state]
        for stages in self._pencil.equations[state].auxiliaries:
            first = self.allocate(len(stages))
            for y, (divisor, carry, weights) in enumerate(stages, first):
                terms = {self._previous(first): -carry, x[state]: -sum([w for _, w in weights])}
                if y + 1 < first + len(stages):
                    terms[y + 1] = 1
                for step, weight in weights:
                    if targets[step] in x:
                        column = self._previous(x[targets[step]])
                        terms[column] = terms.get(column, 0) + weight
                self.add_row(y, divisor, terms)
                self._determinant *= divisor
            variables.append(first)
        return variables

    def _terms(
        self, state: int, x: dict[int, int], auxiliaries: list[int], hold: tuple[int, int]
    ) -> dict[int, int]:
        """Return a state's right side. Its block's current terms are listed under −variable."""
        equation, done = self._pencil.equations[state], self._done
        terms = dict.fromkeys(auxiliaries, 1)
        terms[x[state]] = -sum(equation.before)
        links = zip(self._pencil.targets[state], equation.now, equation.before, strict=True)
        entries = [(x[j], now, before) for j, now, before in links if j in x]
        if hold[1]:
            entries.append((hold[0], hold[1] * equation.hold[0], hold[1] * equation.hold[1]))
        for variable, now, before in entries:
            if now:
                column = variable if variable in done else -variable
                terms[column] = terms.get(column, 0) + now
            if before:
                column = self._previous(variable)
                terms[column] = terms.get(column, 0) + before
        return terms

    def _add_block(self, block: list[int], x: dict[int, int], rows: list[dict[int, int]]) -> None:
        """Add states that need each other's current terms, through their matrix's exact inverse."""
        matrix, first = fmpz_mat(len(block), len(block)), self.allocate(len(block))
        for k, (state, terms) in enumerate(zip(block, rows, strict=True)):
            matrix[k, k] = sum(self._pencil.equations[state].now)
            for column in [column for column in terms if column < 0]:
                matrix[k, -column - x[block[0]]] = -terms.pop(column)
            self.add_row(first + k, 1, terms)
        inverse, divisor = cast(fmpq_mat, matrix.inv()).numer_denom()
        self._determinant *= int(matrix.det())
        for state, row in zip(block, inverse.tolist(), strict=True):
            self.add_row(x[state], int(divisor), dict(enumerate(map(int, row), first)))

    def _add_factors(
        self, pivots: list[Pivot], x: dict[int, int], rows: dict[int, dict[int, int]]
    ) -> None:
        """Add a large block, through its triangular factors."""
        z = {state: variable for variable, state in enumerate(rows, self.allocate(len(rows)))}
        for state, pivot, _, lower, _ in pivots:
            terms = {column: value for column, value in rows[state].items() if column >= 0}
            self.add_row(z[state], pivot, terms | {z[j]: -entry for j, entry in lower.items()})
        for state, pivot, previous, _, upper in reversed(pivots):
            terms = {x[j]: -entry for j, entry in upper.items()}
            self.add_row(x[state], pivot, terms | {z[state]: pivot * previous})
        self._determinant *= pivots[-1].value

    def finish(self, places: dict[int, int], outputs: list[int], sign: int) -> Program:
        reflection = None
        if self._images:
            originals, images = np.array(list(self._images.items())).T
            reflection = Reflection(originals, images, sign, self._pencil.row_degree)
        coefficients = {value: k for k, value in enumerate(dict.fromkeys(self._values))}
        distinct = dict.fromkeys(self._divisors)
        divisors = {value: k for k, value in enumerate(distinct, len(coefficients))}
        rows = (
            self._written,
            self._ends,
            [divisors[value] for value in self._divisors],
            self._columns,
            [coefficients[value] for value in self._values],
        )
        bits = 53 - (self._norm - 1).bit_length()  # so that norm · p < 2^53
        narrow = bits >= _LEAST_NARROW_BITS
        arrays = Rows(*(np.array(part, np.uint32) for part in rows))
        return Program(
            self._count,
            arrays,
            arrange(arrays, np.array(outputs, np.uint32)),
            np.array(list(self._copies.items()), np.uint32).reshape(-1, 2),
            np.array(outputs, np.uint32),
            places,
            list(coefficients),
            list(divisors),
            narrow,
            bits if narrow else MOST_BITS,
            abs(self._determinant),
            reflection,
        )
