"""Parents for recombination when annealing is off: random states, improved by reduction alone."""

import numpy as np

from dwave_persist._splitting.anytime.incumbent import Incumbent
from dwave_persist._splitting.anytime.landscape import as_spins
from dwave_persist._splitting.anytime.neighbourhoods import Neighbourhoods
from dwave_persist._splitting.anytime.recombination import Recombination
from dwave_persist._splitting.protocol import Task
from dwave_persist._splitting.run import Run

__all__ = ["Restarts"]

_VISITS_PER_VARIABLE = 8


class Restarts:
    def __init__(
        self, run: Run, best: Incumbent, random: np.random.Generator, recombination: Recombination
    ) -> None:
        self._run, self._best, self._random, self._recombination = run, best, random, recombination
        self._walk: tuple[Incumbent, Neighbourhoods] | None = None

    def next_task(self) -> Task:
        if self._walk is not None and self._walk[1].visits.mean() >= _VISITS_PER_VARIABLE:
            self._recombination.add_parent(self._best.swap(self._walk[0].spins, "reduction"))
            self._walk = None
        if self._walk is None:
            landscape = self._best.landscape
            state = Incumbent(landscape, as_spins(self._random.integers(2, size=len(landscape))))
            self._walk = state, Neighbourhoods(self._run, state, self._random, asks_child=False)
        return self._walk[1].next_task()
