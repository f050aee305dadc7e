"""The kinds of result, one a file. A file's name is the JSON `command`, with _ for -.

Each file defines `KIND`, an instance of a subclass of `Kind`. Nothing else lists them.
"""

import pkgutil
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..kind import Kind

_loaded: dict[str, "Kind[Any]"] = {}


def names() -> list[str]:
    """Return the name of every kind, without importing any."""
    return [module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__)]


def named(name: str) -> "Kind[Any]":
    """Return a kind, or raise KeyError. The name may come from a file, so it must be listed."""
    if name not in _loaded:
        if name not in names():
            raise KeyError(name)
        _loaded[name] = import_module(f".{name.replace('-', '_')}", __name__).KIND
    return _loaded[name]


def name_for(answer: object) -> str | None:
    """Return the name of the one kind that holds an answer, if there is one."""
    # The kinds in use are asked first, so that a command does not import the others' mathematics.
    for name, kind in list(_loaded.items()):
        if isinstance(answer, kind.types):
            return name
    return next((name for name in names() if isinstance(answer, named(name).types)), None)
