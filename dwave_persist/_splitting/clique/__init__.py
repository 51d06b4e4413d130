"""The search for a heaviest clique."""

from dwave_persist._splitting.clique.problem import CliqueProblem, GraphInput
from dwave_persist._splitting.clique.recognition import Conflicts, recognise
from dwave_persist._splitting.clique.search import CliqueResult, CliqueSearch, search_clique

__all__ = [
    "CliqueProblem",
    "CliqueResult",
    "CliqueSearch",
    "Conflicts",
    "GraphInput",
    "recognise",
    "search_clique",
]
