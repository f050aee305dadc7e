"""Chooses the method for a system with symbols, or refuses it before much work is done."""

from contextlib import suppress

from ...algebra.symbolic import Scalar
from ...runtime.limits import check_limit, current_limits
from ...runtime.progress import forewarn
from ...runtime.workers import Runner
from .elimination import OverBudgetError, eliminate
from .interpolation import Interpolation
from .system import Pivot, System, pivots

ADVICE = "Put in a number for a symbol, fix r (value, or .exact), or take a series (taylor)."

_BILLION = 10**9
# Up to here, elimination with plain numbers beats importing NumPy.
_FEW_STATES = 30
# Elimination is tried first, with this share of what interpolation would cost. It often ends long
# before the bounds say. If interpolation is out of reach, it gets that share of the limit.
_SHARE_TRIED, _SHARE_OF_LIMIT = 10, 150
# Each update of an entry is made at very many points, so it cannot cost less than this.
_LEAST_COST_OF_UPDATE = 200_000


def solve(system: System, method: str, runner: Runner) -> list[Scalar]:
    """Return the outputs by "fraction-free" elimination, by "modular" interpolation, or "auto"."""
    if not system.matrix_symbols and len(system) > _FEW_STATES:
        from .constant import solve_by_monomials

        return solve_by_monomials(system)
    limits, order = current_limits(), _order(system)
    most, what = limits.symbolic_work * _BILLION, f"An answer in {', '.join(system.names)}"
    if method == "fraction-free" or not system.names:
        with suppress(OverBudgetError):
            return eliminate(system, order, most)
        needs = f"{what} needs at least {{}} billion operations by elimination"
        check_limit("symbolic_work", limits.symbolic_work + 1, needs, "Try the modular method.")
    grid = Interpolation(system, order)
    work = grid.work
    if method == "auto":
        in_reach = work <= most and grid.terms <= limits.symbolic_terms
        budget = most // _SHARE_OF_LIMIT
        with suppress(OverBudgetError):
            return eliminate(system, order, work // _SHARE_TRIED if in_reach else budget)
    check_limit("symbolic_terms", grid.terms, f"{what} may have {{}} terms", ADVICE)
    check_limit(
        "symbolic_work", work // _BILLION, f"{what} needs about {{}} billion operations", ADVICE
    )
    check_limit("memory", grid.memory, f"{what} needs about {{}} MiB", ADVICE)
    forewarn(work / _BILLION, what, ADVICE)
    return grid.solve(runner)


def _order(system: System) -> list[Pivot]:
    check_limit("symbolic_states", len(system), "There are {} equations with symbols", ADVICE)
    order, work = [], 0
    for pivot in pivots(system.matrix):
        order.append(pivot)
        work += len(pivot.rows) * len(pivot.columns) * _LEAST_COST_OF_UPDATE
        needs = "These equations with symbols need at least {} billion operations"
        check_limit("symbolic_work", work // _BILLION, needs, ADVICE)
    return order
