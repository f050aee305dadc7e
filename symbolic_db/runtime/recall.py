"""Lets a checkpoint supply the package's own answers to a user's code, which always runs again.

No digest can see all that a user's function reads, so its results are never recorded. The answers
that it asks of the package are, each under a digest of its question. A piece of work takes its
known answers along and brings the new ones back, so a worker needs no access to the file.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from hashlib import sha256
from typing import Any, TypeVar

from .checkpoint import Checkpoint, Codec

Result = TypeVar("Result")

# Returns JSON data that holds everything on which an answer depends.
Key = Callable[[], Mapping[str, object]]
# Encoded answers, by the digests of their keys.
Answers = dict[str, Any]

_answers: ContextVar[Answers | None] = ContextVar("answers", default=None)


def recall_each(
    keys: Sequence[Key], codec: Codec[Result], compute: Callable[[list[int]], Sequence[Result]]
) -> list[Result]:
    """Return the answer for each key. `compute` gets the positions of those that are not known."""
    answers = _answers.get()
    if answers is None:
        return list(compute(list(range(len(keys)))))
    digests = [sha256(json.dumps(key(), sort_keys=True).encode()).hexdigest() for key in keys]
    found = {k: codec.decode(answers[d]) for k, d in enumerate(digests) if d in answers}
    if missing := [k for k in range(len(keys)) if k not in found]:
        token = _answers.set(None)  # the steps towards an answer are not worth keeping
        try:
            found.update(zip(missing, compute(missing), strict=True))
        finally:
            _answers.reset(token)
        answers.update(
            (digests[k], codec.encode(found[k])) for k in missing if codec.keep(found[k])
        )
    return [found[k] for k in range(len(keys))]


def run_recalling(
    function: Callable[..., Result], known: Answers, *arguments: Any
) -> tuple[Result, Answers]:
    """Run a piece with some answers known. Return its result, and the answers that are new."""
    answers = dict(known)
    token = _answers.set(answers)
    try:
        result = function(*arguments)
    finally:
        _answers.reset(token)
    return result, {digest: data for digest, data in answers.items() if digest not in known}


def known_answers(checkpoint: Checkpoint, piece: str) -> Answers:
    """Return the answers that a piece has asked for in earlier runs."""
    answers: Answers = {}
    for name in _batches(checkpoint, piece)[:-1]:
        answers.update(checkpoint.read(name, dict))
    return answers


def record_answers(checkpoint: Checkpoint, piece: str, answers: Answers) -> None:
    """Add the new answers of a piece."""
    if answers:
        checkpoint.record(_batches(checkpoint, piece)[-1], answers)


def _batches(checkpoint: Checkpoint, piece: str) -> list[str]:
    """Return the names of a piece's records, one for each run that added some, and a free name."""
    names = [f"answers 1 {piece}"]
    while names[-1] in checkpoint:
        names.append(f"answers {len(names) + 1} {piece}")
    return names
