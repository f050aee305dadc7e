"""Results as Python or Mathematica source: functions for formulas, and else a list of records."""

import re
from collections.abc import Callable, Sequence

from ..algebra.names import mathematica_name, python_name
from .forms import form_of
from .layout import lay_out
from .page import Equation, Math, Table, printable
from .python_helpers import ACCURATE
from .results import Results
from .tables import data_table
from .text_format import cell_text


def write_python(results: Results) -> str:
    """Return a module that needs only the standard library."""
    title, notes, equations = _contents(results)
    values: list[object] = [equation.value for equation in equations]
    parts = list(map(_python_function, equations))
    if not equations:
        table = data_table(results)
        values = [cell for row in table.rows for cell in row]
        records = _records(table, _python_cell, "{{{}}}", ": ")
        parts = ["results = [\n" + "".join(f"    {record},\n" for record in records) + "]"]
    forms = list(map(form_of, values))
    names = [("decimal", "Decimal"), ("fractions", "Fraction")]
    helpers = list(dict.fromkeys(part for form in forms for part in form.python_helpers()))
    imports = [
        f"from {module} import {name}"
        for module, name in names
        if any(f"{name}(" in part for part in (*helpers, *parts))
    ]
    if equations or any(form.arguments() for form in forms):
        helpers.append(ACCURATE)
        parts.append("del _accurate")
    body = "\n\n\n".join([*helpers, *parts])
    # Python would obey a coding declaration on the first two lines, so no user's text goes there.
    head = ["# Written by symbolic-db.", "#", *(f"# {_ascii(line)}" for line in (title, *notes))]
    return "\n".join([*head, *imports]) + f"\n\n\n{body}\n"


def write_mathematica(results: Results) -> str:
    """Return Wolfram Language definitions. N is written n, as the language has its own N."""
    title, notes, equations = _contents(results)
    comments = (re.sub(r"(?<=\()(?=\*)|(?<=\*)(?=\))", " ", _ascii(x)) for x in (title, *notes))
    parts = [f"(* {comment} *)" for comment in comments]
    for equation in equations:
        name = re.sub("_(.)", lambda m: m[1].upper(), equation.code)
        arguments = ", ".join(f"{mathematica_name(x)}_" for x in _arguments(equation))
        parts.append(f"{name}[{arguments}] := {form_of(equation.value).mathematica()};")
    if not equations:
        records = _records(
            data_table(results), lambda x: form_of(x).mathematica(), "<|{}|>", " -> "
        )
        parts.append("results = {\n  " + ",\n  ".join(records) + "\n};")
    return "\n".join(parts) + "\n"


def _contents(results: Results) -> tuple[str, list[str], list[Equation]]:
    page = lay_out(results)
    is_formula = results.kind.defines_functions
    blocks = page.blocks if page.in_code is None else page.in_code
    equations = [block for block in blocks if is_formula and isinstance(block, Equation)]
    return (
        page.title,
        [cell_text(block) for block in blocks if isinstance(block, str | Math)],
        equations,
    )


def _records(table: Table, write: Callable[[object], str], form: str, arrow: str) -> list[str]:
    pairs = (zip(table.columns, row, strict=True) for row in table.rows)
    return [form.format(", ".join(f"{write(k)}{arrow}{write(x)}" for k, x in p)) for p in pairs]


def _ascii(text: str) -> str:
    return printable(text).encode("ascii", "backslashreplace").decode()


def _arguments(equation: Equation) -> Sequence[str]:
    return equation.letters or form_of(equation.value).arguments()


def _python_function(equation: Equation) -> str:
    signature = f"{equation.code}({', '.join(map(python_name, _arguments(equation)))})"
    return f"@_accurate\ndef {signature}:\n    return {form_of(equation.value).python()}"


def _python_cell(cell: object) -> str:
    form = form_of(cell)
    if arguments := form.arguments():
        return f"_accurate(lambda {', '.join(map(python_name, arguments))}: {form.python()})"
    return form.python()
