"""A reduction in arrays and exact numbers."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dwave_persist._model import ModelArrays
from dwave_persist._native import engine

__all__ = ["ReducedModel", "WayBack"]


class WayBack(NamedTuple):
    """Moves states between a model and its remainder, and holds neither.

    The arrays are those of ``dp_reduction`` in the C header. Both methods take one state or rows of them,
    in which any positive value stands for 1, and return int8 values of the model's vartype.
    """

    size: int  #: of the original
    is_spin: bool
    remaining: np.ndarray  #: the position in the original of each variable of the remainder
    expansion: np.ndarray
    projection: np.ndarray

    def expand(self, states: np.ndarray) -> np.ndarray:
        return self.replay(self.expansion, states, self.remaining, np.arange(self.size, dtype=np.int32))

    def project(self, states: np.ndarray) -> np.ndarray:
        return self.replay(self.projection, states, np.arange(self.size, dtype=np.int32), self.remaining)

    def replay(
        self, steps: np.ndarray, states: np.ndarray, columns: np.ndarray, wanted: np.ndarray
    ) -> np.ndarray:
        """Takes steps on states of the variables at ``columns``, and returns those at ``wanted``."""
        rows = np.atleast_2d(states).astype(np.int8, copy=False)
        values = engine.replay(
            engine.without_terms(self.size, not self.is_spin), steps, rows, columns, wanted
        )
        return values if states.ndim == 2 else values[0]


@dataclass(frozen=True, eq=False)
class ReducedModel:
    """All that a reduction found."""

    original: ModelArrays
    remainder: ModelArrays  #: each state has the energy of its expansion, to within ``error_bound``
    way_back: WayBack
    aliases: np.ndarray  #: as in ``dp_reduction``
    lower_bound: Fraction  #: on the minimum of ``original``, given the variables that the caller fixed
    error_bound: Fraction  #: zero, unless the coefficients span more bits than the engine has
    removed: dict[str, int]  #: by each rule that was chosen
    seconds: dict[str, float]
    out_of_budget: tuple[str, ...] = ()  #: the rules that stopped early, so that more effort may help
    ticks: int = 0  #: the counted work, which is the same on every machine
    groups: int = 0  #: of two or more variables, as the rule "groups" found them
