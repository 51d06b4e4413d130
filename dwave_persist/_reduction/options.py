"""The rules' names, and checks on the options of a reduction."""

import math
from collections.abc import Iterable
from numbers import Real

import numpy as np

from dwave_persist._native.rules import RULE_NAMES

__all__ = ["RULES", "check_amount", "check_flag", "check_rules"]

#: The names that ``rules=`` takes.
RULES: tuple[str, ...] = RULE_NAMES


def check_rules(rules: Iterable[str] | None) -> tuple[str, ...]:
    """The chosen rules in their standard order. ``None`` chooses all, and a string chooses one."""
    if rules is None:
        return RULES
    if not isinstance(rules, Iterable):
        raise TypeError(f"rules must be a list of rule names or None, not {type(rules).__name__}")
    chosen = [rules] if isinstance(rules, str) else list(rules)
    for name in chosen:
        if name not in RULES:
            raise ValueError(f"unknown rule {name!r}; choose from {', '.join(RULES)}")
    return tuple(name for name in RULES if name in chosen)


def check_flag(name: str, value: object) -> bool:
    if not isinstance(value, int | np.bool_ | np.integer) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def check_amount(name: str, value: object) -> float:
    """A number from zero to infinity."""
    if not isinstance(value, Real) or isinstance(value, bool):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not value >= 0:  # type: ignore[operator]
        raise ValueError(f"{name} must be zero or more, not {value}")
    try:
        return float(value)
    except OverflowError:
        return math.inf
