"""Connects to a Dask scheduler, and hands it over as an ordinary executor."""

import logging
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..runtime.errors import Error, InputError, quoted
from .terminal import say

_SECONDS_TO_CONNECT = 4
_SECONDS_TO_CLOSE = 2


@contextmanager
def workers(options: Namespace) -> Iterator[dict[str, Any]]:
    """Yield the keywords that say where long work runs."""
    keywords = {"jobs": options.jobs, "checkpoint": options.checkpoint}
    if options.scheduler is None:
        yield keywords
        return
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install it with pip install ".[cluster]" in a clone of '
            "symbolic-db, or with pip install distributed."
        ) from None
    log = logging.getLogger("distributed")  # its tracebacks would bury our one message
    log.handlers, log.propagate = [logging.NullHandler()], False
    try:
        if not options.scheduler.strip():  # Dask would start a cluster of its own
            raise ValueError("the address is empty")
        client = distributed.Client(
            options.scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False
        )
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {quoted(options.scheduler)}: {error}. "
            "Start one with dask scheduler, and give the address that it prints."
        ) from None
    try:
        if not client.nthreads():
            say("The scheduler has no workers yet. Waiting for them.")
        yield {**keywords, "executor": client}
    except OSError as error:
        raise Error(
            f"The cluster failed: {error} With a checkpoint, finished pieces are kept."
        ) from None
    finally:
        with suppress(OSError):  # which includes a timeout
            client.close(timeout=_SECONDS_TO_CLOSE)
