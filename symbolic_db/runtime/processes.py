"""Worker processes on this machine, which end with their work, their parent, or Ctrl-C.

loky starts fresh interpreters without importing the user's script again.
"""

import os
import signal
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress

from loky import ProcessPoolExecutor
from loky.backend.context import LokyContext
from loky.backend.process import LokyProcess

_SECONDS_BETWEEN_LOOKS_AT_THE_PARENT = 0.3
_MOST_SECONDS_FOR_THE_FEEDER = 0.5  # one that is stuck on a full pipe frees nothing
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Worker(LokyProcess):  # type: ignore[misc]
    """loky kills workers through psutil or pgrep. With neither it calls `kill`, which it lacks."""

    def kill(self) -> None:
        with suppress(OSError):
            os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))


class _Context(LokyContext):  # type: ignore[misc]
    Process = _Worker


@contextmanager
def process_pool(jobs: int) -> Iterator[Executor]:
    """Yield a pool of processes, and kill them at the end of the block."""
    # Our workers start no processes, so it is no loss that loky cannot look for any.
    warnings.filterwarnings("ignore", "Failed to kill subprocesses", module="loky")
    pool = ProcessPoolExecutor(
        jobs, context=_Context(), initializer=_follow, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    calls = getattr(pool, "_call_queue", None)
    try:
        with ThreadPoolExecutor(1) as starter:  # so that Ctrl-C cannot cut a launch short
            starter.submit(_start_workers, pool).result()
        yield pool
    finally:
        pool.shutdown(kill_workers=True)
        # The queue must outlive its thread. That is a daemon, which Python's exit can cut off in
        # the middle of freeing a semaphore, and loky then reports a leak.
        if feeder := getattr(calls, "_thread", None):
            feeder.join(_MOST_SECONDS_FOR_THE_FEEDER)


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
            time.sleep(_SECONDS_BETWEEN_LOOKS_AT_THE_PARENT)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
