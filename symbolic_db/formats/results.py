"""Answers together with their question: what is printed, saved and loaded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..algebra.rational import Rational
from ..model.question import Question
from ..process.description import graph_data, start_data
from ..runtime.errors import InputError, quoted
from . import kinds

if TYPE_CHECKING:
    from .kind import Kind

Data = dict[str, Any]


@dataclass(frozen=True, repr=False)
class Results:
    """A sequence of answers from one command.

    `question` is what they share, and `labels[k]` is what sets answer k apart, such as its
    distance or its r. Both are JSON data.
    """

    command: str
    question: Data
    values: tuple[Any, ...]
    labels: tuple[Data, ...]

    @property
    def kind(self) -> "Kind[Any]":
        """How answers of this kind are saved and shown."""
        return kinds.named(self.command)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: int) -> Any:
        return self.values[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values)

    def __repr__(self) -> str:
        return f"<Results of {self.command}: {list(self.values)!r}>"


def to_results(
    answers: object,
    questions: Question | Sequence[Question] = (),
    labels: Sequence[Data] = (),
    **settings: object,
) -> Results:
    """Gather an answer, or a list of answers of one kind, with the questions that they answer."""
    if isinstance(answers, Results):
        return answers
    listed = tuple(answers) if type(answers) in (list, tuple) else (answers,)  # type: ignore[arg-type]
    values = tuple(Rational(x) if isinstance(x, int | Fraction) else x for x in listed)
    commands = set(map(kinds.name_for, values))
    if len(commands) != 1 or (command := commands.pop()) is None:
        raise InputError(
            f"Give an answer, or a list of answers of one kind, not {quoted(answers)}."
        )
    if (inside := kinds.named(command).unpack(values[0])) is not None:
        if len(values) > 1:
            raise InputError(f"Give one result of {command} at a time.")
        return inside
    asked = [questions] if isinstance(questions, Question) else list(questions)
    if asked and (len(asked) != len(values) or not all(isinstance(q, Question) for q in asked)):
        raise InputError("Give one question for each answer.")
    shared, own = _describe(asked) if asked else ({}, [{}] * len(values))
    merged = ({**a, **b} for a, b in zip(own, labels or [{}] * len(values), strict=True))
    return Results(command, {**shared, **settings}, values, tuple(merged))


def _describe(questions: list[Question]) -> tuple[Data, list[Data]]:
    """Split the questions into what they share and what each has of its own."""
    labels = [start_data(question.start) for question in questions]
    graphs = list(dict.fromkeys(question.graph for question in questions))
    shared: Data = {"graph": graph_data(graphs[0])}
    if len(graphs) > 1:
        shared = {"graphs": list(map(graph_data, graphs))}
        labels = [{"graph": q.graph.name, **own} for q, own in zip(questions, labels, strict=True)]
    for key in ("rule", "quantity", "average"):
        values = [getattr(question, key) for question in questions]
        if len(set(values)) == 1:
            shared[key] = values[0]
        else:
            labels = [{**own, key: value} for own, value in zip(labels, values, strict=True)]
    if shared.get("quantity", "time") != "time":
        shared.pop("average", None)
    return shared, labels
