"""Hands pieces to an executor, and turns each way in which it can fail into one message."""

from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from itertools import islice
from typing import Any, TypeVar

from .errors import Error, InputError, quoted
from .pieces import (
    SAME_RELEASE,
    Arguments,
    CannotTravelError,
    Packer,
    for_any_executor,
    for_processes,
    for_threads,
)

Result = TypeVar("Result")
Pieces = Iterable[tuple[str, Arguments]]

_MOST_IN_FLIGHT = 4096  # enough for any cluster, and little to hold in memory
_SECONDS_BETWEEN_LOOKS = 1
_KEPT = "With a checkpoint, finished pieces are kept."


def to_executor(given: Any) -> futures.Executor:
    """Return a user's executor. A Dask client stands for its own."""
    executor: futures.Executor = given
    if hasattr(given, "get_executor"):
        executor = given.get_executor(pure=False)
    if not hasattr(executor, "submit") or isinstance(executor, type):
        raise InputError(
            f"{quoted(given)} is not an executor. Give a Dask client, or an executor of "
            "concurrent.futures such as ProcessPoolExecutor(4)."
        )
    return executor


def on_executor(
    executor: futures.Executor, function: Callable[..., Result], pieces: Pieces
) -> Iterator[tuple[str, Result]]:
    """Yield each piece's name and result from a user's executor, as it finishes."""
    if isinstance(executor, futures.ThreadPoolExecutor):
        pack = for_threads(function)
    elif isinstance(executor, futures.ProcessPoolExecutor) or _dask_client(executor):
        try:
            pack = for_processes(function)
        except CannotTravelError:  # a module of the user's holds a lock, say
            pack = for_processes(function, by_name=True)
    else:
        pack = for_any_executor(function)
    return as_finished(executor, pack, pieces, _MOST_IN_FLIGHT)


def as_finished(
    executor: futures.Executor, pack: Packer, pieces: Pieces, window: int
) -> Iterator[tuple[str, Any]]:
    """Yield results as they finish, with at most `window` pieces handed over at a time."""
    queue = iter(pieces)
    running: dict[futures.Future[Any], str] = {}
    try:
        while True:
            for name, arguments in islice(queue, window - len(running)):
                running[_submit(executor, pack(arguments))] = name
            if not running:
                return
            done, _ = futures.wait(running, _SECONDS_BETWEEN_LOOKS, futures.FIRST_COMPLETED)
            for future in done:
                yield running.pop(future), future.result()
            if not done:
                _check_scheduler(executor)
    except Exception as error:
        _check_scheduler(executor)
        if cause := _failure(error):
            raise Error(cause) from error
        raise
    finally:
        for future in running:
            future.cancel()


def _submit(executor: futures.Executor, call: tuple[Any, ...]) -> futures.Future[Any]:
    try:
        future = executor.submit(*call)
    except futures.BrokenExecutor:
        raise
    except RuntimeError as error:
        raise InputError(f"The executor takes no work: {error}.") from None
    if not isinstance(future, futures.Future):
        raise InputError(f"{quoted(executor)} does not return the futures of concurrent.futures.")
    return future


def _dask_client(executor: object) -> Any:
    is_dask = type(executor).__module__.startswith("distributed.")
    return getattr(executor, "_client", None) if is_dask else None


def _check_scheduler(executor: object) -> None:
    """Fail if Dask has lost its scheduler, as its futures might then wait for ever."""
    client = _dask_client(executor)
    if client and client.status != "running":
        raise Error(f"The connection to the Dask scheduler is lost. {_KEPT}") from None


def _failure(error: Exception) -> str | None:
    """Return the message for an error that the workers caused, and not the work."""
    if isinstance(error, ImportError) and "symbolic_db" in str(error):
        return f"A worker lacks symbolic-db, or runs another release. {SAME_RELEASE}"
    lost = isinstance(error, futures.BrokenExecutor | futures.CancelledError)
    if lost or type(error).__module__.startswith("distributed."):
        return (
            "A worker stopped before its piece was done, perhaps for lack of memory. "
            f"Try fewer jobs. {_KEPT}"
        )
    return None
