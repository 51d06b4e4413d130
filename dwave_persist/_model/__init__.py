"""Models, samples and graphs as arrays, and exact numbers."""

from dwave_persist._model.adjacency import AdjacencyLists, adjacency_lists, vertices_of
from dwave_persist._model.arrays import TOO_LARGE, IntegerTerms, ModelArrays
from dwave_persist._model.best_first import best_first
from dwave_persist._model.building import build_bqm
from dwave_persist._model.export import export_model, label_array
from dwave_persist._model.graphs import GraphArrays, check_graph
from dwave_persist._model.numbers import as_integers, nearest_float, power_of_two, round_down, round_up
from dwave_persist._model.other_models import require_bqm
from dwave_persist._model.samples import SampleMatrix, as_labelled_array, read_samples, sorted_columns

__all__ = [
    "TOO_LARGE",
    "AdjacencyLists",
    "GraphArrays",
    "IntegerTerms",
    "ModelArrays",
    "SampleMatrix",
    "adjacency_lists",
    "as_integers",
    "as_labelled_array",
    "best_first",
    "build_bqm",
    "check_graph",
    "export_model",
    "label_array",
    "nearest_float",
    "power_of_two",
    "read_samples",
    "require_bqm",
    "round_down",
    "round_up",
    "sorted_columns",
    "vertices_of",
]
