"""Independent pieces of work, run on this machine's cores or on any executor."""

import os
import sys
import threading
import time
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import closing, suppress
from contextvars import ContextVar
from functools import partial
from typing import Self, TypeVar

from .checkpoint import Checkpoint
from .checkpoint import Codec as Codec
from .errors import InputError, quoted
from .executors import Pieces, as_finished, on_executor, to_executor
from .pieces import Arguments, CannotTravelError, for_processes, for_threads, inside_piece
from .progress import progress
from .recall import known_answers, record_answers, run_recalling

Result = TypeVar("Result")

# Worker processes take about a second to import and warm up, so shorter work never starts them.
_SECONDS_BEFORE_PROCESSES = 0.7
_MOST_JOBS = 4096
_PIECES_PER_WORKER = 2  # one running and one waiting, so that no worker stands idle

_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)


def check_cancelled() -> None:
    """Stop a piece that runs on a thread once its runner has given up."""
    stop = _stop.get()
    if stop is not None and stop.is_set():
        raise CancelledError


class Runner:
    """Runs the pieces of one question. Use it as a context manager.

    `question` returns JSON data that identifies the work; only a checkpoint asks for it. `accepts`
    says which other questions' checkpoints will do as well.
    """

    def __init__(
        self,
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        question: Callable[[], Mapping[str, object]] = dict,
        accepts: Callable[[Mapping[str, object]], bool] = lambda other: False,
    ) -> None:
        if jobs is not None and (not isinstance(jobs, int) or not 1 <= jobs <= _MOST_JOBS):
            raise InputError(
                f"The number of jobs must be from 1 to {_MOST_JOBS}, not {quoted(jobs)}."
            )
        self.jobs = jobs or (1 if inside_piece.get() else _cores())
        self._executor = None if executor is None else to_executor(executor)
        self._checkpoint = None
        if checkpoint is not None:
            self._checkpoint = Checkpoint(checkpoint, question(), accepts)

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
        pieces: Mapping[str, Arguments],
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
        checkpoint, results = self._checkpoint, {}
        if checkpoint and codec:
            results = {n: checkpoint.read(n, codec.decode) for n in pieces if n in checkpoint}
        waiting = [name for name in pieces if name not in results]
        finished = self._run(function, waiting, pieces.__getitem__, threads, small)
        with progress(label, len(pieces)) as advance, closing(finished):
            advance(len(results))
            for name, result in finished:
                results[name] = result
                if checkpoint and codec and codec.keep(result):
                    checkpoint.record(name, codec.encode(result))
                advance(1)
        return [results[name] for name in pieces]

    def map_recalling(
        self, function: Callable[..., Result], pieces: Mapping[str, Arguments], *, label: str
    ) -> list[Result]:
        """Like `map`, for a user's code: each piece runs, and only our answers to it are kept."""
        checkpoint, results = self._checkpoint, {}
        if checkpoint is None:
            return self.map(function, pieces, label=label)

        def arguments(name: str) -> Arguments:
            return known_answers(checkpoint, name), *pieces[name]

        finished = self._run(partial(run_recalling, function), list(pieces), arguments)
        with progress(label, len(pieces)) as advance, closing(finished):
            for name, (result, answers) in finished:
                results[name] = result
                record_answers(checkpoint, name, answers)
                advance(1)
        return [results[name] for name in pieces]

    def _run(
        self,
        function: Callable[..., Result],
        names: list[str],
        arguments: Callable[[str], Arguments],
        threads: bool = False,
        small: bool = False,
    ) -> Generator[tuple[str, Result], None, None]:
        """Yield each piece's name and result, in any order."""
        if self._executor is not None:
            yield from on_executor(self._executor, function, ((n, arguments(n)) for n in names))
            return
        waiting = dict.fromkeys(names)
        may_spread = not small and (threads or _may_start_processes())
        spread_at = time.monotonic() + (0 if threads else _SECONDS_BEFORE_PROCESSES)
        for name in names:
            jobs = min(self.jobs, len(waiting))
            if may_spread and jobs > 1 and time.monotonic() >= spread_at:
                may_spread, pool = False, _on_threads if threads else _on_processes
                finished = pool(function, ((n, arguments(n)) for n in list(waiting)), jobs)
                with suppress(CannotTravelError), closing(finished):  # the rest then runs here
                    for done, result in finished:
                        del waiting[done]
                        yield done, result
            if name in waiting:
                del waiting[name]
                yield name, function(*arguments(name))


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _may_start_processes() -> bool:
    """Whether this is not a worker of `multiprocessing.Pool`, which may have no children."""
    multiprocessing = sys.modules.get("multiprocessing")
    return not (multiprocessing and multiprocessing.current_process().daemon)


def _on_threads(
    function: Callable[..., Result], pieces: Pieces, jobs: int
) -> Generator[tuple[str, Result], None, None]:
    stop = threading.Event()
    pool = ThreadPoolExecutor(jobs, initializer=_stop.set, initargs=(stop,))
    try:
        yield from as_finished(pool, for_threads(function), pieces, _PIECES_PER_WORKER * jobs)
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _on_processes(
    function: Callable[..., Result], pieces: Pieces, jobs: int
) -> Generator[tuple[str, Result], None, None]:
    from .processes import process_pool

    pack = for_processes(function)
    with process_pool(jobs) as pool:
        yield from as_finished(pool, pack, pieces, _PIECES_PER_WORKER * jobs)
