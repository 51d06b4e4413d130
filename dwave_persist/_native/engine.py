"""Roof duality, reduction and replay in the C core."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import dimod
import numpy as np

from dwave_persist._model import ModelArrays, build_bqm
from dwave_persist._native.host import check, ffi, lib, make_host, pointer, struct, this_thread
from dwave_persist._reduction import RULES

__all__ = ["STEP_FIELDS", "Outcome", "reduce", "replay", "roof_duality"]

STEP_FIELDS = 5


@dataclass(frozen=True)
class Outcome:
    """All that a reduction found. The arrays are those of ``dp_reduction`` in the C header."""

    bqm: dimod.BinaryQuadraticModel
    remaining: np.ndarray
    aliases: np.ndarray
    expansion: np.ndarray
    projection: np.ndarray
    lower_bound: float
    error_bound: float
    removed: dict[str, int]  #: by each rule that was chosen
    seconds: dict[str, float]


def roof_duality(model: ModelArrays, strict: bool) -> tuple[float, np.ndarray]:
    """The lower bound, and each variable's persistent spin or 0."""
    spins = np.empty(len(model.linear), np.int8)
    bound = ffi.new("dp_bound *")
    check(lib.dp_roof_duality(make_host(), _c_model(model), strict, pointer(spins), bound))
    return _lower_bound(model, bound), spins


def reduce(
    model: ModelArrays,
    rules: tuple[str, ...],
    *,
    strict: bool,
    keep_structure: bool,
    effort: float,
    time_limit: float,
    on_progress: Callable[[int], None] | None,
) -> Outcome:
    mask = sum(1 << RULES.index(name) for name in rules)
    options = ffi.new("dp_options *", (mask, strict, keep_structure, effort, time_limit))
    result = ffi.new("dp_reduction *")
    outer_progress, this_thread.on_progress = this_thread.on_progress, on_progress
    try:
        check(lib.dp_reduce(make_host(), _c_model(model), options, result))
        return _read_outcome(model, rules, result)
    finally:
        this_thread.on_progress = outer_progress
        lib.dp_release_reduction(result)


def replay(
    model: ModelArrays,
    steps: np.ndarray,
    samples: np.ndarray,
    columns: np.ndarray,
    wanted: np.ndarray,
    energies: np.ndarray | None = None,
) -> np.ndarray:
    """Takes the steps on each row of ``samples``, whose columns hold the variables at ``columns``.

    Returns the values of the variables at ``wanted``, and adds each state's energy to ``energies``.
    """
    output = np.empty((len(samples), len(wanted)), np.int8)
    check(
        lib.dp_replay(
            make_host(),
            _c_model(model),
            pointer(steps, "dp_step[]"),
            len(steps),
            len(samples),
            struct("dp_samples *", pointer(samples), pointer(columns), samples.shape[1]),
            struct("dp_samples *", pointer(output), pointer(wanted), len(wanted)),
            ffi.NULL if energies is None else pointer(energies),
        )
    )
    return output


def _c_model(model: ModelArrays) -> Any:
    arrays = map(pointer, (model.rows, model.columns, model.linear, model.quadratic))
    exact = ffi.NULL if model.exact is None else pointer(model.exact.words, "dp_wide[]")
    binary = model.vartype is dimod.BINARY
    return struct("dp_model *", len(model.linear), len(model.quadratic), *arrays, exact, binary)


def _view(start: Any, count: int, dtype: type) -> np.ndarray:
    if not count:
        return np.empty(0, dtype)
    return np.frombuffer(ffi.buffer(start, count * np.dtype(dtype).itemsize), dtype)


def _read_outcome(model: ModelArrays, rules: tuple[str, ...], result: Any) -> Outcome:
    def steps(start: Any, count: int) -> np.ndarray:
        return _view(start, count * STEP_FIELDS, np.int32).reshape(count, STEP_FIELDS).copy()

    remaining = _view(result.remaining, result.reduced.num_variables, np.int32).copy()
    return Outcome(
        bqm=_read_bqm(model, result, remaining),
        remaining=remaining,
        aliases=_view(result.aliases, len(model.linear), np.int32).copy(),
        expansion=steps(result.expansion, result.num_expansion_steps),
        projection=steps(result.projection, result.num_projection_steps),
        lower_bound=_lower_bound(model, result.bound),
        error_bound=_error_bound(model, result),
        removed={name: result.removed[RULES.index(name)] for name in rules},
        seconds={name: result.seconds[RULES.index(name)] for name in rules},
    )


def _read_bqm(model: ModelArrays, result: Any, remaining: np.ndarray) -> dimod.BinaryQuadraticModel:
    reduced = result.reduced
    linear = _view(reduced.linear, reduced.num_variables, np.float64)
    quadratic = _view(reduced.quadratic, reduced.num_couplings, np.float64)
    rows = _view(reduced.rows, reduced.num_couplings, np.int32)
    columns = _view(reduced.columns, reduced.num_couplings, np.int32)
    try:
        if model.exact is not None:
            unit = model.exact.unit
            linear = np.array([float(Fraction(x) * unit) for x in linear])
            quadratic = np.array([float(Fraction(x) * unit) for x in quadratic])
        offset = float(_energy(model, result.offset, result.bound.exponent))
    except OverflowError:
        offset = math.inf
    if not (math.isfinite(offset) and np.isfinite(linear).all() and np.isfinite(quadratic).all()):
        raise OverflowError(
            "a coefficient of the reduced model is too large for a float; scale the model down"
        )
    if not quadratic.all():  # only by underflow
        rows, columns, quadratic = (array[quadratic != 0] for array in (rows, columns, quadratic))
    return build_bqm(model.labels(remaining), linear, rows, columns, quadratic, model.vartype, offset)


def _energy(model: ModelArrays, wide: Any, exponent: int) -> Fraction:
    integer = (wide.high << 64) + wide.low
    value = Fraction(integer << exponent) if exponent >= 0 else Fraction(integer, 1 << -exponent)
    if model.exact is not None:
        return value * model.exact.unit + model.exact.offset
    return value + Fraction(model.offset) if model.offset else value


def _dropped(model: ModelArrays, bound: Any) -> Fraction:
    return Fraction(bound.dropped) if model.exact is None else model.exact.dropped


def _error_bound(model: ModelArrays, result: Any) -> float:
    dropped = _dropped(model, result.bound)
    if not dropped:
        return 0.0
    # The best reduced state and the true optimum are each off by at most what was dropped on the way
    # in, and by two ulps of each coefficient on the way out.
    reduced = result.reduced
    terms = (reduced.linear, reduced.num_variables), (reduced.quadratic, reduced.num_couplings)
    ulps = sum(np.spacing(np.abs(_view(start, count, np.float64))).sum() for start, count in terms)
    return -_round_down(-2 * (dropped + Fraction(ulps) * (model.exact.unit if model.exact else 1) * 2))


def _lower_bound(model: ModelArrays, bound: Any) -> float:
    return _round_down(_energy(model, bound.value, bound.exponent) - _dropped(model, bound))


def _round_down(value: Fraction) -> float:
    try:
        nearest = float(value)
    except OverflowError:
        return -math.inf if value < 0 else sys.float_info.max
    return nearest if nearest <= value else math.nextafter(nearest, -math.inf)
