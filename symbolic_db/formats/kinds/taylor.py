"""Series, whose coefficients are exact numbers, enclosures, or formulas in other symbols."""

from collections.abc import Iterator
from math import inf

from ...algebra.enclosure import Enclosure
from ...algebra.rational import Rational, read_rational
from ...algebra.series import Series
from ..decoding import checked, read_scalars, scalar_data
from ..kind import Kind, Record
from ..page import Digits
from ..results import Data
from ..setting import checked_name


class Expansions(Kind[Series]):
    types = (Series,)
    may_be_summarised = True

    def encode(self, answer: Series) -> Data:
        data: Data = {} if answer.variable == "r" else {"variable": answer.variable}
        data["at"] = str(answer.at)
        if answer.first:
            data["first"] = answer.first
        return data | {"coefficients": list(map(scalar_data, answer))}

    def decode(self, data: Data) -> Series:
        at = None if data["at"] == "inf" else read_rational(data["at"]).flint()
        variable, first = (
            checked_name(data.get("variable", "r")),
            checked(int, data.get("first", 0)),
        )
        return Series.about(read_scalars(data["coefficients"]), at, variable, first)

    def format_for(self, answer: Series) -> int:
        is_taylor_in_r = answer.variable == "r" and not answer.first and answer.at != inf
        return 1 if is_taylor_in_r and all(isinstance(c, Rational) for c in answer) else 2

    def records(self, answer: Series) -> Iterator[Record]:
        for order, c in enumerate(answer, answer.first):
            record: Record = {"at": "inf" if answer.at == inf else answer.at, "order": order}
            if isinstance(c, Enclosure):
                centre, error = c.decimals()
                yield record | {"value": Digits(centre), "radius": Digits(error)}
            elif isinstance(c, Rational):
                yield record | {"coefficient": c, "rounded": Digits(c.decimal())}
            else:
                yield record | {"coefficient": c}


KIND = Expansions()
