"""Answers together with their question: what is printed, saved and loaded."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..algebra.rational import Rational, to_exact
from ..model.question import Question
from ..process.description import graph_data, label_data, start_data
from ..process.naming import display_name
from ..runtime.errors import InputError, quoted
from . import kinds

if TYPE_CHECKING:
    from .kind import Kind

Data = dict[str, Any]
# The labels that give the point at which a value was found.
POINTS = "r", "delta"
# Where these differ they are no labels, as an answer holds its own under the same keys.
_TOLD_BY_ANSWERS = "symbols", "variable"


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


def gather(answers: object, questions: Question | Sequence[Question], r: object) -> Results:
    """Return a user's answers as results. One question, or one r, stands for all of them."""
    if isinstance(answers, Results):
        if r is not None:
            raise InputError("Loaded results have their own r, so give none.")
        return answers
    labels: list[Data] = []
    if isinstance(answers, Mapping):
        labels = [{"vertex": label_data(vertex)} for vertex in answers]
        answers = list(answers.values())
    count = len(_listed(answers))
    asked = _one_each(questions, count)
    if not all(isinstance(question, Question) for question in asked):
        raise InputError("Give questions such as model.fixation_probability(start).")
    if r is not None:
        if len(points := _one_each(r, count)) != count:
            raise InputError(f"Give one r, or one for each of the {count:,} answers.")
        labels = labels or [{} for _ in points]
        for k, (label, point) in enumerate(zip(labels, points, strict=True)):
            name = asked[k].variable if k < len(asked) else "r"
            label[name] = str(to_exact(point, name))
    return to_results(answers, asked, labels)


def to_results(
    answers: object,
    questions: Question | Sequence[Question] = (),
    labels: Sequence[Data] = (),
    **settings: object,
) -> Results:
    """Gather an answer, or a list of answers of one kind, with the questions that they answer."""
    if isinstance(answers, Results):
        return answers
    values = tuple(Rational(x) if isinstance(x, int | Fraction) else x for x in _listed(answers))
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
    merged = (_merged(a, b) for a, b in zip(own, labels or [{}] * len(values), strict=True))
    return Results(command, {**shared, **settings}, values, tuple(merged))


def _listed(answers: object) -> Sequence[object]:
    """Return one answer or several as a sequence. A subclass of list, as a cdf is, is one."""
    return answers if type(answers) is list or type(answers) is tuple else [answers]


def _one_each(given: object, count: int) -> list[Any]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [given] * count


def _merged(of_question: Data, given: Data) -> Data:
    """Return an answer's labels. A vertex stands for the start with one mutant there."""
    if "vertex" not in given:
        return of_question | given
    rest = {key: x for key, x in of_question.items() if key not in ("start", "distance")}
    return rest | {"mutants": [given["vertex"]]} | given


def question_data(question: Question) -> Data:
    """Return all of a question but its graph and its start."""
    return question.model_data() | {"quantity": question.quantity, "average": question.average}


def _describe(questions: list[Question]) -> tuple[Data, list[Data]]:
    """Split the questions into what they share and what each has of its own."""
    labels = [start_data(question.start) for question in questions]
    graphs = dict.fromkeys(question.graph for question in questions)
    shared: Data = {"graph": graph_data(questions[0].graph)}
    if len(graphs) > 1:
        names = {graph: display_name(graph) for graph in graphs}
        shared = {"graphs": [graph_data(graph) | {"name": name} for graph, name in names.items()]}
        labels = [
            {"graph": names[q.graph], **own} for q, own in zip(questions, labels, strict=True)
        ]
    described = list(map(question_data, questions))
    for key in dict.fromkeys(key for data in described for key in data):
        if all(key in data and data[key] == described[0].get(key) for data in described):
            shared[key] = described[0][key]
            continue
        for own, data in zip(labels, described, strict=True):
            if key in data and key not in _TOLD_BY_ANSWERS:
                own[key] = data[key]
    if shared.get("quantity") in ("probability", "absorption-time"):
        shared.pop("average", None)  # only a conditional time can be averaged in two ways
    return shared, labels
