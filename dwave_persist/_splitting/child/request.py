"""A piece in the form that the child accepts, and the way back from the child's answer."""

import copy
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import dimod
import numpy as np

from dwave_persist import _ocean as stack

__all__ = ["Request"]

_ROWS_READ = 64  # of each answer, lowest energy first
_REFERENCE_SPIN = ("dwave_persist", "reference spin")
_MAX_HALVINGS = 8


@dataclass(frozen=True)
class Request:
    """A model for the child, with its keywords.

    Attributes:
        model: Its first ``size`` variables are those of the piece, in order, whatever their labels.
        has_reference: The next one is a spin relative to which the others are to be read.
    """

    model: dimod.BinaryQuadraticModel
    parameters: dict[str, Any]
    size: int
    has_reference: bool = False

    def best_rows(self, answer: dimod.SampleSet) -> np.ndarray:
        """The best states of the piece in an answer for ``model``, as booleans."""
        if not len(answer):
            return np.empty((0, self.size), bool)
        variables = list(self.model.variables)[: self.size + self.has_reference]
        for v in variables:
            if v not in answer.variables:
                raise ValueError(f"the child's samples lack the variable {v!r}")
        energies = answer.record.energy
        rows = np.argpartition(energies, min(_ROWS_READ, len(energies)) - 1)[:_ROWS_READ]
        rows = rows[np.lexsort((rows, energies[rows]))]
        states = answer.record.sample[np.ix_(rows, [answer.variables.index(v) for v in variables])] > 0
        return states[:, :-1] == states[:, -1:] if self.has_reference else states

    def in_spins(self) -> Self:
        """The same for the Ising form."""
        if self.model.vartype is dimod.SPIN:
            return self
        parameters = dict(self.parameters)
        if isinstance(state := parameters.get("initial_state"), Mapping):
            parameters["initial_state"] = {v: 1 if value > 0 else -1 for v, value in state.items()}
        return self._for(self.model.change_vartype(dimod.SPIN, inplace=False), parameters)

    def without_fields(self) -> Self:
        """Each field ``h s`` becomes a coupling ``h s r``, so ``s r`` has the energies that ``s`` had."""
        request = self.in_spins()
        fields = [(v, h) for v, h in request.model.linear.items() if h]
        if not fields:
            return request
        model = request.model.copy()
        model.add_linear_from((v, -h) for v, h in fields)
        model.add_quadratic_from((v, _REFERENCE_SPIN, h) for v, h in fields)
        return replace(request._with_added(model, [_REFERENCE_SPIN]), has_reference=True)

    def with_idle(self, variables: Iterable[Hashable]) -> Self:
        """Adds those of the variables that the model lacks, without a bias."""
        if not (idle := [v for v in variables if v not in self.model.variables]):
            return self
        model = self.model.copy()
        model.add_linear_from((v, 0.0) for v in idle)
        request = self._with_added(model, idle)
        request.parameters["chain_strength"] = stack.chain_strength_without(
            idle, request.parameters.get("chain_strength")
        )
        return request

    def renamed(self, nodes: list[Hashable]) -> Self:
        """Names the variables after the first ``nodes``."""
        names = dict(zip(self.model.variables, nodes, strict=False))
        model = dimod.BinaryQuadraticModel.from_numpy_vectors(
            *self.model.to_numpy_vectors(sort_labels=False),
            self.model.vartype,
            variable_order=[*names.values()],
        )
        parameters = dict(self.parameters)
        if isinstance(strengths := parameters.get("chain_strength"), Mapping):
            parameters["chain_strength"] = {name: strengths[v] for v, name in names.items()}
        if isinstance(state := parameters.get("initial_state"), Mapping):  # wanted for unused chains too
            parameters["initial_state"] = dict.fromkeys(nodes, 1) | {n: state[v] for v, n in names.items()}
        if (states := parameters.get("initial_states")) is not None:
            parameters["initial_states"] = states[0], [names[v] for v in states[1]]
        return self._for(model, parameters)

    def within_ranges(self, child: dimod.Sampler) -> Self:
        """Scales the model down until ``child`` has no objection; or else refuses the keyword by name."""
        if not stack.conditions_in_force(child, self.parameters):
            return self
        request, (fields, (_, _, couplings), _) = self, self.model.spin.to_numpy_vectors()
        factor = 1 / np.abs(np.concatenate([fields, couplings])).max(initial=1)
        for halvings in range(_MAX_HALVINGS):
            if stack.unmet_condition(request.model, child, request.parameters) is None:
                return request
            request = self._scaled(float(factor) / 2**halvings)
        stack.check_conditions(self.model, child, self.parameters)
        return self

    def _scaled(self, factor: float) -> Self:
        model, parameters = self.model.copy(), dict(self.parameters)
        model.scale(factor)
        if isinstance(strength := parameters.get("chain_strength"), Mapping):
            parameters["chain_strength"] = {v: factor * value for v, value in strength.items()}
        elif strength is not None and not callable(strength):
            parameters["chain_strength"] = factor * strength
        return self._for(model, parameters)

    def _with_added(self, model: dimod.BinaryQuadraticModel, added: list[Hashable]) -> Self:
        parameters = dict(self.parameters)
        if isinstance(strengths := parameters.get("chain_strength"), Mapping):
            parameters["chain_strength"] = {**dict.fromkeys(added, max(strengths.values())), **strengths}
        if isinstance(state := parameters.get("initial_state"), Mapping):
            parameters["initial_state"] = {**dict.fromkeys(added, 1), **state}
        return self._for(model, parameters)

    def _for(self, model: dimod.BinaryQuadraticModel, parameters: dict[str, Any]) -> Self:
        if "chain_break_method" in parameters:
            parameters["chain_break_method"] = _aimed_at(model, parameters["chain_break_method"])
        return replace(self, model=model, parameters=parameters)


def _aimed_at(model: dimod.BinaryQuadraticModel, method: Any) -> Any:
    """A chain-break method like ``MinimizeEnergy`` holds the model whose chains it mends."""
    if isinstance(method, list | tuple):
        return [_aimed_at(model, each) for each in method]
    if hasattr(method, "bqm"):
        method = copy.copy(method)
        method.bqm = model
    return method
