"""The composites that hand one model to their child, and what they know of Ocean's stacks."""

from dwave_persist._ocean.beneath import (
    acts_on_qubits,
    embedding_beneath,
    graph_keeper,
    is_lazy_embedding,
    layers,
    needs_keep_structure,
    qpu_beneath,
)
from dwave_persist._ocean.keywords.table import KeywordTranslator
from dwave_persist._ocean.reducing import PersistencyReductionComposite, checked_options

__all__ = [
    "KeywordTranslator",
    "PersistencyReductionComposite",
    "acts_on_qubits",
    "checked_options",
    "embedding_beneath",
    "graph_keeper",
    "is_lazy_embedding",
    "layers",
    "needs_keep_structure",
    "qpu_beneath",
]
