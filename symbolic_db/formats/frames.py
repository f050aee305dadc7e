"""Results as a pandas table. Only this needs pandas."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ..model.question import Question
from ..runtime.errors import Error
from .kind import Record
from .page import Digits
from .results import POINTS, gather
from .tables import label_cells


def dataframe(
    answers: object, *, questions: Question | Sequence[Question] = (), r: object = None
) -> Any:
    """Return an answer, a list of them or loaded results as a pandas DataFrame.

    The columns are those of CSV. Exact numbers stay exact, and decimals become floats, as does r,
    which is also kept as `exact_r`. `questions` and `r` are as for `render`.
    """
    try:
        import pandas
    except ImportError:
        raise Error("A DataFrame needs pandas. Install it with: pip install pandas") from None

    results = gather(answers, questions, r)
    groups = [list(results.kind.frame_records(answer)) for answer in results]
    alike = len(set(map(str, results.labels))) < len(results)
    numbered = alike and any(len(group) > 1 for group in groups)
    rows = []
    for k, (label, group) in enumerate(zip(results.labels, groups, strict=True)):
        own = ({"answer": k} if numbered else {}) | _with_float_point(label_cells(label))
        rows += [own | _with_floats(record) for record in group]
    return pandas.DataFrame(rows)


def _with_float_point(label: Record) -> Record:
    for name in label.keys() & POINTS:
        point = label.pop(name)
        label |= {name: float(Decimal(point.decimal(20))), f"exact_{name}": point}
    return label


def _with_floats(record: Record) -> Record:
    """Turn decimals into floats. A radius grows to cover the rounding of its value."""
    cells = {key: float(x) if isinstance(x, Digits) else x for key, x in record.items()}
    if isinstance(record.get("radius"), Digits) and isinstance(cells.get("value"), float):
        covered = math.nextafter(cells["radius"], math.inf) + math.ulp(cells["value"])
        cells["radius"] = math.nextafter(covered, math.inf)
    return cells
