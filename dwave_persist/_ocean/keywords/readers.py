"""Check a child keyword against the caller's model, once for each call, and put it in one plain form.

A reader raises ``ValueError`` or ``TypeError`` with the reason alone; the translator adds the keyword's name.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import dimod
import numpy as np
from dimod.variables import Variables

from dwave_persist._model import as_labelled_array

UNUSED_QUBIT = 3
"""Marks a qubit without a value in the list form of a QPU's ``initial_state``."""


@dataclass(frozen=True)
class Source:
    """The caller's model, as far as keywords refer to it."""

    variables: Variables
    vartype: dimod.Vartype
    fixed: Mapping[Hashable, int] = field(default_factory=dict)
    #: What the positions in a list ``initial_state`` stand for: labels, or the variables in some order.
    list_order: Literal["qubits", "model", "sorted"] = "qubits"

    def free(self) -> Variables:
        """Return the variables that ``fixed_variables`` leaves."""
        return Variables(v for v in self.variables if v not in self.fixed) if self.fixed else self.variables


class Columns(NamedTuple):
    """An array whose last axis runs over variables."""

    array: np.ndarray
    labels: Variables

    def take(self, variables: Sequence[Hashable]) -> np.ndarray:
        """Return the columns of ``variables``, in that order."""
        return self.array[..., [self.labels.index(v) for v in variables]]


class QpuState(NamedTuple):
    """An ``initial_state``: the model's own part, all that was given, and the length of the list form."""

    own: Columns
    given: dict[Hashable, int]
    length: int | None


def fixed_values(value: Any, source: Source) -> dict[Hashable, int]:
    """Read a mapping or pairs, from variable to value."""
    fixed = dict(value)
    for v, state in fixed.items():
        if v not in source.variables:
            raise ValueError(f"the model has no variable {v!r}")
        if state not in source.vartype.value:
            raise ValueError(f"variable {v!r} is {source.vartype.name} and cannot be {state!r}")
    return {v: int(state) for v, state in fixed.items()}


def states(value: Any, source: Source) -> Columns:
    """Read samples-like in either vartype, as booleans that are true for +1."""
    array, labels = as_labelled_array(value)
    if not (np.isin(array, (0, 1)).all() or np.isin(array, (-1, 1)).all()):
        raise ValueError("values must be all 0/1 or all -1/+1")
    free = source.free()
    for v in free:
        if v not in labels:
            raise ValueError(f"variable {v!r} has no value")
    if len(labels) > len(free):
        for v in labels:
            if v not in source.variables:
                raise ValueError(f"the model has no variable {v!r}")
    return Columns(array > 0, labels)


def one_state(value: Any, source: Source) -> Columns:
    """Read a single state."""
    columns = states(value, source)
    if len(columns.array) != 1:
        raise ValueError(f"expected one state, got {len(columns.array)}")
    return columns


def states_or_maker(value: Any, source: Source) -> Any:
    """Read states, or keep a function that makes them."""
    return value if callable(value) else states(value, source)


def qpu_state(value: Any, source: Source) -> QpuState:
    """Read a mapping, (variable, value) pairs, or a list. Only a list over variables must have no others."""
    is_list = not isinstance(value, Mapping) and all(np.isscalar(entry) for entry in value)
    if is_list and source.list_order != "qubits":
        labels = _labels_of_columns(np.asarray(value), source)
        given = dict(zip(sorted(labels) if source.list_order == "sorted" else labels, value, strict=True))
    else:
        given = dict(enumerate(value) if is_list else value)
    given = {v: state for v, state in given.items() if state != UNUSED_QUBIT}
    own = one_state({v: given[v] for v in source.variables if v in given}, source)
    return QpuState(own, given, len(value) if is_list else None)


def in_model_order(value: Any, source: Source) -> Columns:
    """Read a matrix with a column for each variable, in the model's order."""
    array = np.asarray(value)
    if array.ndim != 2:
        raise ValueError(f"expected a matrix, got shape {array.shape}")
    return Columns(array, _labels_of_columns(array, source))


def in_sorted_order(value: Any, source: Source) -> Any:
    """Read a scalar, or a vector over the sorted labels, which is how the annealers order theirs."""
    if np.ndim(value) == 0:
        return value
    array = np.asarray(value)
    try:
        return Columns(array, Variables(sorted(_labels_of_columns(array, source))))
    except TypeError:
        raise ValueError("a vector follows the sorted labels, and these cannot be sorted") from None


def single_qubit_chains(value: Any, source: Source) -> Any:
    """Accept only chains of one qubit."""
    if value != 1:
        raise ValueError("it groups variables by position, and removing variables breaks the groups")
    return value


def gain_ending_at_one(value: Any, source: Source) -> Any:
    """Accept only a schedule that ends on the model as it was given."""
    if len(value) and value[-1][1] != 1:
        raise ValueError(
            "a final gain other than 1 changes the model, and weight has moved between its couplings and its "
            "linear biases; scale the linear biases of the model instead"
        )
    return value


def path_integral_state(value: Any, source: Source) -> Any:
    """Refuse the world lines of a path-integral sampler."""
    raise ValueError("it describes world lines of the whole model, which the child never sees")


def _labels_of_columns(array: np.ndarray, source: Source) -> Variables:
    for labels in (source.variables, source.free()):
        if array.shape[-1] == len(labels):
            return labels
    raise ValueError(f"it has {array.shape[-1]} columns for {len(source.variables)} variables")
