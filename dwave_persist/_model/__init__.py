"""Models, samples and graphs as arrays."""

from dwave_persist._model.arrays import ModelArrays, build_bqm, export_model, require_bqm
from dwave_persist._model.best_first import best_first
from dwave_persist._model.fixing import fix_variables, restore_fixed
from dwave_persist._model.graphs import GraphArrays, check_graph
from dwave_persist._model.samples import SampleMatrix, as_labelled_array, read_samples

__all__ = [
    "GraphArrays",
    "ModelArrays",
    "SampleMatrix",
    "as_labelled_array",
    "best_first",
    "build_bqm",
    "check_graph",
    "export_model",
    "fix_variables",
    "read_samples",
    "require_bqm",
    "restore_fixed",
]
