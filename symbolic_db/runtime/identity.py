"""Tells one user's function from another, so that a checkpoint is not resumed for a new claim."""

from collections.abc import Callable, Iterator
from functools import partial
from hashlib import sha256
from numbers import Number
from types import CodeType, FunctionType, MethodType, ModuleType


def function_digest(function: Callable[..., object]) -> str:
    """Digest a function's code, and the values and same-module functions that it names."""
    home = getattr(getattr(function, "func", function), "__module__", None)
    seen: set[int] = set()

    def parts(value: object) -> Iterator[str]:
        if isinstance(value, Number | str | bytes | range | None):
            yield hex(value) if isinstance(value, int) else repr(value)
        elif isinstance(value, set | frozenset):
            yield from sorted("\0".join(parts(item)) for item in value)
        elif id(value) not in seen:
            seen.add(id(value))
            yield getattr(value, "__qualname__", type(value).__qualname__)
            for child in _children(value, home):
                yield from parts(child)
            seen.discard(id(value))

    return sha256("\0".join(parts(function)).encode(errors="replace")).hexdigest()[:24]


def _children(value: object, home: str | None) -> list[object]:
    if isinstance(value, tuple | list):
        return list(value)
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, FunctionType):
        if value.__module__ != home:
            return []
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        named = [value.__globals__.get(name) for name in _names(value.__code__)]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, cells, named]
    if isinstance(value, ModuleType | type):
        return []
    if type(value).__module__ == home:
        return [getattr(value, "__dict__", None), getattr(type(value), "__call__", None)]  # noqa: B004
    return [] if " at 0x" in (text := str(value)) else [text]


def _names(code: CodeType) -> list[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return [*code.co_names, *(name for names in inner for name in names)]
