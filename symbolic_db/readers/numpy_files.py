"""NumPy's .npy and .npz files, and SciPy's sparse matrices in .npz. Nothing is unpickled."""

import io

import numpy as np

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError
from .arrays import choose_array, read_array
from .options import Options
from .source import Source, check_zip, explained


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph of the file's matrix."""
    with explained("NumPy data"):
        try:
            array = _load(source.data, options)
        except ValueError as error:
            if "pickle" not in str(error):
                raise
            raise InputError(
                "It holds pickled objects, which are not read. Save an array of numbers, or use "
                "scipy.sparse.save_npz."
            ) from None
    return [read_array(array, options)]


def _load(data: bytes, options: Options) -> object:
    if not data.startswith(b"PK"):
        return np.load(io.BytesIO(data), allow_pickle=False)
    check_zip(data)
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        if not {"format", "shape", "data"} <= set(archive.files):
            return choose_array(dict(archive), options)
        check_size(int(archive["shape"].max()), 0)
    from scipy.sparse import load_npz

    return choose_array({"matrix": load_npz(io.BytesIO(data))}, options)
