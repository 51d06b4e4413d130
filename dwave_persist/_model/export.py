"""From a dimod model to checked arrays."""

import math
from collections.abc import Collection, Hashable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

import dimod
import numpy as np
from dimod.binary.vartypeview import VartypeView
from dimod.variables import Variables

from dwave_persist._model.arrays import IntegerTerms, ModelArrays
from dwave_persist._model.other_models import require_bqm
from dwave_persist._native.host import lib

__all__ = ["export_model", "label_array"]


def export_model(bqm: dimod.BinaryQuadraticModel) -> ModelArrays:
    require_bqm(bqm)
    # Counting the couplings reads every row, which a model of fewer bytes than the limit can be spared.
    must_count = bqm.dtype == object or bqm.nbytes() > lib.DP_MAX_COUPLINGS
    if bqm.num_variables > lib.DP_MAX_VARIABLES or (
        must_count and bqm.num_interactions > lib.DP_MAX_COUPLINGS
    ):
        raise OverflowError(
            f"the model is too large: the limits are {lib.DP_MAX_VARIABLES} variables "
            f"and {lib.DP_MAX_COUPLINGS} couplings"
        )
    if bqm.dtype == object:
        return _export_objects(bqm)
    if isinstance(bqm.data, VartypeView):
        bqm = bqm.copy()  # a view exports term by term, fifty times slower
    linear, (rows, columns, quadratic), offset = bqm.to_numpy_vectors(sort_labels=False)
    model = ModelArrays(
        label_array(bqm.variables),
        bqm.vartype,
        np.ascontiguousarray(linear, np.float64),
        np.ascontiguousarray(rows, np.int32),
        np.ascontiguousarray(columns, np.int32),
        np.ascontiguousarray(quadratic, np.float64),
        Fraction(float(offset)) if math.isfinite(offset) else _as_fraction(offset),
    )
    _require_finite(model)
    return model


def label_array(labels: Collection[Hashable]) -> np.ndarray:
    """Labels in a flat array, in which a tuple stays one item."""
    if isinstance(labels, Variables) and labels.is_range:
        return np.arange(len(labels))
    return np.fromiter(labels, object, len(labels))


def _require_finite(model: ModelArrays) -> None:
    if not np.isfinite(model.linear).all():
        i = np.argmin(np.isfinite(model.linear))
        _as_fraction(model.linear[i], *model.labels_at(np.array([i])))
    if not np.isfinite(model.quadratic).all():
        i = np.argmin(np.isfinite(model.quadratic))
        _as_fraction(model.quadratic[i], *model.labels_at(np.array([model.columns[i], model.rows[i]])))


def _as_fraction(value: object, *labels: Hashable) -> Fraction:
    """The exact value of the term on ``labels``, or an error that names the term."""
    try:
        if isinstance(value, Rational):
            exact = Fraction(int(value.numerator), int(value.denominator))
        elif isinstance(value, float | np.floating | Decimal):
            exact = Fraction(*value.as_integer_ratio())
        elif isinstance(value, Real | np.bool_):
            exact = Fraction(float(value))
        else:
            raise TypeError(f"{_term_name(labels)} is a {type(value).__name__}, not a real number")
        float(exact)
    except (ValueError, OverflowError):
        shown = "too large for a float" if isinstance(value, Rational) else str(value)
        raise ValueError(f"{_term_name(labels)} is {shown}; every coefficient must be finite") from None
    return exact


def _term_name(labels: tuple[Hashable, ...]) -> str:
    if not labels:
        return "the offset"
    return f"the {'linear' if len(labels) == 1 else 'quadratic'} bias of {' and '.join(map(repr, labels))}"


def _export_objects(bqm: dimod.BinaryQuadraticModel) -> ModelArrays:
    variables = Variables(bqm.variables)
    position = {v: i for i, v in enumerate(variables)}
    given = [bqm.get_linear(v) for v in variables]
    terms = [_as_fraction(bias, v) for v, bias in zip(variables, given, strict=True)]
    ends = []
    for u, v, bias in bqm.iter_quadratic():
        given.append(bias)
        terms.append(_as_fraction(bias, u, v))
        ends.append((position[u], position[v]))
    rows, columns = np.array(ends, np.int32).reshape(-1, 2).T.copy()
    floats = [float(term) for term in terms]
    is_of_floats = floats == terms and any(bias and isinstance(bias, float | np.floating) for bias in given)
    exact = None if is_of_floats else IntegerTerms.of(terms)
    offset = _as_fraction(bqm.offset)
    linear, quadratic = np.split(np.array(floats, np.float64), [len(variables)])
    return ModelArrays(label_array(variables), bqm.vartype, linear, rows, columns, quadratic, offset, exact)
