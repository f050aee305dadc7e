"""Kernels that allocate nothing, and so need little of Numba at run time."""

from typing import Any

from numba.core.runtime import rtsys

from ..compiled import Function, kernel


def bare_kernel(function: Function) -> Function:
    """Compile as `kernel` does, but count no references, for which threads would contend.

    Loading the machine code then skips Numba's import of all that it can compile, which takes a
    third of a second.
    """
    compiled: Any = kernel(function)
    compiled.targetoptions["_nrt"] = False
    if load := getattr(compiled._cache, "_load_overload", None):

        def load_alone(signature: Any, context: Any) -> Any:
            rtsys.initialize(context)
            return load(signature, context)

        compiled._cache.load_overload = load_alone
    result: Function = compiled
    return result
