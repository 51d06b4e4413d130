"""Conditions that keywords and layers put on the model, which a changed model may no longer meet.

Of ``DWaveSampler``'s parameters, two restrict the model:

- ``fast_anneal=True`` needs every field of the Ising form to be zero.
- ``auto_scale=False`` needs the programmed biases within ``h_range``, ``extended_j_range`` (or ``j_range``),
  ``per_qubit_coupling_range`` and ``per_group_coupling_range``. Otherwise the QPU scales them to fit.

``initial_state``, ``h_gain_schedule``, ``anneal_offsets`` and ``flux_biases`` are in the keyword table, and
``warnings`` is about chains. The other parameters and ranges concern times, schedules, reads and the answer's
form. Only the duration of a run depends on the model, and fewer qubits never lengthen it.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import dimod
import numpy as np

from dwave_persist._ocean.beneath import (
    drops_variables,
    embeds,
    fits,
    graph_keeper,
    layers,
    layers_above_embedding,
)
from dwave_persist._ocean.kinds import is_a
from dwave_persist._ocean.whole_chains import chain_holder, held_variables, named_chains

__all__ = ["Objection", "check_conditions", "conditions_in_force", "unmet_condition"]

_ROUNDING = 1e-12  # relative; what a change of vartype or of scale may add
_SCALE_KEYWORDS = ("ignored_variables", "ignored_interactions")


class Objection(NamedTuple):
    """Why a child may refuse a model. It is not certain if that depends on chains yet to be found."""

    name: str
    reason: str
    is_certain: bool = True

    def error(self) -> ValueError:
        return ValueError(f"cannot use {self.name!r} with this model: {self.reason}")


def conditions_in_force(child: dimod.Sampler, parameters: Mapping[str, Any]) -> list[str]:
    """Return the names of the keywords and layers that restrict the biases of the child's models."""
    stack = list(layers(child))
    has_ancillas = any(is_a(layer, "LinearAncillaComposite") for layer in stack)
    scales_itself = any(is_a(layer, "DWaveCliqueSampler") for layer in stack)
    is_unscaled = parameters.get("auto_scale") is not None and not parameters["auto_scale"]
    in_force = {
        "fast_anneal": parameters.get("fast_anneal") and not has_ancillas,
        "auto_scale": is_unscaled and not scales_itself and "h_range" in stack[-1].properties,
        "LinearAncillaComposite": has_ancillas,
    }
    return [name for name, holds in in_force.items() if holds]


def unmet_condition(
    bqm: dimod.BinaryQuadraticModel, child: dimod.Sampler, parameters: Mapping[str, Any]
) -> Objection | None:
    """Return why ``child`` would refuse ``bqm`` with these keywords, a certain reason first; or None."""
    in_force = conditions_in_force(child, parameters)
    objections = list(_chain_objections(bqm, child, parameters))
    if "fast_anneal" in in_force:
        objections += _field_objections(bqm)
    if "auto_scale" in in_force or "LinearAncillaComposite" in in_force:
        objections += _range_objections(bqm, child, parameters, "auto_scale" in in_force)
    return max(objections, key=lambda objection: objection.is_certain, default=None)


def check_conditions(
    bqm: dimod.BinaryQuadraticModel, child: dimod.Sampler, parameters: Mapping[str, Any]
) -> None:
    """Raise a ``ValueError`` that names the keyword, if ``child`` is certain to refuse ``bqm``."""
    objection = unmet_condition(bqm, child, parameters)
    if objection is not None and objection.is_certain:
        raise objection.error()


def _chain_objections(
    bqm: dimod.BinaryQuadraticModel, child: dimod.Sampler, parameters: Mapping[str, Any]
) -> Iterator[Objection]:
    if not drops_variables(child):
        return
    holder = chain_holder(child, parameters)
    if holder and any(v not in bqm.variables for v in held_variables(child, parameters)):
        yield Objection(holder, "the embedding looks up every chain, beneath a layer that drops variables")
    if (
        any(v in bqm.variables for v in named_chains(parameters.get("embedding_parameters")))
        and any(is_a(layer, "ConnectedComponentsComposite") for layer in layers_above_embedding(child))
        and len(list(dimod.connected_components(bqm))) > 1
    ):
        yield Objection("embedding_parameters", "each component would get the chains of the others too")


def _field_objections(bqm: dimod.BinaryQuadraticModel) -> Iterator[Objection]:
    fields, (_, _, couplings), _ = _spin_form(bqm).to_numpy_vectors(sort_labels=False)
    noise = 0.0 if bqm.vartype is dimod.SPIN else _ROUNDING * np.abs(couplings).max(initial=0)
    if count := np.count_nonzero(np.abs(fields) > noise):
        yield Objection(
            "fast_anneal", f"every linear bias of the Ising form must be zero, and {count} are not"
        )


