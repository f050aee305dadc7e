"""`formula` for a family with a letter for a size."""

import re
import warnings
from argparse import ArgumentParser, Namespace

from ..formats.results import Data, Results
from ..process.families import FAMILIES
from ..process.rules import Rule
from ..process.starts import Pair
from ..runtime.errors import InputError
from .arguments import whole
from .output import Output
from .status import DONE

# What the derivation does not cover, and guess does.
_FOR_GUESS = "moment", "variance", "sites", "game", "donation", "payoff", "form", "interaction"
# Every other option belongs to a graph of known size, or to a file.
_TAKEN = (
    "graph", "rule", "selection", "quantity", "average", "distance", "mutants", "start", "symbols",
    "format", "output", "standalone", "jobs",
)  # fmt: skip


def has_letter(text: str) -> bool:
    """Whether a text such as star:N names a family, with a letter for a size."""
    name, _, sizes = text.lower().partition(":")
    is_family = name.replace("_", "-") in FAMILIES
    return is_family and any(re.fullmatch(r"\s*[a-z]\s*", size) for size in sizes.split(","))


def print_closed_form(options: Namespace, parser: ArgumentParser) -> int:
    """Print the closed form from each start. The parser tells which options were given."""
    from ..closed_forms.deriving import derive, refuse
    from ..closed_forms.shapes import Shape

    output, shape = Output(options), Shape.read(options.graph)
    rule = Rule.parse(options.rule, options.selection)
    for name, default in vars(parser.parse_args([str(shape)])).items():
        if name in _TAKEN or getattr(options, name) == default:
            continue
        option = "--" + name.replace("_", "-")
        if name in _FOR_GUESS:
            refuse(shape, option)
        if shape.name == "ring" and name != "each_vertex":  # scripts for ring:N may pass these
            warnings.warn(f"{option} has no effect on a closed form.", stacklevel=1)
            continue
        advice = "List the vertices, as in --mutants 0 --mutants 1" if name == "each_vertex" else ""
        raise InputError(
            f"{option} does not apply to a closed form on {shape}. {advice or 'Give a size'}."
        )
    labels, starts = zip(*_starts(options), strict=True)
    forms = tuple(derive(shape, rule, x, options.quantity, options.average) for x in starts)
    if unused := [name for name in options.symbols if name not in forms[0].symbols]:
        raise InputError(f"--symbols names {', '.join(unused)}, which the closed form lacks.")
    question: Data = {"graph": {"name": str(shape)}, **rule.data, "quantity": options.quantity}
    if options.average == "plain" and options.quantity in ("time", "extinction-time"):
        question["average"] = options.average
    # Scripts read the ring's page, whose lines are fixed.
    if shape.name != "ring":
        question["limits"] = True
    output.write(Results("closed-form", question, forms, labels))
    return DONE


def _starts(options: Namespace) -> list[tuple[Data, object]]:
    """Return each start, after its label."""
    if options.distance is not None:
        # Every distance but 0 is refused alike.
        return [({"distance": 0}, Pair(0 if options.distance.strip() == "0" else 1))]
    if options.mutants is None:
        start = options.start or "uniform"
        return [({"start": start}, start)]
    listed = (sorted(whole(v, "A vertex") for v in text.split(",")) for text in options.mutants)
    return [({"mutants": mutants}, mutants) for mutants in listed]
