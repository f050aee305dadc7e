"""The public `game` and `donation`, which read a user's payoffs."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from flint import fmpq

from ..algebra.rounding import is_rounded
from ..algebra.symbolic import symbols_of, to_names, to_scalar
from ..process.fitness import EXPONENTIAL, LINEAR
from ..process.games import Game
from ..readers.objects import as_graph
from ..runtime.errors import InputError, quoted


def game(
    matrix: Any,
    payoff: str = "average",
    form: str = "linear",
    *,
    interaction: Any = None,
    symbols: str | Iterable[str] = (),
) -> Game:
    """Return fitness from the game [[a, b], [c, d]], in which mutants play the first row.

    A vertex's `payoff` is the "average" or the "total" over its neighbours, on the `interaction`
    graph if one is given. Its fitness is 1 + δ · payoff if the `form` is "linear", and
    exp(δ · payoff) if it is "exponential". Payoffs given as text may use the named `symbols`.
    """
    if payoff not in ("average", "total"):
        raise InputError(f"A payoff is the average or the total, not {quoted(payoff)}.")
    if form not in (LINEAR, EXPONENTIAL):
        raise InputError(f"The form of fitness is linear or exponential, not {quoted(form)}.")
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if not (_is_two(rows) and all(map(_is_two, rows))):
        raise InputError(f"A game is a matrix [[a, b], [c, d]], not {quoted(matrix)}.")
    given, names = [*rows[0], *rows[1]], to_names(symbols)
    a, b, c, d = (to_scalar(value, "A payoff", names) for value in given)
    played = None if interaction is None else as_graph(interaction)
    if "delta" in symbols_of(a, b, c, d) | (played.symbols if played else set()):
        raise InputError("delta is the strength of selection, so a payoff cannot use it.")
    return Game(a, b, c, d, payoff, form, played, is_rounded(given))


def donation(
    benefit: object,
    cost: object,
    payoff: str = "average",
    form: str = "linear",
    *,
    interaction: Any = None,
    symbols: str | Iterable[str] = (),
) -> Game:
    """Return the game [[b − c, −c], [b, 0]], in which mutants pay c to give a partner b."""
    given = game([[benefit, cost], [0, 0]], payoff, form, interaction=interaction, symbols=symbols)
    b, c = given.a, given.b
    return replace(given, a=b - c, b=-c, c=b, d=fmpq(0))


def _is_two(items: object) -> bool:
    return isinstance(items, list | tuple) and len(items) == 2
