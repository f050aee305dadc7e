"""Runs a claim on one case, and judges all that it returns or yields."""

from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace

from ..algebra.rounding import Watch, note_use, watching
from ..runtime.errors import Error, InputError, quoted
from .outcomes import Check, Counterexample
from .verdicts import PROVED, REFUTED, UNDECIDED, Verdict

# NumPy and SymPy have truth values of their own.
_TRUTH_VALUES = ("bool", "bool_", "BooleanTrue", "BooleanFalse")


def judge(claim: Callable[..., object], size: int | None, arguments: tuple[object, ...]) -> Verdict:
    """Return the verdict on claim(*arguments). An error settles nothing."""
    methods: dict[str, None] = {}
    try:
        with watching() as watch:
            note_use([argument for argument in arguments if isinstance(argument, float | tuple)])
            for outcome in _outcomes(claim(*arguments)):
                result = _to_check(outcome, watch)
                if result.counterexample:
                    _require_exact(watch)
                    example = replace(result.counterexample, size=size)
                    return Verdict(size, REFUTED, result.method, example)
                methods[result.method] = None
            _require_exact(watch)
    except Error as error:
        return Verdict(size, UNDECIDED, reason=str(error))
    except Exception as error:  # the user's own code failed
        return Verdict(size, UNDECIDED, reason=f"{type(error).__name__}: {error}")
    if not methods:
        return Verdict(size, UNDECIDED, reason="The claim made no comparison at this size.")
    return Verdict(size, PROVED, ", ".join(filter(None, methods)))


def _outcomes(given: object) -> Iterator[object]:
    """Yield what a claim gave, which for a generator includes the value that it returns."""
    if isinstance(given, str | bytes | dict) or not isinstance(given, Iterable):
        yield given
    elif isinstance(given, Generator):
        returned = yield from given
        if returned is not None:
            yield from _outcomes(returned)
    else:
        yield from given


def _to_check(outcome: object, watch: Watch) -> Check:
    if isinstance(outcome, Check):
        return outcome
    if type(outcome).__name__ not in _TRUTH_VALUES:
        raise InputError(f"The claim gave {quoted(outcome)}, and must give a check or a bool.")
    if watch.took_floats:
        raise InputError(
            "The claim turned exact numbers into floats and then gave a bool, which may rest on a "
            "rounded float. Compare the exact numbers with sdb.check."
        )
    return Check(None if outcome else Counterexample())


def _require_exact(watch: Watch) -> None:
    if watch.used_rounded:
        raise InputError(
            "The claim used a rounded float, as 1/3 is in Python. "
            'Use a Fraction, or text such as "1/3", which is exact.'
        )
