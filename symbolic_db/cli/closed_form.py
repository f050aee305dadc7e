"""`formula` for a family with a literal N."""

from argparse import Namespace

from ..formats.results import Data, Results
from ..process.rules import Rule
from ..runtime.errors import InputError
from .arguments import whole
from .output import Output
from .status import DONE


def print_closed_form(options: Namespace) -> int:
    from ..closed_forms.ring import closed_form

    output = Output(options)
    label: Data = {"start": options.start or "uniform"}
    mutants: list[int] | None = [0]
    if options.distance is not None:
        label, mutants = {"distance": 0}, [0, 1] if options.distance.strip() == "0" else None
    elif options.mutants is not None:
        mutants = sorted(whole(v, "A vertex") for v in options.mutants[0].split(","))
        label = {"mutants": mutants}
    if (
        not mutants
        or mutants != list(range(mutants[0], mutants[0] + len(mutants)))
        or len(options.mutants or []) > 1
    ):
        raise InputError(
            "A closed form in N exists only for one block of mutants, such as --distance 0 or "
            "--mutants 0,1,2. For separated mutants give a size, or use guess."
        )
    form, rule = closed_form(len(mutants), options.quantity, options.rule), Rule.parse(options.rule)
    question = {"graph": {"name": "ring:N"}, "rule": str(rule), "quantity": options.quantity}
    output.write(Results("closed-form", question, (form,), (label,)))
    return DONE
