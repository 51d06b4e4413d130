"""Runs the engine on arrays, and turns its integers back into the model's unit. No option is checked here."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from dwave_persist._model import TOO_LARGE, IntegerTerms, ModelArrays, nearest_float, power_of_two
from dwave_persist._native import engine
from dwave_persist._reduction.options import RULES
from dwave_persist._reduction.reduced_model import ReducedModel, WayBack

__all__ = ["expand_with_energies", "recognise_groups", "reduce_model", "roof_dual"]

_ZERO, _ONE = Fraction(0), Fraction(1)


def roof_dual(model: ModelArrays, *, strict: bool = True) -> tuple[Fraction, np.ndarray]:
    """A lower bound, and each variable's persistent spin or 0."""
    core, unit, dropped = _for_core(model)
    bound, spins = engine.roof_duality(core, strict)
    unit *= power_of_two(bound.exponent)
    return model.offset + bound.value * unit - (dropped or Fraction(bound.dropped)), spins


def recognise_groups(model: ModelArrays, *, strict: bool = False) -> tuple[np.ndarray, np.ndarray]:
    """Each variable's hot value, in the model's vartype, and the number of its group, from 0.

    Every variable has a group, perhaps to itself. Some optimum has at most one hot variable in each, and with
    ``strict`` every optimum does. If the coefficients span more bits than the engine has, that holds for the
    model without the lowest.
    """
    spins, groups = engine.recognise_groups(_for_core(model)[0], strict)
    return model.values(spins > 0), groups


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
        rounded: Round the remainder to floats: always if ``model`` is of floats, which is faster, and
            otherwise where that keeps the guarantees.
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
    if rounded and remainder.exact is not None and _survives_rounding(remainder, strict):
        remainder = replace(remainder, exact=None)
    lower_bound, error_bound = model.offset + found.bound.value * unit, _ZERO
    if dropped or found.bound.dropped:
        dropped += Fraction(found.bound.dropped)
        lower_bound -= dropped
        # The best reduced state and the true optimum are each off by at most what was dropped on the way
        # in, and by the rounding of each coefficient on the way out.
        error_bound = 2 * (dropped + (0 if remainder.exact else _rounding(remainder)))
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
        groups=found.groups,
    )


def expand_with_energies(
    found: ReducedModel, rows: np.ndarray, wanted: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The values at ``wanted`` of the expansions of int8 ``rows``, and their energies in floats."""
    model, way = found.original, found.way_back
    if model.exact is None:
        energies = np.full(len(rows), float(model.offset))
        values = engine.replay(_floats_for_core(model), way.expansion, rows, way.remaining, wanted, energies)
        return values, energies
    # Each is rounded once, so ties stay ties. A row that is not among the best must not look as if it were.
    states = way.expand(rows)
    exact = [model.energy(state) for state in states]
    least = min(exact, default=_ZERO)
    above_least = math.nextafter(nearest_float(least), math.inf)
    floats = [nearest_float(e) if e == least else max(nearest_float(e), above_least) for e in exact]
    return states[:, wanted], np.array(floats, np.float64)


def _floats_for_core(model: ModelArrays) -> engine.CoreModel:
    return engine.CoreModel(model.linear, model.rows, model.columns, model.quadratic, not model.is_spin)


def _for_core(model: ModelArrays) -> tuple[engine.CoreModel, Fraction, Fraction]:
    """The model for the engine, what 1 stands for in it, and the sum of what had to be cut off."""
    core = _floats_for_core(model)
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


def _survives_rounding(model: ModelArrays, strict: bool) -> bool:
    """Whether the floats have the same ground states or, unless ``strict``, some of them and no others."""
    floats = [*model.linear.tolist(), *model.quadratic.tolist()]
    error = sum(abs(Fraction(x) - exact) for x, exact in zip(floats, model.coefficients(), strict=True))
    return not error or (not strict and 2 * error < model.energy_step())


def _rounding(model: ModelArrays) -> Fraction:
    """Two ulps of each coefficient, which also covers the rounding of this sum."""
    return 2 * Fraction(np.spacing(np.abs(np.concatenate([model.linear, model.quadratic]))).sum())
