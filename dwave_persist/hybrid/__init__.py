"""Runnables for dwave-hybrid workflows. They need the ``hybrid`` extra."""

from importlib.util import find_spec as _find_spec

if _find_spec("hybrid") is None:
    raise ModuleNotFoundError(
        'dwave_persist.hybrid needs dwave-hybrid: pip install "dwave-persist[hybrid]"', name="hybrid"
    )

from dwave_persist.hybrid._decomposing import PersistencyComposer, PersistencyDecomposer
from dwave_persist.hybrid._reduced_workflow import ReducedWorkflow
from dwave_persist.hybrid._splitting import SplittingSubproblemSampler

__all__ = ["PersistencyComposer", "PersistencyDecomposer", "ReducedWorkflow", "SplittingSubproblemSampler"]
