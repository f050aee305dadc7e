"""The `symbolic-db` command: arguments in, rendered results out. It knows no mathematics."""

import atexit
import gc
import sys
from collections.abc import Sequence

from ..runtime.errors import Error
from .status import BAD_INPUT, INTERNAL_ERROR, INTERRUPTED
from .terminal import Interruption, say, terminal

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    interruption = Interruption(install=arguments is None)
    if arguments is None:  # the process is ours
        # Searching the libraries for garbage, as they load and at exit, slows a short job by 15%.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    try:
        from .parser import parse_arguments

        options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
        from ..runtime.limits import limits
        from .arguments import changed_limits

        with terminal(), limits(**changed_limits(options.limit)):
            status: int = options.run(options)
    except (KeyboardInterrupt, Exception) as error:
        # A library may turn Ctrl-C into an error of its own.
        if interruption.happened or isinstance(error, KeyboardInterrupt):
            say("Interrupted.")
            return INTERRUPTED
        if isinstance(error, Error | MemoryError):
            say(f"symbolic-db: {str(error) if isinstance(error, Error) else 'Memory ran out.'}")
            return BAD_INPUT
        sys.excepthook(type(error), error, error.__traceback__)
        say("symbolic-db: This is a fault in the program. Please report it.")
        return INTERNAL_ERROR
    return INTERRUPTED if interruption.happened else status
