"""The random draws of a simulation."""

from typing import Any

import numpy as np

from ..compiled import kernel

# Added to a total fitness, so that a vertex with no parent does not divide by zero.
TINY = 1e-300


@kernel
def uniform(state: Any) -> tuple[Any, float]:
    """Return SplitMix64's next state, and a double in [0, 1)."""
    state += np.uint64(0x9E3779B97F4A7C15)
    z = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@kernel
def wait(x: float, chance: float) -> float:
    """Turn a uniform x into the number of steps up to and including the next change."""
    if chance >= 1:
        return 1.0
    # log is twice as quick as log1p, and as good where the chance is not small.
    rate = np.log(1 - chance) if chance > 2.0**-10 else np.log1p(-chance)
    return 1.0 + float(np.floor(np.log(1 - x) / rate))
