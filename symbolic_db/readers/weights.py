"""Reads the weights that a file writes as text, exactly."""

import re
from collections.abc import Sequence

from flint import fmpq

from ..algebra.floats import prints_a_float
from ..algebra.rational import to_exact
from ..algebra.symbolic import is_negative, to_scalar
from ..process.graph import Weight
from ..runtime.errors import InputError, quoted
from .options import Options, is_number

TRUTHS = {"true": "1", "false": "0"}
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_PLAIN = re.compile(r"[0-9]{1,40}(\.[0-9]{1,40})?")
_SAVETXT = re.compile(r"[0-9]\.[0-9]{18}e[-+][0-9]{2,3}")
_IGNORE = "To ignore the weights, use --unweighted."


def read_weights(cells: Sequence[tuple[str, str]], options: Options) -> tuple[list[Weight], bool]:
    """Return the weight in each (place, cell), and whether any is a rounded double.

    The whole file settles the decimal mark.
    """
    distinct = {cell: place for place, cell in reversed(cells)}
    mark = decimal_mark(distinct, options)
    values, rounded = {}, False
    for cell, place in reversed(distinct.items()):
        text = _shortened(with_point(cell, mark, place), options)
        values[cell] = _weight(text, f"The weight {place}", options)
        rounded = rounded or prints_a_float(text)
    return [values[cell] for _, cell in cells], rounded


def decimal_mark(places: dict[str, str], options: Options) -> str:
    """Return "comma" or "point" for some cells, each given with its place."""
    commas = [cell for cell in places if "," in cell and is_number(cell)]
    if options.decimal or not commas:
        return options.decimal or "point"
    # A number with both marks, such as 1,250.5 or 1.250,5, shows which is which.
    lasts = {"comma" if c.rfind(",") > c.rfind(".") else "point" for c in commas if "." in c}
    if len(lasts) == 1:
        return lasts.pop()
    if any("." in cell for cell in places) or all(map(_THOUSANDS.fullmatch, commas)):
        raise InputError(
            f"The comma of {quoted(commas[0])} {places[commas[0]]} may mark decimals or "
            "thousands. Say which: --decimal comma or --decimal point."
        )
    return "comma"


def with_point(cell: str, mark: str, place: str) -> str:
    """Return a number's text with a decimal point, and nothing between its thousands."""
    if not is_number(cell):
        return cell
    text = cell.translate(str.maketrans(".,", ",.")) if mark == "comma" else cell
    if _THOUSANDS.fullmatch(text):
        return text.replace(",", "")
    if "," in text:
        raise InputError(f"{quoted(cell)} {place} is not a number with a decimal {mark}.")
    return text


def _shortened(text: str, options: Options) -> str:
    """Undo numpy.savetxt, which writes 0.1 as 1.000000000000000056e-01."""
    if not _SAVETXT.fullmatch(text) or f"{float(text):.18e}" != text:
        return text
    short = repr(float(text))
    if to_exact(text) != to_exact(short):
        options.note("Weights in NumPy's long form were read as the short decimals they stand for.")
    return short


def _weight(text: str, what: str, options: Options) -> Weight:
    if _PLAIN.fullmatch(text):  # nearly every weight is, and the general reading is much slower
        whole, _, decimals = text.partition(".")
        return fmpq(int(whole + decimals), 10 ** len(decimals))
    try:
        weight = to_scalar(TRUTHS.get(text.lower(), text), what, options.symbols)
    except InputError as error:
        raise InputError(f"{error} {_IGNORE}") from None
    if is_negative(weight):
        raise InputError(f"{what} is {quoted(text)}, and cannot be negative. {_IGNORE}")
    return weight
