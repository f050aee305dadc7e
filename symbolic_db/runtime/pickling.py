"""Pickles a user's function as it is now, with the parts of the user's modules that it reads.

Ordinary pickling sends only the name of a module's function. A worker would then judge a claim by
its own import of the module, which may be older or newer, and lacks whatever was set at run time.
"""

import io
import site
import sys
import sysconfig
import threading
from collections.abc import Callable
from functools import lru_cache
from types import ModuleType
from typing import Any

import cloudpickle

_CACHED_FUNCTION = type(lru_cache(int))
_registry = threading.Lock()  # cloudpickle has one list of modules for all threads


def users_modules() -> list[ModuleType]:
    """Return the loaded modules of Python source that are not installed libraries, or our own."""
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    folders += [path for path in sys.path if path.endswith(("site-packages", "dist-packages"))]
    found = []
    for name, module in list(sys.modules.items()):
        if type(module) is not ModuleType or name != module.__name__:
            continue
        file = str(vars(module).get("__file__"))
        is_ours = name.partition(".")[0] == __name__.partition(".")[0]
        if file.endswith(".py") and not file.startswith(tuple(folders)) and not is_ours:
            found.append(module)
    return found


def dumps(value: object, modules: list[ModuleType]) -> bytes:
    """Pickle a value, with the content and not the name of whatever it takes from the modules."""
    with _registry:
        already = cloudpickle.list_registry_pickle_by_value()
        added = [module for module in modules if module.__name__ not in already]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            _Pickler(file := io.BytesIO()).dump(value)
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """cloudpickle sends a function under `functools.cache` by name, wherever it is from."""

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, _CACHED_FUNCTION):
            by_content = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
            if value.__module__ in by_content:
                return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., object], parameters: dict[str, Any]) -> Callable[..., object]:
    cached: Callable[..., object] = lru_cache(**parameters)(function)
    return cached
