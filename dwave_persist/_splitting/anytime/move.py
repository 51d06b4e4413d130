"""What both moves do with their part of the model: reduce it, and give what remains to the child."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dwave_persist._model import ModelArrays
from dwave_persist._reduction import RULES, WayBack, reduce_model
from dwave_persist._splitting.anytime.answers import read_answer
from dwave_persist._splitting.anytime.landscape import Landscape, as_spins
from dwave_persist._splitting.ledger import Source
from dwave_persist._splitting.run import Run

__all__ = ["Move", "MoveJob", "MoveResult"]

#: The other rules cost several times as much as these, and seldom let a move be larger.
_RULES = tuple(rule for rule in RULES if rule not in ("probing", "groups"))
_MAX_TRIMS = 3


class Move(NamedTuple):
    """A part of the model, with its values in the best state and the groups of its variables."""

    model: ModelArrays
    spins: np.ndarray
    group: np.ndarray
    effort: float
    asks_child: bool
    seed: int


class MoveResult(NamedTuple):
    """States of a move's model, each built on the one before, and how many variables its reduction left."""

    states: list[tuple[Source, np.ndarray]]
    remaining: int


class _Level(NamedTuple):
    """A model, its current state, and the way from its states to those of the move."""

    model: ModelArrays
    spins: np.ndarray
    group: np.ndarray
    lift: Callable[[np.ndarray], np.ndarray]

    def through(self, remainder: ModelArrays, way_back: WayBack) -> "_Level":
        spins, group = as_spins(way_back.project(self.spins)), self.group[way_back.remaining]
        return _Level(remainder, spins, group, lambda state: self.lift(as_spins(way_back.expand(state))))

    def trimmed(self, size: int, seed: int) -> "_Level":
        """Holds all but a ball of ``size`` variables."""
        landscape = Landscape(self.model, self.group)
        free = np.sort(landscape.ball(self.spins, 0, size, 0.0, seed))

        def lift(state: np.ndarray) -> np.ndarray:
            spins = self.spins.copy()
            spins[free] = as_spins(state)
            return self.lift(spins)

        return _Level(landscape.restricted(self.spins, free), self.spins[free], self.group[free], lift)


class MoveJob:
    """Makes a move in one step."""

    def __init__(self, move: Move, run: Run) -> None:
        self._move, self._run = move, run
        self._states: list[tuple[Source, np.ndarray]] = []
        self._remaining = 0

    def step(self) -> bool:
        move = self._move
        level = self._reduced(_Level(move.model, move.spins, move.group, as_spins))
        self._remaining = len(level.model)
        self._states.append(("reduction", level.lift(level.spins)))
        if move.asks_child and self._remaining:
            piece = self._fitted(level)
            self._run.send(piece.model.to_bqm(), lambda rows: self._receive(piece, rows))
        return False

    def _reduced(self, level: _Level) -> _Level:
        run, model = self._run, level.model
        effort, seconds = self._move.effort, max(0.0, run.seconds_left())
        reduced = reduce_model(model, rules=_RULES, effort=effort, time_limit=seconds, rounded=True)
        run.tally.count_work(terms=len(model) + len(model.quadratic), engine_ticks=reduced.ticks)
        return level.through(reduced.remainder, reduced.way_back)

    def _fitted(self, level: _Level) -> _Level:
        """Holds variables until the rest fits the child. Each one held may let reduction take others."""
        max_size, seed = self._run.settings.max_size, self._move.seed
        size = min((len(level.model) + max_size) // 2, 2 * max_size)
        for _ in range(_MAX_TRIMS):
            if len(level.model) <= max_size or size <= 1.05 * max_size:
                break
            self._run.check()
            smaller = self._reduced(level.trimmed(size, seed))
            self._states.append(("reduction", smaller.lift(smaller.spins)))
            if 2 * len(smaller.model) >= max_size:
                level = smaller
                size = (len(level.model) + max_size) // 2
            else:
                size = (len(level.model) + size) // 2
        return level if len(level.model) <= max_size else level.trimmed(max_size, seed)

    def _receive(self, piece: _Level, rows: np.ndarray | None) -> None:
        if rows is None or not len(rows):
            return
        for source, state in read_answer(self._run, piece.model, piece.spins, rows):
            self._states.append((source, piece.lift(state)))

    def hand_back(self) -> MoveResult:
        return MoveResult(self._states, self._remaining)
