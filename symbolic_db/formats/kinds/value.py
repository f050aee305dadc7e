"""Values at one point: exact, or to certified digits."""

from collections.abc import Iterator

from ...algebra.enclosure import Enclosure
from ...algebra.rational import Rational, read_rational
from ..decoding import enclosure_data, read_enclosure
from ..forms import Fitted
from ..kind import Kind, Record
from ..page import Digits
from ..results import Data

Number = Rational | Enclosure


class Values(Kind[Number]):
    types = (Rational, Enclosure)
    may_be_summarised = True
    tabulated = True

    def encode(self, answer: Number) -> Data:
        return enclosure_data(answer) if isinstance(answer, Enclosure) else {"exact": str(answer)}

    def decode(self, data: Data) -> Number:
        return read_enclosure(data) if "value" in data else read_rational(data["exact"])

    def records(self, answer: Number) -> Iterator[Record]:
        if isinstance(answer, Enclosure):
            centre, error = answer.decimals()
            yield {"value": Digits(centre), "radius": Digits(error)}
        else:
            yield {"exact": answer, "rounded": Digits(answer.decimal())}

    def cells(self, answer: Number) -> Record:
        if isinstance(answer, Enclosure):
            return {"": answer}
        return {"": Digits(answer.decimal(10)), "exactly": Fitted(answer)}


KIND = Values()
