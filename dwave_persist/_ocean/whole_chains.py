"""Layers that hold chains of the whole model, and look up variables that a smaller model lacks.

The variables are put back idle, with no bias and no coupling. That serves a layer at any depth, where
narrowing its embedding would mean rebuilding the caller's stack.
"""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any

import dimod

from dwave_persist._ocean.beneath import embedding_beneath, layers_above_embedding, splits
from dwave_persist._ocean.kinds import is_a

__all__ = [
    "CHAIN_OPTIONS",
    "chain_holder",
    "chain_strength_without",
    "held_variables",
    "named_chains",
    "saves_warnings",
]

CHAIN_OPTIONS = ("fixed_chains", "initial_chains", "restrict_chains", "suspend_chains")
"""The options of ``minorminer.find_embedding`` that are keyed by variable."""


def named_chains(embedding_parameters: Mapping[str, Any] | None) -> list[Hashable]:
    """Return the variables for which these options of an embedding search give chains."""
    options = embedding_parameters or {}
    return list(dict.fromkeys(v for name in CHAIN_OPTIONS for v in dict(options.get(name) or ())))


def saves_warnings(layer: dimod.Sampler | None, parameters: Mapping[str, Any]) -> bool:
    """Tell whether ``layer`` will put its warnings in the info."""
    action = parameters.get("warnings") or getattr(layer, "warnings_default", None)
    return str(getattr(action, "name", action)).upper() == "SAVE"


def chain_holder(child: dimod.Sampler, parameters: Mapping[str, Any]) -> str | None:
    """Return the keyword for which an embedding beneath looks up all the chains that it holds, or None."""
    if splits(child):
        return None
    embedder = embedding_beneath(child)
    if not isinstance(embedder, dimod.Structured):
        return "embedding_parameters" if _held_by(embedder) else None
    if is_a(embedder, "EmbeddingComposite") and saves_warnings(embedder, parameters):
        return "warnings"
    reverse = "ReverseAdvanceComposite", "ReverseBatchStatesComposite"
    if any(is_a(layer, *reverse) for layer in layers_above_embedding(child)):
        return "initial_state"  # which these make for the variables of the model that they get
    return None


def held_variables(child: dimod.Sampler, parameters: Mapping[str, Any]) -> list[Hashable]:
    """Return the variables that must be in any model that ``child`` gets with these keywords."""
    return _held_by(embedding_beneath(child)) if chain_holder(child, parameters) else []


def chain_strength_without(idle: list[Hashable], chain_strength: Any) -> Any:
    """Hide idle variables from a chain-strength function: Ocean's default grows with the mean degree."""
    if chain_strength is None:
        from dwave.embedding.chain_strength import uniform_torque_compensation

        chain_strength = uniform_torque_compensation
    return partial(_strength_of_active, idle, chain_strength) if callable(chain_strength) else chain_strength


def _strength_of_active(
    idle: list[Hashable], function: Callable[..., Any], bqm: dimod.BinaryQuadraticModel, embedding: Any
) -> Any:
    active = bqm.copy()
    active.remove_variables_from([v for v in reversed(idle) if v in bqm.variables])
    strength = function(active, embedding)
    if isinstance(strength, Mapping):
        return {**dict.fromkeys(idle, max(strength.values())), **strength}
    return strength


def _held_by(embedder: Any) -> list[Hashable]:
    if isinstance(embedder, dimod.Structured):
        return list(embedder.nodelist or ())  # None until a lazy embedding is first used
    return named_chains(getattr(embedder, "embedding_parameters", None))
