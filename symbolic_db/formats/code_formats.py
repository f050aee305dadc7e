"""Results as Python or Mathematica source: functions for formulas, and else a list of records."""

import re
from typing import Any

from ..algebra.expression import Expression
from ..algebra.rational import Rational
from ..algebra.rational_function import RationalFunction
from ..algebra.text import summary
from .layout import lay_out
from .page import Equation, Math, Table
from .results import Results
from .tables import Digits, data_table
from .text_format import cell_text, printable

# Python refuses a decimal literal of 4,300 digits, but takes hexadecimal at any length.
_LONGEST_DECIMAL_BITS = 14_000
_QUOTIENT = '''def _quotient(top, bottom, r):
    """Evaluate by Horner's rule. The coefficients would overflow a float, so work exactly."""
    x = Fraction(str(r)) if isinstance(r, float) else Fraction(r) if isinstance(r, int) else r
    above = below = 0
    for c in reversed(top):
        above = above * x + c
    for c in reversed(bottom):
        below = below * x + c
    return float(above / below) if isinstance(r, float) else above / below'''


def write_python(results: Results) -> str:
    """Return a module that needs only the standard library."""
    title, notes, equations = _contents(results)
    parts = []
    for equation in equations:
        signature = f"def {equation.code}({', '.join(equation.letters)}):"
        parts.append(f"{signature}\n    return {_python(equation.value)}")
    if not parts:
        records = _records(data_table(results), _python, "{{{}}}", ": ")
        parts.append("results = [\n" + "".join(f"    {record},\n" for record in records) + "]")
    if any("return _quotient(" in part or ": _quotient(" in part for part in parts):
        parts.insert(0, _QUOTIENT)
    body = "\n\n\n".join(parts)
    names = [("decimal", "Decimal"), ("fractions", "Fraction")]
    imports = [f"from {module} import {name}" for module, name in names if f"{name}(" in body]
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
        arguments = ", ".join(f"{letter}_" for letter in equation.letters.lower())
        parts.append(f"{name}[{arguments}] := {_mathematica(equation.value)};")
    if not equations:
        records = _records(data_table(results), _mathematica, "<|{}|>", " -> ")
        parts.append("results = {\n  " + ",\n  ".join(records) + "\n};")
    return "\n".join(parts) + "\n"


def _contents(results: Results) -> tuple[str, list[str], list[Equation]]:
    page = lay_out(results)
    is_formula = results.command in ("formula", "closed-form", "guess")
    equations = [block for block in page.blocks if is_formula and isinstance(block, Equation)]
    return (
        page.title,
        [cell_text(block) for block in page.blocks if isinstance(block, str | Math)],
        equations,
    )


def _records(table: Table, write: Any, form: str, arrow: str) -> list[str]:
    pairs = (zip(table.columns, row, strict=True) for row in table.rows)
    return [
        form.format(", ".join(f"{write(k)}{arrow}{write(x, True)}" for k, x in p)) for p in pairs
    ]


def _ascii(text: str) -> str:
    return printable(text).encode("ascii", "backslashreplace").decode()


def _integer(number: int) -> str:
    return hex(number) if number.bit_length() > _LONGEST_DECIMAL_BITS else str(number)


def _python(value: Any, in_record: bool = False) -> str:
    if isinstance(value, RationalFunction):
        source = str(value).replace("^", "**") if not summary(*value.flint()) else None
        if source is None:
            sides = (
                ",\n        ".join(map(_integer, x)) for x in (value.numerator, value.denominator)
            )
            source = "_quotient([\n        {}\n    ], [\n        {}\n    ], r)".format(*sides)
        elif max(value.degrees) < 1:
            source = _python(value(1))
        return "lambda r: " * in_record + source
    if isinstance(value, Rational):
        return f"Fraction({_integer(value.numerator)}, {_integer(value.denominator)})"
    if isinstance(value, Digits):
        return f'Decimal("{value}")'
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_python, value))}]"
    return str(value) if isinstance(value, Expression) else ascii(value)


def _mathematica(value: Any, in_record: bool = False) -> str:
    if isinstance(value, Expression):
        return str(value).replace("**", "^").replace("N", "n")
    if isinstance(value, Digits | float):
        return str(value).replace("e+", "e").replace("e", "*^")
    if isinstance(value, str):
        quoted = value.replace("\\", "\\\\").replace('"', '\\"')
        return '"' + re.sub("[^ -~]", lambda m: f"\\|{ord(m[0]):06x}", quoted) + '"'
    if isinstance(value, list | tuple):
        return f"{{{', '.join(map(_mathematica, value))}}}"
    return "Missing[]" if value is None else str(value)
