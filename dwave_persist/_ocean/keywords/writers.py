"""Write a child keyword, as its reader left it, for the smaller model that the child is about to get."""

import copy
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import dimod
import numpy as np
from dimod.variables import Variables

from dwave_persist._ocean.beneath import adds_couplings
from dwave_persist._ocean.keywords.chain_breaks import MendingAnyChains, holds_model
from dwave_persist._ocean.keywords.readers import UNUSED_QUBIT, Columns, QpuState, Source
from dwave_persist._ocean.keywords.readers import states as read_states
from dwave_persist._ocean.whole_chains import CHAIN_OPTIONS
from dwave_persist._reduction import Reduction


@dataclass(frozen=True)
class Target:
    """The model for the child: what ``reduction`` left, with any idle variables; or else a piece."""

    bqm: dimod.BinaryQuadraticModel
    source: Source
    fixed_embedding: bool
    drops_variables: bool
    reduction: Reduction | None = None
    unreduced: Callable[[], dimod.BinaryQuadraticModel] | None = None
    is_for_tabu: bool = False

    def project(self, states: Columns) -> np.ndarray:
        """Return the states in the vartype and the variable order of ``bqm``."""
        if self.reduction is not None:
            labels = self.source.free()
            whole = _in_vartype(states.take(labels), self.bqm.vartype)
            projected = self.reduction.project((whole, labels))
            idle = [v for v in self.bqm.variables if v not in projected.variables]
            values = np.pad(projected.record.sample > 0, [(0, 0), (0, len(idle))])
            states = Columns(values, Variables([*projected.variables, *idle]))
        return _in_vartype(states.take(self.bqm.variables), self.bqm.vartype)

    def stand_ins(self) -> dict[Hashable, Hashable]:
        """Map each variable that remains, or was merged, to the variable of ``bqm`` that stands for it."""
        merged = {} if self.reduction is None else self.reduction.merged
        return {v: v for v in self.bqm.variables} | {v: into for v, (into, _) in merged.items()}


def states(value: Columns, target: Target) -> Any:
    """Project every row; their number is the child's default ``num_reads``."""
    return target.project(value), list(target.bqm.variables)


def one_state(value: Columns, target: Target) -> dict[Hashable, int]:
    """Project a single state."""
    return dict(zip(target.bqm.variables, target.project(value)[0].tolist(), strict=True))


def states_or_maker(value: Any, target: Target) -> Any:
    """Project into a sample set; for a function, project whatever it returns."""
    if callable(value):
        return lambda: states_or_maker(read_states(value(), target.source), target)
    return dimod.SampleSet.from_samples_bqm(states(value, target), target.bqm)


def qpu_state(value: QpuState, target: Target) -> Any:
    """Project, and keep the other values if a fixed embedding will look up all its variables."""
    state: dict[Any, int] = one_state(value.own, target)
    if value.length is not None and target.source.list_order != "qubits":
        return [state[v] for v in (sorted(state) if target.source.list_order == "sorted" else state)]
    if target.fixed_embedding:
        low = min(target.bqm.vartype.value)
        given = {**value.given, **target.source.fixed}
        state = {v: 1 if given[v] > 0 else low for v in given} | state
    if value.length is None or target.fixed_embedding or target.reduction is None:
        return state  # a piece may yet be renamed, which only a mapping survives
    return [state.get(qubit, UNUSED_QUBIT) for qubit in range(value.length)]


def chain_strength(value: Any, target: Target) -> Any:
    """Narrow a mapping. Ocean takes any scalar but ``int`` and ``float`` for a mapping, so convert those."""
    if isinstance(value, Mapping):
        return per_variable(value, target)
    if callable(value) or isinstance(value, int):
        return value
    return per_variable(dict(enumerate(value)), target) if np.ndim(value) else float(value)


def per_variable(value: Mapping[Hashable, Any], target: Target) -> dict[Hashable, Any]:
    """Keep the entry of each variable that remains."""
    try:
        return {v: value[v] for v in target.bqm.variables}
    except KeyError as error:
        raise ValueError(f"variable {error.args[0]!r} has no entry") from None


