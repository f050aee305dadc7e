"""One piece of work as it travels to a thread, a process or another machine, and runs there."""

import pickle
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from hashlib import sha256
from pathlib import Path
from secrets import token_hex
from types import ModuleType
from typing import Any, TypeVar

from .._version import __version__
from .errors import Error
from .limits import Limits, current_limits, limits
from .progress import showing_progress

Result = TypeVar("Result")
Arguments = tuple[object, ...]
# Given a piece's arguments, returns what to hand to an executor: a function and its arguments.
Packer = Callable[[Arguments], tuple[object, ...]]

SAME_RELEASE = "Install the same release of symbolic-db on every machine, and restart the workers."

# Set inside a piece. Work that a piece starts keeps to the piece's own core.
inside_piece: ContextVar[bool] = ContextVar("inside_piece", default=False)


@cache
def release() -> str:
    """Return the version and a digest of the source, which tells two commits of it apart."""
    digest = sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix):
        if all(part.isidentifier() for part in (path.parent.name, path.stem)):  # no editor's litter
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} ({digest.hexdigest()[:8]})"


def for_threads(function: Callable[..., object]) -> Packer:
    """Pack pieces that stay in this process."""
    in_force = current_limits()
    return lambda arguments: (_run, function, arguments, in_force)


def for_any_executor(function: Callable[..., object]) -> Packer:
    """Pack pieces for an executor that moves them in its own way, if it moves them at all."""
    in_force = current_limits()
    return lambda arguments: (_run_in_release, release(), function, arguments, in_force)


def for_processes(function: Callable[..., object], by_name: bool = False) -> Packer:
    """Pack pieces as bytes, which may hold lambdas and functions from a notebook.

    The call is to the standard library alone, so a scheduler on the way needs nothing installed,
    and a worker compares its release with ours before it opens the rest. With `by_name`, workers
    import the user's modules for themselves.
    """
    from .pickling import users_modules

    modules, in_force = [] if by_name else users_modules(), current_limits()
    # The token keeps a worker from using again a function that an earlier run may have changed.
    packed_function = _dumps((function, token_hex()), modules)

    def pack(arguments: Arguments) -> tuple[Any, ...]:
        call = _Call(
            _open_and_run, (release(), packed_function, _dumps((arguments, in_force), modules))
        )
        return pickle.loads, pickle.dumps(call)

    return pack


class CannotTravelError(Error):
    """A piece holds something that cannot go to another process, such as an open file."""


@dataclass(frozen=True)
class _Call:
    """Unpickles as the result of a call."""

    function: Callable[..., object]
    arguments: Arguments

    def __reduce__(self) -> tuple[object, ...]:
        return self.function, self.arguments


def _dumps(value: object, modules: list[ModuleType]) -> bytes:
    from .pickling import dumps

    try:
        return dumps(value, modules)
    except Exception as error:
        raise CannotTravelError(
            f"The work cannot be sent to another process: {error}. Create that object inside your "
            "function, or use a pool of threads."
        ) from error


def _check_release(sender: str) -> None:
    if sender != release():
        raise Error(f"A worker runs release {release()}, and you run {sender}. {SAME_RELEASE}")


@lru_cache(1)
def _load_function(packed: bytes) -> Any:
    """Load a function once for all its pieces, so that they share its caches."""
    return pickle.loads(packed)[0]


def _open_and_run(sender: str, packed_function: bytes, packed_rest: bytes) -> object:
    _check_release(sender)
    try:
        function, (arguments, in_force) = _load_function(packed_function), pickle.loads(packed_rest)
    except Exception as error:
        raise CannotTravelError(
            f"A worker cannot load your function: {error}. Each worker needs the modules that it "
            "uses, and your version of Python."
        ) from None
    return _run(function, arguments, in_force)


def _run_in_release(
    sender: str, function: Callable[..., Result], arguments: Arguments, in_force: Limits
) -> Result:
    _check_release(sender)
    return _run(function, arguments, in_force)


def _run(function: Callable[..., Result], arguments: Arguments, in_force: Limits) -> Result:
    token = inside_piece.set(True)
    try:
        with limits(**asdict(in_force)), showing_progress(None):
            return function(*arguments)
    finally:
        inside_piece.reset(token)
