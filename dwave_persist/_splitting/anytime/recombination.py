"""The second move: contract every coupling on which a few good states agree, and solve what is left.

States agree on a coupling if the product of its two spins is the same in all, so a region that one of them
has flipped as a whole still agrees inside. Each parent is a state of the contracted model.
"""

import functools
from collections import deque

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from dwave_persist._splitting.anytime.incumbent import Incumbent
from dwave_persist._splitting.anytime.landscape import Landscape
from dwave_persist._splitting.anytime.move import Move, MoveJob, MoveResult
from dwave_persist._splitting.protocol import Task
from dwave_persist._splitting.run import Run

__all__ = ["Recombination"]

_MOST_PARENTS = 12  # besides the best state
_EFFORT = 0.1
_SECONDS_PER_TERM = 1.5e-6  # to contract the whole model, which no clock can cut short


class Recombination:
    """Recombines the best state with each new parent, and with as many earlier ones as the child allows."""

    def __init__(self, run: Run, best: Incumbent, random: np.random.Generator, *, asks_child: bool) -> None:
        self._run, self._best, self._random, self._asks_child = run, best, random, asks_child
        self._parents: deque[np.ndarray] = deque(maxlen=_MOST_PARENTS)  # the newest first
        self._unused = 0
        self._wanted = 2

    def add_parent(self, spins: np.ndarray) -> None:
        self._parents.appendleft(spins)
        self._unused += 1

    def next_task(self) -> Task | None:
        if not self._unused or self._run.seconds_left() < _SECONDS_PER_TERM * self._best.landscape.num_terms:
            return None
        landscape, spins, count = self._best.landscape, self._best.spins, self._wanted
        parents, self._unused = list(self._parents)[:count], 0
        self._run.tally.count_work(terms=landscape.num_terms)
        members, cluster, leaders = _clusters(landscape, spins, parents)
        if not len(members):
            return None
        model, seed = landscape.contracted(spins, members, cluster, leaders), self._random.integers(2**63)
        move = Move(model, spins[leaders], landscape.group[leaders], _EFFORT, self._asks_child, int(seed))

        def finish(result: MoveResult) -> None:
            for source, state in result.states:
                offspring = spins.copy()
                offspring[members] *= (state * move.spins)[cluster]
                self._best.offer(offspring, source)
            if result.remaining > self._run.settings.max_size * self._asks_child:
                self._wanted = max(1, len(parents) - 1)
            elif 2 * result.remaining < self._run.settings.max_size:
                self._wanted = min(len(parents) + 1, _MOST_PARENTS)

        return Task(functools.partial(MoveJob, move), finish)


def _clusters(
    landscape: Landscape, spins: np.ndarray, parents: list[np.ndarray]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The arguments of :meth:`Landscape.contracted`. A field counts as a coupling to a spin that is held."""
    model, size = landscape.model, len(landscape)
    pattern = np.zeros(size, np.int32)  # a bit for each parent that differs from ``spins``
    for parent in parents:
        pattern = 2 * pattern + (parent != spins)
    agreed = pattern[model.rows] == pattern[model.columns]
    ends = model.rows[agreed], model.columns[agreed]
    graph = sparse.csr_array((np.ones(len(ends[0])), ends), (size, size))
    count, component = csgraph.connected_components(graph, directed=False)
    is_held = np.zeros(count, bool)
    is_held[component[(pattern == 0) & (landscape.fields != 0)]] = True
    members = np.flatnonzero(~is_held[component]) if pattern.any() else np.empty(0, np.intp)
    _, first, cluster = np.unique(component[members], return_index=True, return_inverse=True)
    return members, cluster, members[first]
