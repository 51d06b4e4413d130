"""Between a binary quadratic model and the checked arrays that the C core reads."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

import dimod
import numpy as np
from dimod.binary.vartypeview import VartypeView
from dimod.variables import Variables

from dwave_persist._native.host import lib

__all__ = ["ExactTerms", "ModelArrays", "build_bqm", "export_model", "require_bqm"]


@dataclass(frozen=True)
class ExactTerms:
    """Coefficients that no float holds, as integer multiples of ``unit``."""

    words: np.ndarray  #: uint64, low and high word of each coefficient, linear then quadratic
    unit: Fraction
    dropped: Fraction  #: the sum of what did not fit
    offset: Fraction


@dataclass(frozen=True)
class ModelArrays:
    """A snapshot of a model. Indices are positions in ``variables``, and all values are finite."""

    variables: Variables
    vartype: dimod.Vartype
    linear: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    quadratic: np.ndarray
    offset: float
    exact: ExactTerms | None = None

    def labels(self, positions: np.ndarray) -> list[Hashable]:
        if self.variables.is_range:
            return positions.tolist()
        labels = list(self.variables)
        return [labels[i] for i in positions.tolist()]


def require_bqm(bqm: object) -> None:
    if not isinstance(bqm, dimod.BinaryQuadraticModel):
        raise TypeError(f"expected a dimod.BinaryQuadraticModel, not {type(bqm).__name__}")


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
    variables = bqm.variables.copy()
    linear, (rows, columns, quadratic), offset = bqm.to_numpy_vectors(sort_labels=False)
    model = ModelArrays(
        variables,
        bqm.vartype,
        np.ascontiguousarray(linear, np.float64),
        np.ascontiguousarray(rows, np.int32),
        np.ascontiguousarray(columns, np.int32),
        np.ascontiguousarray(quadratic, np.float64),
        float(offset),
    )
    _require_finite(model)
    return model


def build_bqm(
    labels: Sequence[Hashable],
    linear: np.ndarray,
    row: np.ndarray,
    col: np.ndarray,
    couplings: np.ndarray,
    vartype: str,
    offset: float = 0.0,
) -> dimod.BinaryQuadraticModel:
    """A float64 model whose variables are in the order of ``labels``."""
    quadratic = (row, col, np.asarray(couplings, np.float64))
    bqm = dimod.BinaryQuadraticModel.from_numpy_vectors(
        np.asarray(linear, np.float64), quadratic, offset, vartype
    )
    # variable_order= renames 0..n-1 through temporary labels, which takes seconds for a million integers.
    bqm.variables._clear()
    bqm.variables._extend(labels)
    return bqm


def _require_finite(model: ModelArrays) -> None:
    if not np.isfinite(model.linear).all():
        i = int(np.argmin(np.isfinite(model.linear)))
        _as_fraction(model.linear[i], model.variables[i])
    if not np.isfinite(model.quadratic).all():
        i = int(np.argmin(np.isfinite(model.quadratic)))
        ends = model.variables[int(model.columns[i])], model.variables[int(model.rows[i])]
        _as_fraction(model.quadratic[i], *ends)
    if not math.isfinite(model.offset):
        _as_fraction(model.offset)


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
    terms = [_as_fraction(bqm.get_linear(v), v) for v in variables]
    ends = []
    for u, v, bias in bqm.iter_quadratic():
        terms.append(_as_fraction(bias, u, v))
        ends.append((position[u], position[v]))
    offset = _as_fraction(bqm.offset)
    floats = [float(term) for term in terms]
    exact = None if floats == terms and float(offset) == offset else _as_integers(terms, offset)
    rows, columns = np.array(ends, np.int32).reshape(-1, 2).T.copy()
    linear, quadratic = np.split(np.array(floats, np.float64), [len(variables)])
    return ModelArrays(variables, bqm.vartype, linear, rows, columns, quadratic, float(offset), exact)


def _as_integers(terms: list[Fraction], offset: Fraction) -> ExactTerms:
    # The ceiling of each magnitude's logarithm bounds the sum without a huge common denominator.
    top = max((t.numerator.bit_length() - t.denominator.bit_length() + 1 for t in terms if t), default=0)
    finest = Fraction(2) ** (top + len(terms).bit_length() - lib.DP_EXACT_BITS)
    denominator = 1
    for term in terms:
        denominator = math.lcm(denominator, term.denominator)
        if denominator * finest > 1:
            break
    unit = max(Fraction(1, denominator), finest)
    integers = [int(term / unit) for term in terms]
    inexact = sum(integer * unit != term for integer, term in zip(integers, terms, strict=True))
    packed = b"".join(integer.to_bytes(16, "little", signed=True) for integer in integers)
    return ExactTerms(np.frombuffer(packed, "<u8").astype(np.uint64), unit, inexact * unit, offset)
