"""A family with letters for sizes, such as star:N, and the starts on it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq

from ..algebra.rational import to_count
from ..algebra.summed import EULER
from ..algebra.symbolic import Scalar, Symbolic, symbols_of
from ..process.families import FAMILIES
from ..process.rules import Rule
from ..process.starts import Pair
from ..runtime.errors import InputError, quoted
from .lumping import temperatures

RINGS = "ring", "directed-ring"
DERIVED = "ring:N, directed-ring:N, complete:N, star:N and bipartite:A,N"
# The text of a time grows with the number of mutants.
_MOST_MUTANTS = 50
# The number of mutants on each side of the graph.
Counts = tuple[int, ...]


class Shape(NamedTuple):
    """A family's name, and its sizes: letters or numbers."""

    name: str
    sizes: tuple[Scalar, ...]

    @classmethod
    def read(cls, text: object) -> "Shape":
        """Read star, star:N or bipartite:2,N, in any letter case."""
        given, colon, pattern = str(text).strip().partition(":")
        name = given.lower().replace("_", "-")
        if not isinstance(text, str) or name not in FAMILIES:
            raise InputError(f"{quoted(text)} is not a family. Closed forms exist for {DERIVED}.")
        count = len(FAMILIES[name].example)
        usual = [*"AB"[: count - 1], "N"]
        parts = [part.strip() for part in pattern.upper().split(",")] if colon else usual
        letters = [part for part in parts if re.fullmatch("[A-Z]", part) and part != EULER]
        numbers = [part for part in parts if re.fullmatch("0*[1-9][0-9]{0,8}", part)]
        if not letters or not len(parts) == len(letters + numbers) == count:
            raise InputError(
                f"Write {name}:{','.join(usual)}, not {quoted(text)}. Each size is a number or a "
                f"letter other than {EULER}, and a closed form needs a letter."
            )
        sizes = tuple(Symbolic.named(x) if x in letters else fmpq(int(x)) for x in parts)
        return cls("ring" if name == "cycle" else name, sizes)

    def __str__(self) -> str:
        return f"{self.name}:{','.join(map(str, self.sizes))}"

    @property
    def letters(self) -> tuple[str, ...]:
        """The names of the sizes that are free."""
        return tuple(dict.fromkeys(str(size) for size in self.sizes if symbols_of(size)))

    @property
    def sides(self) -> tuple[Scalar, ...]:
        """The sizes of the classes of like vertices, in the order of their numbers."""
        return (fmpq(1), self.sizes[0] - 1) if self.name == "star" else self.sizes


class Mixture(NamedTuple):
    """A start: the share of each count of mutants, and the least size that has its vertices."""

    shares: dict[Counts, Scalar]
    least: int = 1


def first_vertices(shape: Shape, mutants: object) -> list[int]:
    """Return the vertices that a number of mutants stands for."""
    count = to_count(mutants, "The number of mutants", 1)
    if len(shape.sides) > 1:
        raise InputError(
            f"On {shape} it matters where the mutants are. Give start='uniform', 'temperature' "
            "or a list of vertices."
        )
    _check_count(count)
    return list(range(count))


def to_mixture(shape: Shape, rule: Rule, start: object) -> Mixture:
    """Return a user's start by the mutants on each side."""
    sides = shape.sides
    if isinstance(start, str) and start.lower() in ("uniform", "temperature"):
        weights = temperatures(sides, rule) if start.lower() == "temperature" else sides
        units = [(1,)] if len(sides) == 1 else [(1, 0), (0, 1)]
        return Mixture({u: w / sum(weights, fmpq()) for u, w in zip(units, weights, strict=True)})
    vertices = _vertices(shape, start)
    count, last = len(vertices), vertices[-1]
    if shape.name in RINGS:
        if last - vertices[0] >= count:
            raise InputError(
                "A closed form in N exists only for one block of mutants, such as --distance 0 or "
                "--mutants 0,1,2. For separated mutants give a size, or use guess."
            )
        return Mixture({(count,): fmpq(1)}, count + 1)
    if len(sides) == 1:
        return Mixture({(count,): fmpq(1)}, max(count, last) + 1)
    if isinstance(sides[0], Symbolic):  # the formula is for the sizes that put them on this side
        return Mixture({(count, 0): fmpq(1)}, last + 1)
    first = int(sides[0])
    second = sum(v >= first for v in vertices)
    least = last + 1 if shape.name == "star" else last + 1 - first
    return Mixture({(count - second, second): fmpq(1)}, least)


def _vertices(shape: Shape, start: object) -> list[int]:
    if isinstance(start, Pair):
        if shape.name != "ring":
            raise InputError(f"A distance needs a ring, and {shape} is not one. List the mutants.")
        return [0, start.distance + 1]
    if isinstance(start, str) or not isinstance(start, Iterable):
        raise InputError(
            f"{quoted(start)} is not a start. Give 'uniform', 'temperature' or a list of vertices. "
            "On a star, [0] is the hub and [1] is a leaf."
        )
    vertices = sorted(to_count(v, "A vertex") for v in start)
    if not vertices or len(set(vertices)) < len(vertices):
        raise InputError("List at least one mutant, and none twice.")
    _check_count(len(vertices))
    return vertices


def _check_count(count: int) -> None:
    if count > _MOST_MUTANTS:
        raise InputError(f"A closed form takes a block of at most {_MOST_MUTANTS} mutants.")
