"""Shrink QUBO and Ising models without losing the optimum, and split what is still too large."""

import importlib
from types import ModuleType

from dwave_persist._ocean import PersistencyReductionComposite
from dwave_persist._reduction import RULES, Reduction, reduce_bqm, roof_duality
from dwave_persist._splitting import CliqueSplittingComposite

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
