"""Results as JSON, format 1. docs/formats.md describes it. Exact numbers are strings."""

import json
from collections.abc import Callable
from typing import Any

from flint import fmpz_poly

from .._version import __version__
from ..algebra.enclosure import Enclosure
from ..algebra.expression import parse
from ..algebra.rational import Rational, read_rational, to_exact
from ..algebra.rational_function import RationalFunction
from ..algebra.series import Series
from ..closed_forms.ring import ClosedForm
from ..conjectures import verdicts
from ..conjectures.guessing import Guess
from ..model.estimate import Estimate
from ..process.description import label_data
from ..process.matrix import TransitionMatrix
from ..proofs.slope import Identity, Proof
from ..runtime.errors import InputError, quoted
from ..runtime.limits import current_limits, limits
from ..selection import classifying
from .results import Data, Results

FORMAT = 1
_LABELS = {"graph": str, "distance": int, "mutants": list, "start": str, "r": str}
_LABELS |= {"rule": str, "quantity": str, "average": str}


def write_json(results: Results) -> str:
    """Return the results as one JSON object, with a line for each entry."""
    encode = _CODECS[results.command][0]
    head = {"format": FORMAT, "program": f"symbolic-db {__version__}", "command": results.command}
    lines = [f"  {json.dumps(k)}: {json.dumps(v)}," for k, v in head.items()]
    lines.append(f'  "question": {json.dumps(results.question)},')
    if results.command == "verify":
        lines.append(f'  "note": {json.dumps(verdicts.CAVEAT)},')
    pairs = zip(results.labels, results.values, strict=True)
    entries = ",\n".join(f"    {json.dumps({**label, **encode(value)})}" for label, value in pairs)
    return "\n".join(["{", *lines, '  "results": [', entries, "  ]", "}", ""])


def read_json(data: bytes, name: str) -> Results:
    """Invert `write_json`. `name` is the file's, for messages."""
    try:
        whole = json.loads(data)
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
        raise InputError(f"{name} is damaged, or is not JSON: {cause}.") from None
    if (
        not isinstance(whole, dict)
        or type(whole.get("format")) is not int
        or "results" not in whole
    ):
        raise InputError(f"{name} is JSON, but not a result saved by symbolic-db.")
    if whole["format"] > FORMAT:
        raise InputError(
            f"{name} is in format {quoted(whole['format'])}, which is newer than this release's "
            f"format {FORMAT}. Upgrade symbolic-db to open it."
        )
    try:
        return _read_results(whole)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{name} is damaged: {cause.rstrip('.')}.") from None


def _read_results(whole: Data) -> Results:
    command, entries = whole["command"], _of(list, whole["results"])
    if whole["format"] != FORMAT or not entries:
        raise ValueError("its format number is wrong, or it has no results")
    values = tuple(_CODECS[command][1](_of(dict, entry)) for entry in entries)
    known = {} if command == "classify" else _LABELS
    labels = tuple({k: _of(known[k], x) for k, x in e.items() if k in known} for e in entries)
    for label in labels:
        read_rational(label.get("r", "1"))
    return Results(command, _of(dict, whole["question"]), values, labels)


