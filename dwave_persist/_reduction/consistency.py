"""Checks that the arrays of a stored reduction fit together, before dimod or the C core sees them."""

import math
from typing import Any

import numpy as np

__all__ = ["InconsistentError", "check_aliases", "check_model", "check_steps", "require"]


class InconsistentError(Exception):
    pass


def require(holds: Any, fault: str) -> None:
    if not np.all(holds):
        raise InconsistentError(fault)


def _within(indices: np.ndarray, end: int) -> bool:
    return indices.size == 0 or (indices.min() >= 0 and indices.max() < end)


def check_model(offset: float, *arrays: np.ndarray) -> None:
    linear, rows, columns, quadratic = arrays
    require(
        [math.isfinite(offset), np.isfinite(linear).all(), np.isfinite(quadratic).all()],
        "a bias is not finite",
    )
    require(_within(rows, len(linear)) and _within(columns, len(linear)), "a coupling is out of range")
    require(rows != columns, "a variable is coupled to itself")


def check_aliases(remaining: np.ndarray, aliases: np.ndarray) -> None:
    n = len(aliases)
    stays = aliases == 2 * np.arange(n)
    require(
        np.array_equal(remaining, np.flatnonzero(stays)), "the remaining variables do not match the aliases"
    )
    leaders = aliases[aliases != -1] >> 1
    require(
        _within(leaders, n + 1) and np.r_[stays, True][leaders].all(), "an alias follows a removed variable"
    )


def check_steps(n: int, remaining: np.ndarray, expansion: np.ndarray, projection: np.ndarray) -> None:
    for steps in (expansion, projection):
        in_range = _within(steps[:, 0], n) and _within(steps[:, 1:4], n + 1) and _within(steps[:, 4], 16)
        require(in_range, "a step is out of range")
    require(_within(projection[:, 3], n), "a step is out of range")
    # The step that gives each variable its value; -1 for those that have one from the start.
    step_of = np.full(n + 1, len(expansion))
    step_of[expansion[:, 0]] = np.arange(len(expansion))
    step_of[remaining] = step_of[n] = -1
    is_complete = len(expansion) + len(remaining) == n and step_of.max() < len(expansion)
    require(is_complete, "the steps do not set each removed variable once")
    require(
        step_of[expansion[:, 1:4]] < np.arange(len(expansion))[:, None], "a step reads a variable too early"
    )
