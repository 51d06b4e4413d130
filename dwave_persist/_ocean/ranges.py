"""Whether a model's biases will be within a QPU's ranges, after all the layers above the QPU."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import dimod
import numpy as np

from dwave_persist._ocean.beneath import embeds, fits, graph_keeper, layers
from dwave_persist._ocean.kinds import is_a

__all__ = ["ROUNDING", "Objection", "range_objections", "spin_form"]

ROUNDING = 1e-12  # relative; what a change of vartype or of scale may add
_SCALE_KEYWORDS = ("ignored_variables", "ignored_interactions")


class Objection(NamedTuple):
    """Why a child may refuse a model. It is not certain if that depends on chains yet to be found."""

    name: str
    reason: str
    is_certain: bool = True

    def error(self) -> ValueError:
        return ValueError(f"cannot use {self.name!r} with this model: {self.reason}")


def range_objections(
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
            model, tolerance = spin_form(model), parameters.get("h_tolerance", 0)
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
    for name, values in _programmed(spin_form(model), stack[-1], with_sums=is_exact):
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

    model = spin_form(bqm)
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
    margin = ROUNDING * (high - low)
    return next((value for value in values if not low - margin <= value <= high + margin), None)


def spin_form(bqm: dimod.BinaryQuadraticModel) -> dimod.BinaryQuadraticModel:
    return dimod.BinaryQuadraticModel(bqm, dtype=np.float64).change_vartype(dimod.SPIN)