def _of(kind: Any, value: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{quoted(value)} is of the wrong type")
    return value


def _numbers(texts: object, count: int | None = None) -> tuple[Rational, ...]:
    numbers = tuple(map(read_rational, _of(list, texts)))
    if not numbers or count not in (None, len(numbers)):
        raise ValueError("a list of numbers has the wrong length")
    return numbers


def _function_data(f: RationalFunction) -> Data:
    top, bottom = ([str(c) for c in p.coeffs()] or ["0"] for p in f.flint())
    return {"numerator": top, "denominator": bottom}


def _read_function(data: Data) -> RationalFunction:
    sides = [_numbers(data[key]) for key in ("numerator", "denominator")]
    if any(c.denominator != 1 for side in sides for c in side):
        raise ValueError("a coefficient is not an integer")
    return RationalFunction(*(fmpz_poly([c.numerator for c in side]) for side in sides))


def _read_series(data: Data) -> Series:
    series = Series(_numbers(data["coefficients"]))
    series.at = read_rational(data["at"])
    return series


def _value_data(value: Rational | Enclosure) -> Data:
    if isinstance(value, Rational):
        return {"exact": str(value)}
    centre, error = value.decimals()
    return {"value": centre, "radius": error, "digits": value.digits}


def _read_value(data: Data) -> Rational | Enclosure:
    if "value" not in data:
        return read_rational(data["exact"])
    # A tiny probability has a far longer exponent than a user would type.
    with limits(number_digits=max(current_limits().number_digits, 20_000_000)):
        centre, error = (to_exact(_of(str, data[key])) for key in ("value", "radius"))
    if error < 0 or not 1 <= _of(int, data["digits"]) <= (len(data["value"]) if centre else 10**7):
        raise ValueError("a radius or a number of digits is not valid")
    return Enclosure(Rational.from_flint(centre), Rational.from_flint(error), data["digits"])


def _read_estimate(data: Data) -> Estimate:
    estimate, stderr = (_of(float | None, data[key]) for key in ("estimate", "stderr"))
    return Estimate(estimate, stderr, _of(int, data["runs"]), _of(int, data["fixed"]))


def _matrix_data(matrix: TransitionMatrix) -> Data:
    steps = [
        {"from": matrix.states[i], "to": matrix.states[j], "block": matrix.block_of(i, j)}
        | _function_data(entry)
        for i, row in enumerate(matrix.rows)
        for j, entry in row.items()
    ]
    sets = [list(map(label_data, mutants)) for mutants in matrix.mutants]
    return {"states": matrix.states, "sets": sets, "middle": matrix.middle, "steps": steps}


def _read_matrix(data: Data) -> TransitionMatrix:
    place = {_of(str, state): i for i, state in enumerate(_of(list, data["states"]))}
    rows: tuple[dict[int, RationalFunction], ...] = tuple({} for _ in place)
    for step in data["steps"]:
        rows[place[step["from"]]][place[step["to"]]] = _read_function(step)
    sets = tuple(tuple(_of(list, s)) for s, _ in zip(data["sets"], place, strict=True))
    return TransitionMatrix(tuple(place), sets, rows, _of(int, data["middle"]))


def _formula(text: Any, letters: str) -> Any:
    """Return a formula's text once it is known to be a formula."""
    if text is not None:
        parse(text, letters)
    return text


def _read_guess(data: Data) -> Guess:
    sizes = (tuple(_of(int, n) for n in _of(list, data[k])) for k in ("fitted", "confirmed"))
    return Guess(_formula(data["formula"], "N"), *sizes)


def _proof_data(proof: Proof) -> Data:
    identities = [
        {"name": i.name, "B": str(i.pairs), "I": str(i.isolated), "h": list(map(str, i.potential))}
        for i in proof.identities
    ]
    return vars(proof) | {
        "rates": [list(map(str, pair)) for pair in proof.rates],
        "identities": identities,
        "counterexample": verdicts.counterexample_data(proof.counterexample),
    }


def _read_proof(data: Data) -> Proof:
    rates = tuple((pair[0], pair[1]) for pair in (_numbers(x, 2) for x in data["rates"]))
    identities = tuple(
        Identity(
            _of(str, i["name"]), read_rational(i["B"]), read_rational(i["I"]), _numbers(i["h"], 4)
        )
        for i in data["identities"]
    )
    complete = (len(rates), len(identities)) == (8, 4)
    if data["verdict"] not in verdicts.VERDICTS or (data["slope"] is not None and not complete):
        raise ValueError("the proof is not whole")
    expected, slope = _formula(_of(str, data["expected"]), "Nkg"), _formula(data["slope"], "Nkg")
    example = verdicts.read_counterexample(data["counterexample"])
    return Proof(data["verdict"], expected, slope, rates, identities, example, str(data["reason"]))


_CODECS: dict[str, tuple[Callable[[Any], Data], Callable[[Data], Any]]] = {
    "formula": (_function_data, _read_function),
    "closed-form": (
        vars,
        lambda data: ClosedForm(_formula(_of(str, data["formula"]), "Nr"), _of(int, data["least"])),
    ),
    "matrix": (_matrix_data, _read_matrix),
    "taylor": (lambda c: {"at": str(c.at), "coefficients": list(map(str, c))}, _read_series),
    "value": (_value_data, _read_value),
    "simulate": (vars, _read_estimate),
    "verify": (verdicts.verdict_data, verdicts.read_verdict),
    "prove": (_proof_data, _read_proof),
    "guess": (vars, _read_guess),
    "classify": (classifying.classification_data, classifying.read_classification),
}
