"""Shrink QUBO and Ising models without losing the optimum, and split what is still too large."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dwave_persist._ocean import (
        PenaltyTighteningComposite,
        PersistencyReductionComposite,
        tighten_penalties,
    )
    from dwave_persist._reduction import RULES, Reduction, reduce_bqm, roof_duality
    from dwave_persist._splitting import CliqueSplittingComposite

__all__ = [
    "RULES",
    "CliqueSplittingComposite",
    "PenaltyTighteningComposite",
    "PersistencyReductionComposite",
    "Reduction",
    "reduce_bqm",
    "roof_duality",
    "tighten_penalties",
]

# Names load on first use, so that the command can take charge of Ctrl-C before NumPy and dimod load.
_FOLDERS = ("_reduction", "_ocean", "_splitting")
_MODULES = ("formulations", "generators", "hybrid", "io", "plot")


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"{__name__}.{name}")
    for folder in _FOLDERS if name in __all__ else ():
        module = importlib.import_module(f"{__name__}.{folder}")
        if name in module.__all__:
            return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
