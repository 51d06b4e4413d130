"""The pickled state of a reduction: a stored reduction's bytes, and beside them the labels as they are."""

import io
from dataclasses import replace
from fractions import Fraction
from typing import Any

import dimod
import numpy as np

from dwave_persist._model import IntegerTerms, ModelArrays, export_model, label_array
from dwave_persist._reduction import storage
from dwave_persist._reduction.reduced_model import ReducedModel, WayBack

__all__ = ["from_state", "to_state"]


def to_state(found: ReducedModel, bqm: dimod.BinaryQuadraticModel) -> dict[str, Any]:
    state: dict[str, Any] = {}
    if storage.still_fits(found, bqm):
        found = replace(found, remainder=export_model(bqm))
    else:
        state["changed_bqm"] = bqm
    state["stored"] = storage.encode(found, labels=None)
    state["labels"] = None if found.original.has_range_labels else found.original.labels.tolist()
    return state


def from_state(state: dict[str, Any]) -> tuple[ReducedModel, dimod.BinaryQuadraticModel | None]:
    """The reduction, and its ``bqm`` if that is not to be built from it."""
    if "_outcome" in state:
        return _from_first_release(state["_original"], state["_outcome"])
    found = storage.load(io.BytesIO(state["stored"]))
    if state["labels"] is not None:
        labels = label_array(state["labels"])
        remainder = replace(found.remainder, labels=labels[found.way_back.remaining])
        found = replace(found, original=replace(found.original, labels=labels), remainder=remainder)
    return found, state.get("changed_bqm")


def _from_first_release(model: Any, outcome: Any) -> tuple[ReducedModel, dimod.BinaryQuadraticModel | None]:
    """Release 0.1 pickled its private classes, which now load as bare attributes."""
    exact, offset = None, Fraction(model.offset)
    if model.exact is not None:
        low, high = model.exact.words[::2], model.exact.words[1::2].astype(np.int64)
        integers = (high.astype(object) << 64) + low.astype(object)
        exact, offset = IntegerTerms(integers, model.exact.unit, model.exact.dropped), model.exact.offset
    labels, arrays = label_array(model.variables), (model.linear, model.rows, model.columns, model.quadratic)
    original = ModelArrays(labels, model.vartype, *arrays, offset, exact)
    bqm, kept = outcome.bqm, original.labels_at(outcome.remaining)
    is_changed = bqm.vartype is not model.vartype or set(bqm.variables) != set(kept)
    if is_changed:
        remainder = original.part(outcome.remaining, np.empty(0, np.intp))  # only its size is used
    else:  # dimod sorts the variables of a model that it pickles
        remainder = export_model(bqm)
        order = np.array([remainder.variables.index(v) for v in kept], np.intp)
        remainder = replace(remainder.part(order, np.arange(len(remainder.rows))), offset=remainder.offset)
    found = ReducedModel(
        original,
        remainder,
        WayBack(len(original), original.is_spin, outcome.remaining, outcome.expansion, outcome.projection),
        outcome.aliases,
        storage.exact_bound(outcome.lower_bound),
        storage.exact_bound(outcome.error_bound),
        outcome.removed,
        outcome.seconds,
    )
    return found, bqm if is_changed else None
