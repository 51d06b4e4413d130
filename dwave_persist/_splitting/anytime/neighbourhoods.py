"""The first move: free a ball of variables, and hold the rest at the best state.

The border gives strong fields, so the ball reduces well, and it can be many times the size of the child.
"""

import functools

import numpy as np

from dwave_persist._splitting.anytime.incumbent import Incumbent
from dwave_persist._splitting.anytime.move import Move, MoveJob, MoveResult
from dwave_persist._splitting.protocol import Task
from dwave_persist._splitting.run import Run

__all__ = ["Neighbourhoods"]

#: Balls that follow the weakly held spins find the most. Rounder ones reach what those never free.
_ROUNDNESS = (0.0, 0.0, 0.0, 0.03, 0.1, 0.4)
#: With more effort, reduction finishes a ball or leaves nearly all of it, and never just fills the child.
_EFFORT_BEFORE_CHILD, _EFFORT_ALONE = 0.02, 0.1
_FIRST_SIZE_ALONE = 100
_LARGEST_BALL = 20_000
_CENTRES_COMPARED = 32


class Neighbourhoods:
    """Hands out balls that grow until what remains of them fills the child.

    Without ``asks_child`` they grow for as long as reduction alone solves them, which costs no child call.

    Attributes:
        visits: How often each variable has been free.
    """

    def __init__(self, run: Run, best: Incumbent, random: np.random.Generator, *, asks_child: bool) -> None:
        self._run, self._best, self._random, self._asks_child = run, best, random, asks_child
        self.visits = np.zeros(len(best.landscape), np.int32)
        self._size = 1.5 * run.settings.max_size if asks_child else float(_FIRST_SIZE_ALONE)
        self._growth = 2.0  # slows down once a ball has been too large

    def next_task(self) -> Task:
        random, landscape, spins = self._random, self._best.landscape, self._best.spins
        centres = random.integers(len(landscape), size=_CENTRES_COMPARED)
        centre, seed = int(centres[self.visits[centres].argmin()]), int(random.integers(2**63))
        size = self._size = min(max(self._size, 2.0), len(landscape))
        ball = landscape.ball(spins, centre, int(size), float(random.choice(_ROUNDNESS)), seed)
        self.visits[ball] += 1
        model = landscape.restricted(spins, ball)
        self._run.tally.count_work(terms=len(ball) * landscape.num_terms // len(spins), ticks=len(spins))
        effort = _EFFORT_BEFORE_CHILD if self._asks_child else _EFFORT_ALONE
        move = Move(model, spins[ball], landscape.group[ball], effort, self._asks_child, seed)
        return Task(functools.partial(MoveJob, move), functools.partial(self._finish, ball, size))

    def _finish(self, ball: np.ndarray, size: float, result: MoveResult) -> None:
        for source, spins in result.states:
            self._best.offer(spins, source, ball)
        if self._asks_child:
            room = max(1.2 - result.remaining / self._run.settings.max_size, -0.5)  # trimming is cheap
        else:
            room = -1.0 if result.remaining else 0.3
        if room < 0:
            self._growth = max(1.15, self._growth**0.5)
        self._size = size * self._growth**room
        if not self._asks_child:
            self._size = min(self._size, _LARGEST_BALL)
