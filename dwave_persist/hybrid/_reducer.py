"""Reduce the problem of a state, once for as long as it stays the same."""

from collections.abc import Iterable, Mapping
from typing import Any

import dimod
import numpy as np

from dwave_persist._ocean import checked_options
from dwave_persist._reduction import Reduction, check_flag, reduce_bqm

__all__ = ["Reducer"]


class Reducer:
    """``reduce_bqm`` with fixed options, remembering its last result.

    A ``Loop`` brings the same problem back in every round, each time as a new copy, so models are compared by
    content. The memory is replaced in one assignment and never edited, so branches may share it.
    """

    def __init__(
        self, strict: bool, rules: Iterable[str] | None, keep_structure: bool, effort: float
    ) -> None:
        self._options = checked_options(strict, rules, check_flag("keep_structure", keep_structure), effort)
        self._last: tuple[Any, Reduction] | None = None

    def __str__(self) -> str:
        return ", ".join(f"{name}={value!r}" for name, value in self._options.items())

    def __call__(self, bqm: dimod.BinaryQuadraticModel, runopts: Mapping[str, Any]) -> Reduction:
        """Reduce ``bqm``; as everywhere in dwave-hybrid, run options override the constructor's."""
        options = {name: runopts.get(name, value) for name, value in self._options.items()}
        if not isinstance(bqm, dimod.BinaryQuadraticModel) or bqm.dtype == object:
            return reduce_bqm(bqm, **options)  # the bytes of an object array are only addresses
        key, last = (options, _content(bqm)), self._last
        if last is None or last[0] != key:
            self._last = last = key, reduce_bqm(bqm, **options)
        return last[1]


def _content(bqm: dimod.BinaryQuadraticModel) -> tuple[Any, ...]:
    linear, couplings, offset, labels = bqm.to_numpy_vectors(sort_labels=False, return_labels=True)
    return bqm.vartype, list(labels), [np.asarray(part).tobytes() for part in (linear, *couplings, offset)]
