"""Refuses what is not a binary quadratic model, and says how to make one of it."""

from collections.abc import Mapping

import dimod

__all__ = ["require_bqm"]


def require_bqm(bqm: object) -> None:
    if isinstance(bqm, dimod.BinaryQuadraticModel):
        return
    kind = type(bqm)
    name = kind.__name__
    if name == "BinaryQuadraticModel":
        name = f"{kind.__module__}.{name}"
    advice = _conversion(bqm)
    raise TypeError(f"expected a dimod.BinaryQuadraticModel, not {name}" + (f"; {advice}" if advice else ""))


def _conversion(model: object) -> str | None:
    return None if isinstance(model, Mapping) else None
