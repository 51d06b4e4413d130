"""The best state so far."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from dwave_persist._splitting.anytime.landscape import Landscape, as_spins
from dwave_persist._splitting.ledger import Source

__all__ = ["Incumbent"]


class Incumbent:
    """A state and its exact energy, which never rises. Ties are taken, so that the search can cross plateaus.

    ``on_gain`` gets the new energy and its source.
    """

    def __init__(
        self,
        landscape: Landscape,
        state: np.ndarray,
        on_gain: Callable[[Fraction, Source], None] = lambda energy, source: None,
    ) -> None:
        self.landscape, self._on_gain = landscape, on_gain
        self._best = as_spins(state), landscape.model.energy(state)  # replaced whole, in case of Ctrl-C

    @property
    def spins(self) -> np.ndarray:
        """Never written to."""
        return self._best[0]

    @property
    def energy(self) -> Fraction:
        return self._best[1]

    def offer(self, spins: np.ndarray, source: Source, members: np.ndarray | None = None) -> None:
        """Takes a state, or values for ``members`` alone, unless that is worse."""
        now, energy = self._best
        flipped = np.flatnonzero(spins != now) if members is None else members[spins != now[members]]
        if not len(flipped) or (change := self.landscape.change(now, energy, flipped)) > 0:
            return
        after = now.copy()
        after[flipped] *= -1
        self._best = after, energy + change
        if change:
            self._on_gain(self.energy, source)

    def swap(self, spins: np.ndarray, source: Source) -> np.ndarray:
        """Offers a state, and returns the one of the two that is not kept."""
        before = self.spins
        self.offer(spins, source)
        return spins if self.spins is before else before
