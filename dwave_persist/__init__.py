"""Shrink QUBO and Ising models without losing the optimum, and split what is still too large."""

import importlib
from types import ModuleType

from dwave_persist._options import RULES
from dwave_persist._reduce import reduce_bqm, roof_duality
from dwave_persist._reducing_composite import PersistencyReductionComposite
from dwave_persist._reduction import Reduction
from dwave_persist._splitting.composite import CliqueSplittingComposite

__all__ = [
    "RULES",
    "CliqueSplittingComposite",
    "PersistencyReductionComposite",
    "Reduction",
    "reduce_bqm",
    "roof_duality",
]

_LAZY_MODULES = ("formulations", "generators", "hybrid", "io", "plot")


def __getattr__(name: str) -> ModuleType:
    if name in _LAZY_MODULES:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
