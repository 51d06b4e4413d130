"""How the best energy fell during a search, and what made it fall."""

from fractions import Fraction
from typing import Any, Literal

from dwave_persist._model import nearest_float

__all__ = ["Ledger", "Source"]

#: What found a better state: the child; exact reduction, with the branching around it; or our own annealing,
#: descent and clique search.
Source = Literal["child", "reduction", "classical"]

_LONGEST_HISTORY = 1000


class Ledger:
    """Credits each fall of the best energy to the step that passed the best state before it.

    The first energy that is recorded is the start, so the gains add up to the whole fall.
    """

    def __init__(self) -> None:
        self._first = self.best = Fraction(0)
        self._gains: dict[Source, Fraction] = dict.fromkeys(("child", "reduction", "classical"), Fraction(0))
        self._history: list[list[float]] = []

    def record(self, energy: Fraction, source: Source, seconds: float, child_calls: int) -> None:
        if not self._history:
            self._first = energy
        elif energy < self.best:
            self._gains[source] += self.best - energy
        else:
            return
        self.best = energy
        if len(self._history) == _LONGEST_HISTORY:
            del self._history[1::2]
        self._history.append([seconds, child_calls, nearest_float(energy)])

    def describe(self) -> str:
        """For the progress bar."""
        gains = ", ".join(f"{source} {nearest_float(gain):.4g}" for source, gain in self._gains.items())
        return f"gained by {gains}"

    def to_info(self) -> dict[str, Any]:
        return {
            "initial_energy": nearest_float(self._first),
            "gains": {source: nearest_float(gain) for source, gain in self._gains.items()},
            "energy_over_time": self._history,
        }
