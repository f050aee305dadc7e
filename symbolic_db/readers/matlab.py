"""MATLAB's files up to version 7, through SciPy."""

import io
import warnings

from scipy.io import loadmat

from ..process.graph import Graph
from .arrays import choose_array, read_array
from .matlab_elements import check_elements
from .options import Options
from .source import Source, explained


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph of a matrix, which may be a struct's field as SuiteSparse's Problem.A is."""
    arrays: dict[str, object] = {}
    with explained("MATLAB data"), warnings.catch_warnings(action="ignore"):
        if source.data.startswith(b"MATLAB"):
            check_elements(source.data)
        for name, value in loadmat(io.BytesIO(source.data)).items():
            fields = getattr(getattr(value, "dtype", None), "names", None)
            if fields and value.size == 1:
                arrays |= {f"{name}.{field}": value[field].flat[0] for field in fields}
            elif not name.startswith("__"):
                arrays[name] = value
    if "Problem.A" in arrays and options.part is None:
        arrays = {"Problem.A": arrays["Problem.A"]}
    return [read_array(choose_array(arrays, options), options)]
