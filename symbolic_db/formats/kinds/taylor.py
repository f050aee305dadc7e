"""Taylor series."""

from collections.abc import Iterator

from ...algebra.rational import read_rational
from ...algebra.series import Series
from ..decoding import read_numbers
from ..kind import Kind, Record
from ..page import Digits
from ..results import Data


class Expansions(Kind[Series]):
    types = (Series,)
    may_be_summarised = True

    def encode(self, answer: Series) -> Data:
        return {"at": str(answer.at), "coefficients": list(map(str, answer))}

    def decode(self, data: Data) -> Series:
        series = Series(read_numbers(data["coefficients"]))
        series.at = read_rational(data["at"])
        return series

    def records(self, answer: Series) -> Iterator[Record]:
        for order, c in enumerate(answer):
            yield {
                "at": answer.at,
                "order": order,
                "coefficient": c,
                "rounded": Digits(c.decimal()),
            }


KIND = Expansions()
