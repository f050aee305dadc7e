"""Picks between lineages and the chain for a Taylor series."""

from flint import fmpq_poly

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit, current_limits
from ..solvers.lineages import Lineages, estimate_lineages
from .engine import Engine, Weights


class _ChainIsLargerError(Exception):
    """Stops a walk once lineages are known to be cheaper."""


def choose_series_method(
    engine: Engine, weights: Weights, order: int, method: str, possible: bool
) -> str:
    """Return "lineages" or "chain", whichever has fewer unknowns, if lineages are `possible`."""
    if method not in ("auto", "lineages", "chain"):
        raise InputError(f"There is no method {quoted(method)}. Use auto, lineages or chain.")
    if method == "lineages" and not possible:
        raise InputError("Lineages give only the probability at r = 1. Use the method chain.")
    if method == "chain" or not possible:
        return "chain"
    mutants = max(map(int.bit_count, weights))
    if engine.lineages and engine.lineages.order >= order and mutants <= 8:
        return "lineages"
    cost = estimate_lineages(engine.graph, engine.symmetry, order, mutants)
    # Under death-birth each order of the lineages draws on all the earlier ones.
    ceiling = min(cost * (1 + order // 4), current_limits().exact_states)
    if method == "auto" and _chain_is_within(engine, weights, ceiling):
        return "chain"
    what = f"A series of order {order} on {engine.graph.name} has about {{}} sets of lineages"
    advice = "A lower order may work. " + engine.advice(
        engine.estimate_states(weights), "exact_states"
    )
    check_limit("lineage_sets", cost, what, advice)
    return "lineages"


def _chain_is_within(engine: Engine, weights: Weights, ceiling: int) -> bool:
    if estimate := engine.estimate_states(weights):
        return estimate <= ceiling

    def check(count: int) -> None:
        if count > ceiling:
            raise _ChainIsLargerError

    try:
        engine.chain(weights, "exact_states", check)
    except _ChainIsLargerError:
        return False
    return True


def lineage_series(engine: Engine, weights: Weights, order: int) -> fmpq_poly:
    """Return the probability's series at r = 1 from a start."""
    if engine.lineages is None:
        root = (engine.sources & -engine.sources).bit_length() - 1
        engine.lineages = Lineages(engine.graph, engine.rule, engine.symmetry, root)
    series = fmpq_poly()
    for mask, weight in weights.items():
        series += fmpq_poly(engine.lineages.coefficients(mask, order)) * weight
    return series
