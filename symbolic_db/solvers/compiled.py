"""How the package compiles a kernel with Numba, and keeps its machine code between runs.

Numba's own cache looks only at the file of a kernel, though the machine code also holds the kernels
and constants that it imports. Ours is keyed on the content of them all. It is only ever a help: if
a file is damaged or cannot be written, the kernel is compiled.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from ..runtime.errors import Error
from ..runtime.files import write_bytes

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code between runs."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError, OSError):  # with no folder to write in, each process compiles
        _source(function.__module__)  # now, as an upgrade may replace the file while we run
        compiled._cache = _ContentCache(function)
    return cast(Function, compiled)


def bare_kernel(function: Function) -> Function:
    """As `kernel`, for one that allocates nothing. It counts no references, which threads share."""
    compiled: Any = kernel(function)
    compiled.targetoptions["_nrt"] = False
    return cast(Function, compiled)


class _ContentCache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, in Numba's choice of folder, with files of our own."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(Path(self.cache_path, self._impl.filename_base), function)

    def load_overload(self, signature: object, context: object) -> object:
        """Skip Numba's import of all that it can compile, which takes a third of a second.

        Of machine code, only the hash of a string needs that import. So no kernel may hash text.
        """
        rtsys.initialize(context)
        load: Any = getattr(self, "_load_overload", super().load_overload)
        return load(signature, context)

    def save_overload(self, signature: object, code: object) -> None:
        with suppress(OSError, Error):
            super().save_overload(signature, code)


class _Files:
    """A file for each signature of a kernel: a digest of sources and code, then the code."""

    def __init__(self, stem: Path, function: Callable[..., Any]) -> None:
        self._stem, self._module = stem, function.__module__

    def load(self, key: object) -> object:
        with suppress(OSError):
            seal, _, code = self._path(key).read_bytes().partition(b"\n")
            if seal == self._seal(code):
                return pickle.loads(code)
        return None

    def save(self, key: object, compiled: object) -> None:
        code = dumps(compiled)
        write_bytes(self._path(key), self._seal(code) + b"\n" + code)

    def flush(self) -> None:
        for path in self._stem.parent.glob(f"{self._stem.name}.*.nbc"):
            path.unlink()

    def _path(self, key: object) -> Path:
        """Name the file by Numba's key, which holds the signature and the processor."""
        return Path(f"{self._stem}.{sha256(repr(key).encode()).hexdigest()[:16]}.nbc")

    def _seal(self, code: bytes) -> bytes:
        return sha256(_ingredients(self._module) + code).hexdigest().encode()


@cache
def _ingredients(name: str) -> bytes:
    """Digest a module, the modules of kernels that it imports, and the constants of them all."""
    digest = sha256(f"{numba.__version__} {np.__version__}".encode() + _source(__name__))
    package, names = name.partition(".")[0], [name]
    for name in names:
        digest.update(_source(name))
        for label, value in sorted(vars(sys.modules[name]).items()):
            home = _home(value)
            is_new = home.partition(".")[0] == package and home not in (*names, __name__)
            if is_new and _uses_numba(home):
                names.append(home)
            if label.isupper() and isinstance(value, int | float | tuple | np.generic | np.ndarray):
                constant = value.tolist() if isinstance(value, np.ndarray) else value
                digest.update(f"{label} = {constant!r}".encode())
    return digest.digest()


def _home(value: object) -> str:
    """Return the name of a module, or of the module that defined a function."""
    return (
        value.__name__ if isinstance(value, ModuleType) else str(getattr(value, "__module__", ""))
    )


def _uses_numba(name: str) -> bool:
    """Whether a module holds a kernel, however it was declared, or anything else of Numba's."""
    values = list(vars(sys.modules[name]).values())
    homes = (_home(thing) for value in values for thing in (value, type(value)))
    return any(home.startswith(("numba", "llvmlite", __name__)) for home in homes)


@cache
def _source(name: str) -> bytes:
    return Path(sys.modules[name].__file__ or "").read_bytes()