def drawing(value: Mapping[Hashable, Any], target: Target) -> dict[Hashable, Any]:
    """Keep the positions, which are only known to be free of crossings for couplings of the original."""
    if target.unreduced is not None and adds_couplings(target.bqm, target.unreduced()):
        raise ValueError("reduction added couplings that the drawing lacks; pass keep_structure=True")
    return per_variable(value, target)


def chain_break_method(value: Any, target: Target) -> Any:
    """Point ``MinimizeEnergy``, which holds a model and its chains, at those that are embedded."""
    if isinstance(value, list | tuple):
        return [chain_break_method(method, target) for method in value]
    if not holds_model(value):
        return value
    keeps_its_chains = target.fixed_embedding and target.reduction is not None  # a piece may be renamed
    if hasattr(value, "chain_to_var") and not (keeps_its_chains or target.drops_variables):
        return MendingAnyChains(value, target.bqm)
    value = copy.copy(value)
    value.bqm = target.bqm
    return value


def embedding_parameters(value: Mapping[str, Any], target: Target) -> dict[str, Any]:
    """Drop the chains of removed variables, from a copy: the child writes to this dict."""
    options = dict(value)
    for name in CHAIN_OPTIONS:
        if options.get(name):
            chains = dict(options[name])
            options[name] = {v: chains[v] for v in target.bqm.variables if v in chains}
    return options


def remaining(value: Any, target: Target) -> list[Hashable]:
    """Keep the variables that remain, in order."""
    return [v for v in value if v in target.bqm.variables]


def components(value: Any, target: Target) -> list[set[Hashable]]:
    """Narrow each component, and drop those that vanish. A single set is one component."""
    groups = (set(remaining(group, target)) for group in ([value] if isinstance(value, set) else value))
    return [group for group in groups if group]


def merged_variables(value: Any, target: Target) -> list[Hashable]:
    """Follow variables through merges."""
    stand_in = target.stand_ins()
    return list(dict.fromkeys(stand_in[v] for v in value if v in stand_in))


def merged_interactions(value: Any, target: Target) -> list[tuple[Hashable, Hashable]]:
    """Follow pairs through merges, and keep those that are still couplings."""
    stand_in = target.stand_ins()
    pairs = ((stand_in[u], stand_in[v]) for u, v in value if u in stand_in and v in stand_in)
    return list(dict.fromkeys((u, v) for u, v in pairs if u != v and v in target.bqm.adj[u]))


def in_model_order(value: Columns, target: Target) -> np.ndarray:
    """Keep the columns of the variables that remain."""
    return value.take(target.bqm.variables)


def in_sorted_order(value: Any, target: Target) -> Any:
    """Keep a scalar, or the entries of the variables that remain."""
    return value.take(sorted(target.bqm.variables)) if isinstance(value, Columns) else value


def tenure(value: Any, target: Target) -> Any:
    """Clamp to the longest tabu list that the smaller model allows."""
    return min(int(value), max(target.bqm.num_variables - 1, 0)) if isinstance(value, Integral) else value


def energy_threshold(value: float, target: Target) -> float:
    """Keep it, as energies are kept; but ``TabuSampler`` leaves out the offset of the BINARY form."""
    if target.unreduced is None:
        raise ValueError("it is an energy of the whole model, and the child sees only pieces")
    if not target.is_for_tabu:
        return value
    return value + _binary_offset(target.unreduced()) - _binary_offset(target.bqm)


def _binary_offset(bqm: dimod.BinaryQuadraticModel) -> float:
    lowest = _in_vartype(np.zeros((1, bqm.num_variables), dtype=bool), bqm.vartype)
    return float(bqm.energy((lowest, list(bqm.variables))))


def _in_vartype(is_one: np.ndarray, vartype: dimod.Vartype) -> np.ndarray:
    return np.where(is_one, np.int8(1), np.int8(min(vartype.value)))
