"""Tests a claim on each of some sizes, graphs or tuples of parameters."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from inspect import getdoc, isfunction, unwrap

from ..runtime.errors import InputError, quoted
from ..runtime.workers import Codec, Runner
from .cases import Case, arguments_for, to_cases
from .judging import judge
from .ring_claims import METHODS, named_claim
from .verdicts import UNDECIDED, Report, Verdict, read_verdict, verdict_data

# An undecided size is tried again on resuming, as its limit may have been raised.
_CODEC = Codec(verdict_data, read_verdict, lambda result: result.verdict != UNDECIDED)

# Opens a Runner, given what identifies the work to a checkpoint.
_OpenRunner = Callable[..., Runner]


def verify(
    claim: Callable[..., object] | str,
    sizes: Iterable[object],
    *,
    expect: str | None = None,
    method: str = "auto",
    rule: str = "dB",
    selection: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Report:
    """Return the verdict on a claim at each size, on each graph, or for each tuple of parameters.

    A claim is the name of one of the paper's, or a function of one case. The function returns a
    `check` or a bool, or returns or yields several, which must all hold. `expect`, `method`, `rule`
    and `selection` are options of the named claims.

    >>> verify("slope", range(6, 9)).verdict
    'proved'
    >>> print(verify(lambda a, b: a < b, [(1, 2), (4, 3)]).counterexample)
    (4, 3): the claim is false
    """
    cases, open_runner = to_cases(sizes), partial(Runner, jobs, executor, checkpoint)
    if isinstance(claim, str):
        if any(case.name for case in cases):
            raise InputError("The claims that have names are about rings. Give sizes of rings.")
        chosen = [case.given for case in cases]
        name, statement, test = named_claim(claim, min(chosen), expect, method, rule, selection)
        question = {"command": "verify", "claim": name, "statement": statement, "how": method}
        with open_runner(lambda: question) as runner:
            pieces = {str(size): (size, (size,)) for size in chosen}
            verdicts = runner.map(partial(judge, test), pieces, label="Sizes", codec=_CODEC)
        return Report(name, statement, tuple(map(_identified, verdicts, cases)))
    if not callable(claim):
        raise InputError(f"A claim is a function of N or a name, not {quoted(claim)}.")
    if (expect, method, rule, selection) != (None, "auto", "dB", None):
        raise InputError(
            "expect, method, rule and selection apply only to the claims that have names. "
            "Your own claim builds its own Model."
        )
    return _verify_function(claim, cases, open_runner)


def _verify_function(
    claim: Callable[..., object], cases: list[Case], open_runner: _OpenRunner
) -> Report:
    """Run a user's claim on every case. No verdict comes from a checkpoint, whatever it holds."""
    pieces = {
        case.name or str(case.size): (case.size, arguments_for(claim, case)) for case in cases
    }
    with open_runner(lambda: {"command": "verify"}, _is_of_a_users_claim) as runner:
        label = "Cases" if cases[0].name else "Sizes"
        verdicts = runner.map_recalling(partial(judge, claim), pieces, label=label)
    name = getattr(claim, "__name__", "claim").replace("<lambda>", "claim")
    statement = getdoc(claim) if isfunction(unwrap(claim)) else None
    return Report(
        name, " ".join((statement or "").split()), tuple(map(_identified, verdicts, cases))
    )


def _is_of_a_users_claim(question: Mapping[str, object]) -> bool:
    """Accept an older checkpoint, whose "how" is a digest of the function."""
    return question.get("command") == "verify" and question.get("how") not in METHODS


def _identified(verdict: Verdict, case: Case) -> Verdict:
    name = case.name or None
    example = verdict.counterexample and replace(
        verdict.counterexample, case=name, given=case.given
    )
    return replace(verdict, counterexample=example, case=name, given=case.given)
