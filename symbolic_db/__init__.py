"""Exact fixation probabilities and times for evolution on graphs.

>>> import symbolic_db as sdb
>>> sdb.Model(sdb.ring(6)).fixation_probability(sdb.pair(0)).exact(2)
56/79
"""

from importlib import import_module
from typing import Any

from ._version import __version__

# Names load on first use, so that a small command pays only for what it needs.
_HOMES = {
    "algebra.enclosure": ["Enclosure"],
    "algebra.rational": ["Rational"],
    "algebra.rational_function": ["RationalFunction"],
    "model.model": ["Model"],
    "model.question": ["Question", "formulas"],
    "process.families": ["bipartite", "complete", "path", "ring", "star"],
    "process.ring_states": ["state_number", "state_triplet"],
    "process.starts": ["pair"],
    "runtime.errors": ["Error", "InputError", "LimitError"],
    "runtime.limits": ["limits"],
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
