"""Sets each value that the paper prints beside the computed one."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ..algebra.expression import parse
from ..algebra.rational import Rational
from ..algebra.rational_function import RationalFunction
from ..model.model import Model
from ..model.question import formulas
from ..process.families import ring
from ..process.ring_states import state_number
from . import printed
from .findings import Findings, two_group_states

_SYMBOLS = {"probability": "Psi", "time": "tau"}


class Comparison(NamedTuple):
    """One printed value or statement, what the model gives, and whether they agree.

    It is `rounded` if they differ by less than one in the last printed digit.
    """

    where: str
    printed: str
    computed: str
    agrees: bool
    rounded: bool = False

    @property
    def verdict(self) -> str:
        """One of agrees, rounding and misprint."""
        if self.agrees:
            return "agrees"
        return "rounding" if self.rounded else "misprint"


def compare(findings: Findings) -> dict[str, list[Comparison]]:
    """Return the comparisons under their headings."""
    return {
        "Formulas, N = 6": list(_formulas(findings)),
        "Expansions, N = 6": list(_expansions(findings)),
        "Transition matrix, N = 6": list(_matrix(findings)),
        "Table of derivatives": list(_derivatives(findings)),
        "Equations and statements": [*_recurrences(findings), *_statements(findings)],
    }


def _function(where: str, text: str, computed: RationalFunction) -> Comparison:
    difference = parse(text, "r").sympy() - computed.sympy()
    return Comparison(where, text, str(computed), difference.cancel() == 0)


def _formulas(findings: Findings) -> Iterator[Comparison]:
    for (quantity, d), text in printed.FORMULAS.items():
        yield _function(f"{_SYMBOLS[quantity]}, d = {d}", text, findings.formulas[quantity][d])


def _expansions(findings: Findings) -> Iterator[Comparison]:
    for quantity, lines in printed.EXPANSIONS.items():
        for d, line in enumerate(lines):
            for k, (text, c) in enumerate(
                zip(line.split(), findings.expansions[quantity][d], strict=True)
            ):
                yield Comparison(
                    f"{_SYMBOLS[quantity]}, d = {d}, order {k}", text, c, Fraction(text) == c
                )


def _matrix(findings: Findings) -> Iterator[Comparison]:
    matrix = findings.matrix
    names = [
        f"S{i + 1}" if i < matrix.middle else f"F{i - matrix.middle}" for i in range(len(matrix))
    ]
    for i, line in enumerate(printed.MATRIX.strip().split("\n")):
        row = dict(entry.split(":") for entry in line.split())
        for j, name in enumerate(names):
            if name in row or matrix[i, j]:
                yield _function(f"P, {names[i]} to {name}", row.get(name, "0"), matrix[i, j])


def _derivatives(findings: Findings) -> Iterator[Comparison]:
    for size, rows in printed.DERIVATIVES.items():
        for d, line in rows.items():
            for k, (text, x) in enumerate(
                zip(line.split(), findings.derivatives[size][d], strict=True)
            ):
                primes = "'" * k
                yield compare_decimal(f"Psi{primes}(1), N = {size}, d = {d}", text, x)


def compare_decimal(where: str, text: str, exact: Rational) -> Comparison:
    """Compare a printed decimal with the exact number."""
    places, shown = len(text.partition(".")[2]), Fraction(text)
    agrees, near = round(exact, places) == shown, abs(exact - shown) < Fraction(1, 10**places)
    return Comparison(where, text, exact.decimal(12), agrees, near and not agrees)


def _recurrences(findings: Findings) -> Iterator[Comparison]:
    """Test the one-group equations on the ring of 6, at r = 2 and for two mutants."""

    def step(i: int, j: int) -> RationalFunction:
        return findings.matrix[f"F_{i}", f"F_{j}"]

    model, blocks = findings.models[6], [range(w) for w in (1, 2, 3)]
    psi = [f(2) for f in formulas([model.fixation_probability(block) for block in blocks])]
    theta = [p * model.fixation_time(b).exact(2) for p, b in zip(psi, blocks, strict=True)]
    added = theta[1] - sum(step(2, j + 1)(2) * theta[j] for j in range(3))
    found = f"+ {added}, which is pi_i" if added == psi[1] else f"+ {added}"
    yield Comparison("Recurrence for theta_i (i = 2, r = 2)", "+ 1", found, added == 1)
    products = [Rational(1)]
    for w, text in enumerate(["(r+1)/2r", "1/r", "1/r", "1/r", "2/(r+1)"], 1):
        gamma = step(w, w - 1) / step(w, w + 1)
        products.append(Rational(products[-1] * gamma(2)))
        yield _function(f"gamma_{w}", text, gamma)
    found = "over j" if sum(products[:2]) / sum(products) == psi[1] else "not over j"
    yield Comparison("Sum in the denominator of pi_w", "over w", found, found != "over j")


def _statements(findings: Findings) -> Iterator[Comparison]:
    slope = findings.derivatives[6][0][1]
    found = f"f_B/f_A: the mutants gain as r grows (slope {slope})"
    yield Comparison("Definition of r", "f_A/f_B, wild type over mutant", found, slope < 0)

    small, large = two_group_states(25), two_group_states(50)
    found = f"about N^3/24: {small:,} at N = 25 and {large:,} at N = 50"
    yield Comparison("Number of two-group states", "O(N^2)", found, large < 6 * small)

    matrix = Model(ring(10)).transition_matrix()

    def targets(state: str) -> list[str]:
        return [matrix.states[j] for j in matrix.rows[matrix.states.index(state)]]

    found = ", ".join(state for state in targets("S_{2,1,3}") if state[0] == "F")
    where = "Table of transitions: a = 1, from S_{2,1,3}"
    yield Comparison(where, "to F_a = F_1", f"to {found}", found == "F_1")
    listed, found = "S_{1,1,1}, S_{1,1,2}, S_{2,1,2}, F_1", ", ".join(targets("S_{1,1,1}"))
    yield Comparison(
        "Steps from S_{1,1,1}",
        listed,
        found,
        sorted(listed.split(", ")) == sorted(found.split(", ")),
    )

    same = state_number(6, (3, 1, 1)) == state_number(6, (1, 1, 1))
    found = "n - a - b - x: on a ring of 6, (3, 1, 1) is the state (1, 1, 1)"
    yield Comparison("S1 Appendix: what x is compared with", "n - a - b", found, not same)

    found = " to ".join(
        "convex" if findings.derivatives[n][1][2] > 0 else "concave" for n in (6, 25)
    )
    yield Comparison(
        "Shape at r = 1, from N = 6 to 25", "convex to concave", found, found == "convex to concave"
    )
