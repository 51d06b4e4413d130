"""The composites that hand one model to their child, and what they know of Ocean's stacks."""

from dwave_persist._ocean.advice import add_notes, found_no_embedding
from dwave_persist._ocean.beneath import (
    acts_on_qubits,
    drops_variables,
    embedding_beneath,
    fits,
    graph_keeper,
    is_lazy_embedding,
    layers,
    needs_keep_structure,
    qpu_beneath,
)
from dwave_persist._ocean.conditions import check_conditions, conditions_in_force, unmet_condition
from dwave_persist._ocean.keywords.table import KeywordTranslator
from dwave_persist._ocean.kinds import is_a
from dwave_persist._ocean.reducing import PersistencyReductionComposite, checked_options
from dwave_persist._ocean.tightening.composite import PenaltyTighteningComposite
from dwave_persist._ocean.tightening.model import tighten_penalties
from dwave_persist._ocean.uncalled import idle_info, warn_of_unknown_keywords
from dwave_persist._ocean.whole_chains import chain_strength_without, held_variables

__all__ = [
    "KeywordTranslator",
    "PenaltyTighteningComposite",
    "PersistencyReductionComposite",
    "acts_on_qubits",
    "add_notes",
    "chain_strength_without",
    "check_conditions",
    "checked_options",
    "conditions_in_force",
    "drops_variables",
    "embedding_beneath",
    "fits",
    "found_no_embedding",
    "graph_keeper",
    "held_variables",
    "idle_info",
    "is_a",
    "is_lazy_embedding",
    "layers",
    "needs_keep_structure",
    "qpu_beneath",
    "tighten_penalties",
    "unmet_condition",
    "warn_of_unknown_keywords",
]
