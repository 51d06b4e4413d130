"""Roof duality, reduction and replay in the C core. The structs are described in its header."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dwave_persist._native.host import check, ffi, lib, make_host, pointer, struct, this_thread

__all__ = [
    "EXACT_BITS",
    "STEP_FIELDS",
    "CoreBound",
    "CoreModel",
    "CoreReduction",
    "recognise_groups",
    "reduce",
    "replay",
    "roof_duality",
    "without_terms",
]

EXACT_BITS: int = lib.DP_EXACT_BITS
STEP_FIELDS = 5
_NO_INDICES, _NO_BIASES = np.empty(0, np.int32), np.empty(0)


class CoreModel(NamedTuple):
    """A ``dp_model``."""

    linear: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    quadratic: np.ndarray
    binary: bool
    integers: np.ndarray | None = None  #: ``exact``, as int64 or as Python's integers


class CoreBound(NamedTuple):
    """A ``dp_bound``."""

    value: int
    exponent: int
    dropped: float


class CoreReduction(NamedTuple):
    """A ``dp_reduction``."""

    reduced: CoreModel
    remaining: np.ndarray
    aliases: np.ndarray
    expansion: np.ndarray
    projection: np.ndarray
    bound: CoreBound
    offset: int
    removed: list[int]
    seconds: list[float]
    out_of_budget: int
    ticks: int
    groups: int
    group_successes: list[int]


def without_terms(size: int, binary: bool) -> CoreModel:
    """A model for :func:`replay`, if no energies are wanted."""
    return CoreModel(np.zeros(size), _NO_INDICES, _NO_INDICES, _NO_BIASES, binary)


def roof_duality(model: CoreModel, strict: bool) -> tuple[CoreBound, np.ndarray]:
    """The lower bound, and each variable's persistent spin or 0."""
    spins = np.empty(len(model.linear), np.int8)
    bound = ffi.new("dp_bound *")
    check(lib.dp_roof_duality(make_host(), _c_model(model), strict, pointer(spins), bound))
    return _read_bound(bound), spins


def recognise_groups(model: CoreModel, strict: bool) -> tuple[np.ndarray, np.ndarray]:
    """Each variable's hot spin, and the number of its group."""
    hot, groups = np.empty(len(model.linear), np.int8), np.empty(len(model.linear), np.int32)
    check(lib.dp_recognise_groups(make_host(), _c_model(model), strict, pointer(hot), pointer(groups)))
    return hot, groups


def reduce(
    model: CoreModel,
    fixed: np.ndarray | None,
    on_progress: Callable[[int], None] | None,
    **options: float,
) -> CoreReduction:
    """``options`` are the numeric fields of ``dp_options``."""
    c_options = ffi.new("dp_options *", options)
    if fixed is not None:
        if fixed.shape != model.linear.shape:
            check(lib.DP_INVALID)
        c_options.fixed = kept_alive = pointer(fixed)  # noqa: F841
    result = ffi.new("dp_reduction *")
    outer_progress, this_thread.on_progress = this_thread.on_progress, on_progress
    try:
        check(lib.dp_reduce(make_host(), _c_model(model), c_options, result))
        return _read_reduction(result, len(model.linear))
    finally:
        this_thread.on_progress = outer_progress
        lib.dp_release_reduction(result)


def replay(
    model: CoreModel,
    steps: np.ndarray,
    samples: np.ndarray,
    columns: np.ndarray,
    wanted: np.ndarray,
    energies: np.ndarray | None = None,
) -> np.ndarray:
    """Takes the steps on each row of ``samples``, whose columns hold the variables at ``columns``.

    Returns the values of the variables at ``wanted``, and adds each state's energy to ``energies``.
    """
    if samples.shape[1] != len(columns):
        check(lib.DP_INVALID)
    output = np.empty((len(samples), len(wanted)), np.int8)
    check(
        lib.dp_replay(
            make_host(),
            _c_model(model),
            pointer(steps, "dp_step[]"),
            len(steps),
            len(samples),
            struct("dp_samples *", pointer(samples), pointer(columns), len(columns)),
            struct("dp_samples *", pointer(output), pointer(wanted), len(wanted)),
            ffi.NULL if energies is None else pointer(energies),
        )
    )
    return output


def _c_model(model: CoreModel) -> Any:
    arrays = map(pointer, (model.rows, model.columns, model.linear, model.quadratic))
    exact = ffi.NULL if model.integers is None else pointer(_to_words(model.integers), "dp_wide[]")
    return struct("dp_model *", len(model.linear), len(model.quadratic), *arrays, exact, model.binary)


def _to_words(integers: np.ndarray) -> np.ndarray:
    words = np.empty((len(integers), 2), np.int64)
    if integers.dtype == object:
        words.view(np.uint64)[:, 0], words[:, 1] = integers & (2**64 - 1), integers >> 64
    else:
        words[:, 0], words[:, 1] = integers, integers >> 63
    return words


def _from_words(words: np.ndarray) -> np.ndarray:
    low, high = words[::2], words[1::2]
    if (high == low >> 63).all():
        return low
    return (high.astype(object) << 64) + low.view(np.uint64).astype(object)


def _copy(start: Any, count: int, dtype: type) -> np.ndarray:
    array: np.ndarray = np.empty(count, dtype)
    if count:
        ffi.memmove(array, start, array.nbytes)
    return array


def _read_wide(wide: Any) -> int:
    return (wide.high << 64) + wide.low


def _read_bound(bound: Any) -> CoreBound:
    return CoreBound(_read_wide(bound.value), bound.exponent, bound.dropped)


def _read_model(model: Any) -> CoreModel:
    size, couplings = model.num_variables, model.num_couplings
    return CoreModel(
        _copy(model.linear, size, np.float64),
        _copy(model.rows, couplings, np.int32),
        _copy(model.columns, couplings, np.int32),
        _copy(model.quadratic, couplings, np.float64),
        bool(model.binary),
        _from_words(_copy(model.exact, 2 * (size + couplings), np.int64)) if model.exact else None,
    )


def _read_reduction(result: Any, num_variables: int) -> CoreReduction:
    def steps(start: Any, count: int) -> np.ndarray:
        return _copy(start, count * STEP_FIELDS, np.int32).reshape(count, STEP_FIELDS)

    return CoreReduction(
        reduced=_read_model(result.reduced),
        remaining=_copy(result.remaining, result.reduced.num_variables, np.int32),
        aliases=_copy(result.aliases, num_variables, np.int32),
        expansion=steps(result.expansion, result.num_expansion_steps),
        projection=steps(result.projection, result.num_projection_steps),
        bound=_read_bound(result.bound),
        offset=_read_wide(result.offset),
        removed=list(result.removed),
        seconds=list(result.seconds),
        out_of_budget=result.out_of_budget,
        ticks=result.ticks,
        groups=result.groups.found,
        group_successes=list(result.groups.successes),
    )


def __getattr__(name: str) -> type:
    """Pickles of release 0.1 look up a class here, only to hang attributes on an instance."""
    if name != "Outcome":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return type(name, (), {})
