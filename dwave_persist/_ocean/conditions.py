"""Conditions that keywords and layers put on the model, which a changed model may no longer meet.

Of ``DWaveSampler``'s parameters, two restrict the model:

- ``fast_anneal=True`` needs every field of the Ising form to be zero.
- ``auto_scale=False`` needs the programmed biases within ``h_range``, ``extended_j_range`` (or ``j_range``),
  ``per_qubit_coupling_range`` and ``per_group_coupling_range``. Otherwise the QPU scales them to fit.

``initial_state``, ``h_gain_schedule``, ``anneal_offsets`` and ``flux_biases`` are in the keyword table, and
``warnings`` is about chains. The other parameters and ranges concern times, schedules, reads and the answer's
form. Only the duration of a run depends on the model, and fewer qubits never lengthen it.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import dimod
import numpy as np

from dwave_persist._ocean.beneath import (
    drops_variables,
    layers,
    layers_above_embedding,
    splits,
)
from dwave_persist._ocean.kinds import is_a
from dwave_persist._ocean.ranges import ROUNDING, Objection, range_objections, spin_form
from dwave_persist._ocean.whole_chains import chain_holder, held_variables, named_chains

__all__ = ["Objection", "check_conditions", "conditions_in_force", "unmet_condition"]


def conditions_in_force(child: dimod.Sampler, parameters: Mapping[str, Any]) -> list[str]:
    """Return the names of the keywords and layers that restrict the biases of the child's models."""
    if splits(child):
        return []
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
        objections += range_objections(bqm, child, parameters, "auto_scale" in in_force)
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
    if not drops_variables(child) or splits(child):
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
    fields, (_, _, couplings), _ = spin_form(bqm).to_numpy_vectors(sort_labels=False)
    noise = 0.0 if bqm.vartype is dimod.SPIN else ROUNDING * np.abs(couplings).max(initial=0)
    if count := np.count_nonzero(np.abs(fields) > noise):
        yield Objection(
            "fast_anneal", f"every linear bias of the Ising form must be zero, and {count} are not"
        )
