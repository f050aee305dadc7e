"""Tests a claim at each size of a range."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from inspect import getdoc, isfunction
from itertools import islice
from typing import Any

from ..algebra.rational import to_count
from ..runtime.errors import Error, InputError, quoted
from ..runtime.identity import function_digest
from ..runtime.limits import check_limit, current_limits
from ..runtime.workers import Codec, Runner
from .checks import Check, Counterexample
from .ring_claims import named_claim
from .verdicts import PROVED, REFUTED, UNDECIDED, Report, Verdict, read_verdict, verdict_data

# An undecided size is tried again on resuming, as its limit may have been raised.
_CODEC = Codec(verdict_data, read_verdict, lambda result: result.verdict != UNDECIDED)


def verify(
    claim: Callable[[int], Any] | str,
    sizes: Iterable[int],
    *,
    expect: str | None = None,
    method: str = "auto",
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Report:
    """Return the verdict on a claim at each size.

    A claim is the name of one of the paper's, or a function of N. The function returns a `check`
    or a bool, or returns or yields several, which must all hold. `expect` and `method` are options
    of the named claims.

    >>> verify("slope", range(6, 9)).verdict
    'proved'
    """
    chosen = to_sizes(sizes)
    identity: Callable[[], str] = lambda: method  # noqa: E731
    if isinstance(claim, str):
        name, statement, function = named_claim(claim, min(chosen), expect, method)
    elif not callable(claim):
        raise InputError(f"A claim is a function of N or a name, not {quoted(claim)}.")
    elif expect is not None or method != "auto":
        raise InputError("expect and method apply only to the claims that have names.")
    else:
        name, function = getattr(claim, "__name__", "claim").replace("<lambda>", "claim"), claim
        statement = (isfunction(claim) and getdoc(claim)) or ""
        identity = partial(function_digest, claim)

    def question() -> dict[str, str]:
        return {"command": "verify", "claim": name, "statement": statement, "how": identity()}

    with Runner(jobs, executor, checkpoint, question) as runner:
        pieces = {str(size): (size,) for size in chosen}
        results = runner.map(partial(_decide, function), pieces, label="Sizes", codec=_CODEC)
    return Report(name, " ".join(statement.split()), tuple(results))


def to_sizes(sizes: Iterable[int]) -> list[int]:
    """Return a user's sizes, without repeats."""
    if isinstance(sizes, str) or not isinstance(sizes, Iterable):
        raise InputError(f"Give the sizes as a range or a list, not {quoted(sizes)}.")
    given = list(islice(sizes, current_limits().sizes + 1))
    check_limit("sizes", len(given), "There are at least {} sizes")
    if not given:
        raise InputError("The range of sizes is empty, so there is nothing to test.")
    chosen = list(dict.fromkeys(to_count(size, "A size", 1) for size in given))
    check_limit("number_digits", max(chosen).bit_length() * 3, "A size is too long, at {} digits")
    return chosen


def _decide(claim: Callable[[int], Any], size: int) -> Verdict:
    methods: dict[str, None] = {}
    try:
        outcome = claim(size)
        several = isinstance(outcome, Iterable) and not isinstance(outcome, str | dict)
        for result in map(_to_check, outcome if several else [outcome]):
            if result.counterexample:
                example = replace(result.counterexample, size=size)
                return Verdict(size, REFUTED, result.method, example)
            methods[result.method] = None
    except Error as error:
        return Verdict(size, UNDECIDED, reason=str(error))
    except Exception as error:  # the user's own code failed, which settles nothing
        return Verdict(size, UNDECIDED, reason=f"{type(error).__name__}: {error}")
    if not methods:
        return Verdict(size, UNDECIDED, reason="The claim made no comparison at this size.")
    return Verdict(size, PROVED, ", ".join(filter(None, methods)))


def _to_check(outcome: object) -> Check:
    if isinstance(outcome, Check):
        return outcome
    # NumPy and SymPy have truth values of their own.
    if type(outcome).__name__ in ("bool", "BooleanTrue", "BooleanFalse"):
        return Check(None if outcome else Counterexample())
    raise InputError(f"The claim gave {quoted(outcome)}, and must give a check or a bool.")
