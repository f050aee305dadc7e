"""Exact fixation probabilities and times for evolution on graphs.

>>> import symbolic_db as sdb
>>> sdb.Model(sdb.ring(6)).fixation_probability(sdb.pair(0)).exact(2)
56/79
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._version import __version__

if TYPE_CHECKING:
    from .algebra.enclosure import Enclosure
    from .algebra.rational import Rational
    from .algebra.rational_function import RationalFunction
    from .algebra.symbolic_function import SymbolicFunction
    from .closed_forms.deriving import closed_form
    from .conjectures.checks import check
    from .conjectures.guessing import guess
    from .conjectures.outcomes import UndecidedError
    from .conjectures.verifying import verify
    from .figures.distributions import plot_cdf
    from .figures.drawings import draw, draw_chain
    from .figures.plots import plot
    from .formats.frames import dataframe
    from .formats.saving import load, render, save
    from .model.games import donation, game
    from .model.model import Model
    from .model.question import Question, formulas
    from .process.families import (
        bipartite,
        complete,
        cycle,
        directed_ring,
        fan,
        hypercube,
        lattice,
        path,
        ring,
        star,
        superstar,
        torus,
        wheel,
    )
    from .process.ring_states import state_number, state_triplet
    from .process.sites import sites
    from .process.starts import pair
    from .proofs.proving import prove
    from .readers.reading import read_graph, read_graphs
    from .runtime.errors import Error, InputError, LimitError
    from .runtime.limits import limits
    from .selection.classifying import census, classify
    from .selection.cooperation import critical_ratio, critical_ratios, structure_coefficient

# Names load on first use, so that a small command pays only for what it needs.
_HOMES = {
    "algebra.enclosure": ["Enclosure"],
    "algebra.rational": ["Rational"],
    "algebra.rational_function": ["RationalFunction"],
    "algebra.symbolic_function": ["SymbolicFunction"],
    "closed_forms.deriving": ["closed_form"],
    "conjectures.checks": ["check"],
    "conjectures.guessing": ["guess"],
    "conjectures.outcomes": ["UndecidedError"],
    "conjectures.verifying": ["verify"],
    "figures.distributions": ["plot_cdf"],
    "figures.drawings": ["draw", "draw_chain"],
    "figures.plots": ["plot"],
    "formats.frames": ["dataframe"],
    "formats.saving": ["load", "render", "save"],
    "model.games": ["donation", "game"],
    "model.model": ["Model"],
    "model.question": ["Question", "formulas"],
    "process.families": [
        "bipartite", "complete", "cycle", "directed_ring", "fan", "hypercube", "lattice", "path",
        "ring", "star", "superstar", "torus", "wheel",
    ],
    "process.ring_states": ["state_number", "state_triplet"],
    "process.sites": ["sites"],
    "process.starts": ["pair"],
    "proofs.proving": ["prove"],
    "readers.reading": ["read_graph", "read_graphs"],
    "runtime.errors": ["Error", "InputError", "LimitError"],
    "runtime.limits": ["limits"],
    "selection.classifying": ["census", "classify"],
    "selection.cooperation": ["critical_ratio", "critical_ratios", "structure_coefficient"],
}  # fmt: skip

__all__ = [
    "Enclosure", "Error", "InputError", "LimitError", "Model", "Question", "Rational",
    "RationalFunction", "SymbolicFunction", "UndecidedError", "__version__", "bipartite", "census",
    "check", "classify", "closed_form", "complete", "critical_ratio", "critical_ratios", "cycle",
    "dataframe", "directed_ring", "donation", "draw", "draw_chain", "fan", "formulas", "game",
    "guess", "hypercube", "lattice", "limits", "load", "pair", "path", "plot", "plot_cdf", "prove",
    "read_graph", "read_graphs", "render", "ring", "save", "sites", "star", "state_number",
    "state_triplet", "structure_coefficient", "superstar", "torus", "verify", "wheel",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