def _range_objections(
    bqm: dimod.BinaryQuadraticModel, child: dimod.Sampler, parameters: Mapping[str, Any], is_unscaled: bool
) -> Iterator[Objection]:
    """Follow the model down the stack, as far as it is known what each layer makes of it."""
    keeper, stack = graph_keeper(child), list(layers(child))
    if keeper is not None and keeper.nodelist is not None and not fits(bqm, keeper):
        return  # the child's structure error must come first: AutoEmbeddingComposite above waits for it
    properties = stack[-1].properties
    model, is_exact, may_flip = dimod.BinaryQuadraticModel(bqm, dtype=np.float64), True, False
    for layer in stack:
        if is_a(layer, "ScaleComposite"):
            _scale(model, parameters)
        elif is_a(layer, "SpinReversalTransformComposite"):
            may_flip = True
        elif is_a(layer, "LinearAncillaComposite"):
            model, tolerance = _spin_form(model), parameters.get("h_tolerance", 0)
            if reason := _beyond_ancillas(model, tolerance, layer if is_exact else None, properties):
                yield Objection("LinearAncillaComposite", reason, is_exact)
            for v, h in list(model.linear.items()):
                model.set_linear(v, np.clip(h, -tolerance, tolerance))
        elif hasattr(getattr(layer, "embedding", None), "embed_bqm") and fits(model, layer):
            model = layer.embedding.copy().embed_bqm(model, parameters.get("chain_strength"), dimod.SPIN)
        elif embeds(layer) and not _passes_unembedded(model, layer):
            model, is_exact = _with_shortest_chains(model, parameters.get("chain_strength")), False
    if not is_unscaled:
        return
    for name, values in _programmed(_spin_form(model), stack[-1], with_sums=is_exact):
        low, high = properties[name]
        if value := _outlier(values, low, high):
            reason = f"the QPU would get a value of {value:g}, outside its {name} of [{low:g}, {high:g}]"
            yield Objection("auto_scale", reason, is_exact and not may_flip)
        elif may_flip and (value := _outlier(values, -high, -low)):
            yield Objection("auto_scale", f"spin reversal may take {value:g} outside {name}", False)


def _beyond_ancillas(
    model: dimod.BinaryQuadraticModel, tolerance: float, graph: Any, properties: Mapping[str, Any]
) -> str | None:
    """Each field above the tolerance becomes a coupling to an unused qubit next to it in ``graph``."""
    limit = tolerance + max(map(abs, properties["extended_j_range"]))
    if value := _outlier(model.linear.values(), -limit, limit):
        return f"no coupler can carry a linear bias of {value:g}"
    for v, h in model.linear.items() if graph is not None else ():
        if abs(h) > tolerance and all(q in model.variables for q in graph.adjacency[v]):
            return f"qubit {v} has a linear bias, and no unused neighbour to carry it"
    return None


def _passes_unembedded(model: dimod.BinaryQuadraticModel, layer: dimod.Sampler) -> bool:
    if not is_a(layer, "AutoEmbeddingComposite"):
        return False
    keeper = graph_keeper(layer.child)
    return keeper is None or fits(model, keeper)


def _scale(model: dimod.BinaryQuadraticModel, parameters: Mapping[str, Any]) -> None:
    ignored = {name: parameters.get(name) for name in _SCALE_KEYWORDS}
    if parameters.get("scalar") is not None:
        model.scale(parameters["scalar"], **ignored)
    else:
        model.normalize(parameters.get("bias_range", 1), parameters.get("quadratic_range"), **ignored)


def _with_shortest_chains(bqm: dimod.BinaryQuadraticModel, chain_strength: Any) -> dimod.BinaryQuadraticModel:
    """The worst case of an embedding: no bias is spread over a chain, yet some chain must be held."""
    from dwave.embedding.chain_strength import uniform_torque_compensation

    model = _spin_form(bqm)
    if chain_strength is None:  # any other is the caller's choice, the same for every model
        model.add_quadratic(object(), object(), -uniform_torque_compensation(model))
    return model


def _programmed(
    model: dimod.BinaryQuadraticModel, qpu: dimod.Sampler, with_sums: bool
) -> Iterator[tuple[str, list[float]]]:
    """Yield the name of each range of the QPU, and the values that it limits."""
    yield "h_range", list(model.linear.values())
    couplers = "extended_j_range" if "extended_j_range" in qpu.properties else "j_range"
    yield couplers, list(model.quadratic.values())
    if with_sums and "per_qubit_coupling_range" in qpu.properties:
        yield "per_qubit_coupling_range", [sum(model.adj[q].values()) for q in model.variables]
    if with_sums and "per_group_coupling_range" in qpu.properties:
        from dwave.system.coupling_groups import coupling_groups

        groups = coupling_groups(qpu.to_networkx_graph())
        yield "per_group_coupling_range", [sum(model.quadratic.get(e, 0) for e in group) for group in groups]


def _outlier(values: Iterable[float], low: float, high: float) -> float | None:
    margin = _ROUNDING * (high - low)
    return next((value for value in values if not low - margin <= value <= high + margin), None)


def _spin_form(bqm: dimod.BinaryQuadraticModel) -> dimod.BinaryQuadraticModel:
    return dimod.BinaryQuadraticModel(bqm, dtype=np.float64).change_vartype(dimod.SPIN)
