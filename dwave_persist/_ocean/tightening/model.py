"""From a model to the binary form of its hot values, and back to coefficients that are exact."""

from dataclasses import replace
from fractions import Fraction

import dimod
import numpy as np

from dwave_persist._model import IntegerTerms, ModelArrays, build_bqm, export_model, nearest_float
from dwave_persist._ocean.tightening.penalties import Form, lowered_penalties
from dwave_persist._reduction import recognise_groups

__all__ = ["as_floats", "largest_biases", "tighten_model", "tighten_penalties"]

_SPARE_BITS = 6  # a margin is a fraction of a term, and must be whole
_INT64_BITS = 56  # leaves room for the change of form, and for sums


def tighten_penalties(bqm: dimod.BinaryQuadraticModel) -> dimod.BinaryQuadraticModel:
    """Lowers oversized penalties to a little more than they must be.

    A QPU scales the largest bias to its range, so a large penalty pushes the objective under the noise. Two
    kinds of constraint are recognised from the biases: pairs that exclude each other, and groups of which
    exactly one must be set. States that obey them keep their energy, and every other state has a flip that
    lowers it.

    Args:
        bqm: The model. It is not modified.

    Returns:
        A model with the same variables, couplings and vartype, and exactly the same ground states and
        minimum; an equal one if nothing can be tightened. It is float64, unless ``bqm`` holds objects, or no
        float can hold a new coefficient: then it holds objects, with that one as a ``Fraction``.

    Raises:
        ValueError: A coefficient is NaN or infinite.

    Example:
        >>> import dimod
        >>> from dwave_persist import tighten_penalties
        >>> bqm = dimod.BinaryQuadraticModel({"a": 4, "b": 8, "c": 12}, {}, 0, "BINARY")
        >>> bqm.add_linear_equality_constraint([(v, 1) for v in "abc"], 1000, -1)
        >>> tight = tighten_penalties(bqm)
        >>> float(bqm.quadratic.max()), float(tight.quadratic.max())
        (2000.0, 1.0)
        >>> float(dimod.ExactSolver().sample(tight).first.energy)
        4.0
    """
    model = export_model(bqm)
    tight = tighten_model(model)
    if tight is None:
        return bqm.copy()
    if bqm.dtype != object:
        if _fits_floats(tight):
            return as_floats(tight)
        if 2 * max(largest_biases(tight)) > max(largest_biases(model)):
            return bqm.copy()  # less than one bit of precision is not worth a model of objects
    return _as_objects(tight, with_floats=model.exact is None)


def tighten_model(model: ModelArrays) -> ModelArrays | None:
    """Return the tightened model, with exact coefficients; or None if there is nothing to gain."""
    if not len(model.quadratic) or model.integers.dropped:
        return None
    values, unit, _ = model.integers
    if int(np.abs(values).sum()).bit_length() + _SPARE_BITS > _INT64_BITS:
        values = values.astype(object)
    linear, quadratic = np.split(values << _SPARE_BITS, [len(model)])

    # A variable is cold + span * y, where y is 1 if it is hot.
    hot, group = _hot_spins_and_groups(model)
    cold = model.values(-hot).astype(values.dtype)
    span = hot.astype(values.dtype) * (2 if model.is_spin else 1)
    rows, columns = model.rows, model.columns
    spans = span[rows] * span[columns]

    def pull_of_cold(couplings: np.ndarray) -> np.ndarray:
        pull = np.zeros_like(linear)
        np.add.at(pull, rows, couplings * cold[columns])
        np.add.at(pull, columns, couplings * cold[rows])
        return pull

    form = Form(span * (linear + pull_of_cold(quadratic)), rows, columns, spans * quadratic, group)
    changes = lowered_penalties(form)
    if changes is None:
        return None
    to_quadratic = changes.quadratic // spans
    to_linear = changes.linear // span - pull_of_cold(to_quadratic)
    when_cold = int((to_linear * cold).sum()) + int((to_quadratic * cold[rows] * cold[columns]).sum())

    unit /= 1 << _SPARE_BITS
    terms = IntegerTerms(np.concatenate([linear + to_linear, quadratic + to_quadratic]), unit)
    if np.abs(terms.values).max() > np.abs(values).max() << _SPARE_BITS:
        return None  # in the spin form, a penalty's parts of a field can cancel, and now they do not
    offset = model.offset + (changes.offset - when_cold) * unit
    return ModelArrays.from_integers(model.labels, model.vartype, rows, columns, terms, offset)


def largest_biases(model: ModelArrays) -> tuple[float, float]:
    """Return the greatest magnitudes of a linear bias and of a coupling."""
    return float(np.abs(model.linear).max(initial=0)), float(np.abs(model.quadratic).max(initial=0))


def as_floats(model: ModelArrays) -> dimod.BinaryQuadraticModel:
    """Like ``to_bqm``, but a coupling of zero stays, so that the graph is the same."""
    terms = model.linear, model.rows, model.columns, model.quadratic
    return build_bqm(model.labels.tolist(), *terms, model.vartype, float(model.offset))


def _hot_spins_and_groups(model: ModelArrays) -> tuple[np.ndarray, np.ndarray]:
    """Recognise groups as the rule "groups" does, and add the pairs that it leaves to the merging rules.

    It reads the hot value from the sign of a field, in which the penalty of a group of two cancels. So two
    lone variables whose coupling outweighs all their others get the hot values under which it repels. This
    only proposes: every pair and group is proved in integers before it is used.
    """
    values, group = recognise_groups(model, strict=True)
    hot, is_alone = np.where(values > 0, 1, -1), np.bincount(group)[group] == 1
    sizes, strengths = np.abs(model.quadratic), model.coupling_strengths()
    ends = np.stack([model.rows, model.columns])
    is_pair = (is_alone[ends] & (sizes > strengths[ends] - sizes)).all(axis=0)
    first, second = ends[:, is_pair]
    hot[second] = np.where(model.quadratic[is_pair] > 0, hot[first], -hot[first])
    group[second] = group[first]
    return hot, group


def _fits_floats(model: ModelArrays) -> bool:
    """Tell whether the nearest floats are the exact coefficients."""
    exact, rounded = model.integers, replace(model, exact=None).integers
    ratio = rounded.unit / exact.unit
    same = rounded.values.astype(object) * ratio.numerator == exact.values.astype(object) * ratio.denominator
    return bool(same.all()) and nearest_float(model.offset) == model.offset


def _as_objects(model: ModelArrays, with_floats: bool) -> dimod.BinaryQuadraticModel:
    def plain(value: Fraction) -> Fraction | float:
        return float(value) if with_floats and nearest_float(value) == value else value

    values, unit, _ = model.integers
    terms = [plain(value * unit) for value in values.tolist()]
    ends = model.labels_at(model.rows), model.labels_at(model.columns)
    bqm = dimod.BinaryQuadraticModel(model.vartype, dtype=object)
    for v, bias in zip(model.labels.tolist(), terms, strict=False):
        bqm.set_linear(v, bias)
    for u, v, bias in zip(*ends, terms[len(model) :], strict=True):
        bqm.set_quadratic(u, v, bias)
    bqm.offset = plain(model.offset)
    return bqm
