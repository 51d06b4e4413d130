"""Runs the engine on arrays, and turns its integers back into the model's unit. No option is checked here."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from dwave_persist._model import TOO_LARGE, IntegerTerms, ModelArrays, power_of_two
from dwave_persist._native import engine
from dwave_persist._reduction.options import RULES
from dwave_persist._reduction.reduced_model import ReducedModel, WayBack

__all__ = ["floats_for_core", "reduce_model", "roof_dual"]

_ZERO, _ONE = Fraction(0), Fraction(1)


def roof_dual(model: ModelArrays, *, strict: bool = True) -> tuple[Fraction, np.ndarray]:
    """A lower bound, and each variable's persistent spin or 0."""
    core, unit, dropped = _for_core(model)
    bound, spins = engine.roof_duality(core, strict)
    unit *= power_of_two(bound.exponent)
    return model.offset + bound.value * unit - (dropped or Fraction(bound.dropped)), spins


def reduce_model(
    model: ModelArrays,
    *,
    fixed: np.ndarray | None = None,
    rules: tuple[str, ...] = RULES,
    strict: bool = False,
    keep_structure: bool = False,
    effort: float = 1.0,
    time_limit: float = math.inf,
    rounded: bool = False,
    on_progress: Callable[[int], None] | None = None,
) -> ReducedModel:
    """Like :func:`reduce_bqm`. With ``rules=()`` it only fixes variables and drops zero couplings.

    Args:
        fixed: For each variable, +1 or -1 to hold it high or low, and 0 to leave it free.
        rounded: If ``model`` is all floats, round the remainder to floats too, which is faster.
        on_progress: Is told now and then how many variables have been removed.
    """
    core, unit, dropped = _for_core(model)
    found = engine.reduce(
        core,
        None if fixed is None else fixed.astype(np.int8, copy=False),
        on_progress,
        rules=sum(1 << RULES.index(name) for name in rules),
        strict=strict,
        keep_structure=keep_structure,
        effort=effort,
        time_limit=time_limit,
        exact_remainder=not rounded or model.exact is not None,
    )
    unit *= power_of_two(found.bound.exponent)
    remainder = _remainder(model, found, unit)
    lower_bound, error_bound = model.offset + found.bound.value * unit, _ZERO
    if dropped or found.bound.dropped:
        dropped += Fraction(found.bound.dropped)
        lower_bound -= dropped
        # The best reduced state and the true optimum are each off by at most what was dropped on the way
        # in, and by the rounding of each coefficient on the way out.
        error_bound = 2 * (dropped + (_rounding(remainder) if rounded else 0))
    return ReducedModel(
        model,
        remainder,
        WayBack(len(model), model.is_spin, found.remaining, found.expansion, found.projection),
        found.aliases,
        lower_bound,
        error_bound,
        removed={name: found.removed[RULES.index(name)] for name in rules},
        seconds={name: found.seconds[RULES.index(name)] for name in rules},
        out_of_budget=tuple(name for name in rules if found.out_of_budget >> RULES.index(name) & 1),
        ticks=found.ticks,
    )


def floats_for_core(model: ModelArrays) -> engine.CoreModel:
    return engine.CoreModel(model.linear, model.rows, model.columns, model.quadratic, not model.is_spin)


def _for_core(model: ModelArrays) -> tuple[engine.CoreModel, Fraction, Fraction]:
    """The model for the engine, what 1 stands for in it, and the sum of what had to be cut off."""
    core = floats_for_core(model)
    if model.exact is None:
        return core, _ONE, _ZERO
    integers, unit, dropped = model.exact
    magnitudes = np.abs(integers)
    excess = int(magnitudes.sum()).bit_length() - engine.EXACT_BITS
    if excess > 0:
        dropped += (magnitudes & ((1 << excess) - 1)).sum() * unit
        integers, unit = np.sign(integers) * (magnitudes >> excess), unit * (1 << excess)
    return core._replace(integers=integers), unit, dropped


def _remainder(model: ModelArrays, found: engine.CoreReduction, unit: Fraction) -> ModelArrays:
    linear, rows, columns, quadratic, _, integers = found.reduced
    labels, offset = model.labels[found.remaining], model.offset + found.offset * unit
    if integers is None:
        if not (np.isfinite(linear).all() and np.isfinite(quadratic).all()):
            raise OverflowError(TOO_LARGE)
        return ModelArrays(labels, model.vartype, linear, rows, columns, quadratic, offset)
    # The engine adds spare low bits. Those it left unused go, or they would pile up in nested reductions.
    used = int(np.bitwise_or.reduce(integers))
    unused = (used & -used).bit_length() - 1 if used else 0
    terms = IntegerTerms(integers >> unused, unit * (1 << unused))
    return ModelArrays.from_integers(labels, model.vartype, rows, columns, terms, offset)


def _rounding(model: ModelArrays) -> Fraction:
    """Two ulps of each coefficient, which also covers the rounding of this sum."""
    return 2 * Fraction(np.spacing(np.abs(np.concatenate([model.linear, model.quadratic]))).sum())
