"""Independent pieces of work, run on this machine's cores or on any executor."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextvars import ContextVar
from dataclasses import asdict
from itertools import islice
from typing import Any, Self, TypeVar

from .checkpoint import Checkpoint
from .checkpoint import Codec as Codec
from .errors import Error, InputError, quoted
from .limits import Limits, current_limits, limits
from .progress import progress, showing_progress

Result = TypeVar("Result")

# Worker processes take about a second to import and warm up, so shorter work never starts them.
_SECONDS_BEFORE_PROCESSES = 0.7
_MOST_IN_FLIGHT = 4096

# Set inside a piece. Work that a piece starts keeps to the piece's own core.
_inside_piece: ContextVar[bool] = ContextVar("inside_piece", default=False)
_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)


def check_cancelled() -> None:
    """Stop a piece that runs on a thread once its runner has given up."""
    stop = _stop.get()
    if stop is not None and stop.is_set():
        raise CancelledError


class Runner:
    """Runs the pieces of one question. Use it as a context manager.

    `question` returns JSON data that identifies the work; only a checkpoint asks for it.
    """

    def __init__(
        self,
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        question: Callable[[], Mapping[str, Any]] = dict,
    ) -> None:
        if jobs is not None and (not isinstance(jobs, int) or not 1 <= jobs <= 4096):
            raise InputError(f"The number of jobs must be from 1 to 4096, not {quoted(jobs)}.")
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(f"{quoted(executor)} is not a concurrent.futures executor.")
        self.jobs = jobs or (1 if _inside_piece.get() else _cores())
        self._executor = executor
        self._checkpoint = None if checkpoint is None else Checkpoint(checkpoint, question())

    @property
    def records(self) -> bool:
        """Whether finished pieces go to a checkpoint."""
        return self._checkpoint is not None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._checkpoint is not None:
            self._checkpoint.close()

    def map(
        self,
        function: Callable[..., Result],
        pieces: Mapping[str, tuple[Any, ...]],
        *,
        label: str,
        codec: Codec[Result] | None = None,
        threads: bool = False,
        small: bool = False,
    ) -> list[Result]:
        """Return function(*arguments) for each named piece, in order.

        A name identifies its piece within the question. `threads` says that the function releases
        the GIL, and `small` that the pieces are too short to be worth a second core.
        """
        checkpoint = self._checkpoint if codec else None
        results = {}
        if checkpoint and codec:
            results = {n: codec.decode(checkpoint.read(n)) for n in pieces if n in checkpoint}
        waiting = {name: pieces[name] for name in pieces if name not in results}
        with progress(label, len(pieces)) as advance:
            advance(len(results))
            for name, result in self._run(function, waiting, threads, small):
                results[name] = result
                if checkpoint and codec and codec.keep(result):
                    checkpoint.record(name, codec.encode(result))
                advance(1)
        return [results[name] for name in pieces]

    def _run(
        self,
        function: Callable[..., Result],
        waiting: dict[str, tuple[Any, ...]],
        threads: bool,
        small: bool,
    ) -> Iterator[tuple[str, Result]]:
        if self._executor is not None:
            yield from _submit(self._executor, function, waiting, _MOST_IN_FLIGHT)
            return
        deadline = time.monotonic() + (0 if threads else _SECONDS_BEFORE_PROCESSES)
        for name in list(waiting):
            if not small and min(self.jobs, len(waiting)) > 1 and time.monotonic() >= deadline:
                pool = _on_threads if threads else _on_processes
                yield from pool(function, waiting, min(self.jobs, len(waiting)))
                return
            yield name, function(*waiting.pop(name))


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _submit(
    executor: Executor,
    function: Callable[..., Result],
    pieces: dict[str, tuple[Any, ...]],
    window: int,
) -> Iterator[tuple[str, Result]]:
    """Yield results as they finish, with at most `window` pieces handed over at a time."""
    queue, in_force = iter(pieces.items()), current_limits()
    running: dict[Future[Result], str] = {}
    try:
        while True:
            for name, arguments in islice(queue, window - len(running)):
                running[executor.submit(_run_piece, function, arguments, in_force)] = name
            if not running:
                return
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except (BrokenExecutor, CancelledError) as error:
        raise Error(
            "A worker stopped before its piece was done, perhaps for lack of memory. "
            "Try fewer jobs; with a checkpoint, finished pieces are kept."
        ) from error
    finally:
        for future in running:
            future.cancel()


def _run_piece(function: Callable[..., Result], arguments: Any, in_force: Limits) -> Result:
    token = _inside_piece.set(True)
    try:
        with limits(**asdict(in_force)), showing_progress(None):
            return function(*arguments)
    finally:
        _inside_piece.reset(token)


def _on_threads(
    function: Callable[..., Result], pieces: dict[str, tuple[Any, ...]], jobs: int
) -> Iterator[tuple[str, Result]]:
    stop = threading.Event()
    pool = ThreadPoolExecutor(jobs, initializer=_stop.set, initargs=(stop,))
    try:
        yield from _submit(pool, function, pieces, 2 * jobs)
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _on_processes(
    function: Callable[..., Result], pieces: dict[str, tuple[Any, ...]], jobs: int
) -> Iterator[tuple[str, Result]]:
    # loky starts fresh interpreters without importing the user's script again, and it can send
    # lambdas and functions defined in a notebook.
    from loky import ProcessPoolExecutor
    from loky.backend.reduction import dumps

    try:
        dumps(function)
    except Exception:  # the user's function holds something that cannot travel, such as a file
        yield from ((name, function(*arguments)) for name, arguments in pieces.items())
        return
    one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    pool = ProcessPoolExecutor(jobs, initializer=_follow, initargs=(os.getpid(),), env=one_thread)
    try:
        with ThreadPoolExecutor(1) as starter:  # so that Ctrl-C cannot cut a launch short
            starter.submit(_start_workers, pool).result()
        yield from _submit(pool, function, pieces, 2 * jobs)
    finally:
        pool.shutdown(kill_workers=True)


def _start_workers(pool: Executor) -> None:
    """Start them with Ctrl-C blocked. They inherit that, so one that is loading stays quiet."""
    if os.name == "posix":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # first, as starting it unblocks the signal
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    pool.submit(int)


def _follow(parent: int) -> None:
    """Make a worker leave Ctrl-C to its parent, and end if the parent is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.3)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
