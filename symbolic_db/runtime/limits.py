"""Limits on size. They are checked before the work starts, as FLINT aborts when memory ends."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from math import log10

from .errors import InputError, LimitError, quoted


@dataclass(frozen=True)
class Limits:
    """The largest request of each kind that is accepted. docs/limits.md explains each."""

    vertices: int = 20_000
    edges: int = 500_000
    formula_states: int = 15_000
    formula_work: int = 50_000  # billions of multiplications, estimated
    exact_states: int = 20_000
    digits_states: int = 1_100_000
    matrix_states: int = 50_000
    lineage_sets: int = 35_000
    symbols: int = 16
    symbolic_states: int = 2_000
    symbolic_terms: int = 1_000_000
    symbolic_work: int = 300  # billions of operations, estimated
    memory: int = 6_000  # MiB, estimated
    order: int = 1_000
    moment: int = 50
    digits: int = 10_000
    number_digits: int = 10_000
    file_bytes: int = 50_000_000
    result_bytes: int = 2_000_000_000
    runs: int = 10_000_000_000
    steps: int = 1_000_000
    sizes: int = 20_000


_DEFAULT = Limits()
_current: ContextVar[Limits] = ContextVar("limits", default=_DEFAULT)


def current_limits() -> Limits:
    """Return the limits in force."""
    return _current.get()


@contextmanager
def limits(**changes: int) -> Iterator[Limits]:
    """Change some limits inside a `with` block.

    >>> with limits(formula_states=30_000) as raised:
    ...     raised.formula_states
    30000
    """
    names = [field.name for field in fields(Limits)]
    for name, value in changes.items():
        if name not in names:
            raise InputError(f"There is no limit {quoted(name)}. Choose from: {', '.join(names)}.")
        if not isinstance(value, int) or value < 1:
            raise InputError(f"The limit {name} must be a positive integer, not {quoted(value)}.")
    token = _current.set(replace(_current.get(), **changes))
    try:
        yield _current.get()
    finally:
        _current.reset(token)


def check_limit(name: str, amount: int, what: str, advice: str = "") -> None:
    """Refuse an amount over the named limit. `what` is a clause with {} where the amount goes."""
    limit = getattr(current_limits(), name)
    if amount > limit:
        before, _, after = what.rpartition("{}")
        raise LimitError(
            f"{before}{_roughly(amount)}{after}; the limit is {limit:,}. "
            + (f"{advice} " if advice else "")
            + f"To raise the limit, use --limit {name}=N, or sdb.limits({name}=N) in Python."
        )


def _roughly(amount: int) -> str:
    return f"{amount:,}" if amount < 10**15 else f"10^{int(log10(amount))}"
