"""Shares a run between the two moves, annealing and the exact search."""

import functools
import math
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from dwave_persist._model import nearest_float
from dwave_persist._splitting.anytime.annealing import Annealing
from dwave_persist._splitting.anytime.incumbent import Incumbent
from dwave_persist._splitting.anytime.landscape import Landscape, as_spins
from dwave_persist._splitting.anytime.neighbourhoods import Neighbourhoods
from dwave_persist._splitting.anytime.recombination import Recombination
from dwave_persist._splitting.anytime.restarts import Restarts
from dwave_persist._splitting.anytime.sharing import Sharing
from dwave_persist._splitting.protocol import Job, Search, Task
from dwave_persist._splitting.reach import HOPELESS
from dwave_persist._splitting.run import Run

__all__ = ["AnytimeSearch"]

_FIRST_GUESS = 0.03  # of the seconds that a task will take
_FEW_PIECES = 8  # a binary logarithm; moves would only add to the child calls of so small a search
_FEW_CALLS = 10


class _Method(Protocol):
    def next_task(self) -> Task | None: ...


class ExactSearch(_Method, Protocol):
    """A :class:`Search` that will finish in the end, and that can trade states with the moves."""

    def step(self) -> bool: ...

    def is_finished(self) -> bool: ...

    def is_promising(self) -> bool:
        """Whether the work so far suggests that it can finish."""

    def state_below(self, energy: Fraction) -> np.ndarray | None:
        """Its best state, if that has a lower energy."""

    def suggest(self, state: np.ndarray, energy: Fraction) -> None:
        """Tells it of a state that was found elsewhere."""


class AnytimeSearch(Search):
    """Improves a state until the exact search has finished or the run is stopped.

    Args:
        run: Its ledger is told of every gain.
        exact: The exact search of the landscape's model.
        landscape: The model.
        states: The one to start from, and then any others that are worth recombining.
        log_of_pieces: As :func:`log_of_pieces` estimates it for ``exact``.

    Attributes:
        best: The best state that the moves know.
    """

    def __init__(
        self,
        run: Run,
        exact: ExactSearch,
        landscape: Landscape,
        states: Sequence[np.ndarray],
        log_of_pieces: float,
    ) -> None:
        super().__init__(run)
        settings, random = run.settings, np.random.default_rng(0)
        self._exact, self.best = exact, Incumbent(landscape, states[0], run.note_energy)
        self._sharing, self._last_seconds = Sharing(), dict[_Method, float]()
        limits_calls, limits_time = math.isfinite(settings.child_calls), math.isfinite(settings.seconds)
        is_hopeless = log_of_pieces > HOPELESS
        # Only a run that the clock will end, or that workers share, has no repeatability to lose.
        self._reads_clock = run.executor is not None or (is_hopeless and limits_time and not limits_calls)
        self._needs_moves = log_of_pieces > _FEW_PIECES
        asks_child = bool(settings.child_calls) or not limits_time

        recombination = Recombination(run, self.best, random, asks_child=asks_child)
        for state in reversed(states[1:]):
            recombination.add_parent(as_spins(state))
        self._annealing = Annealing(run, self.best, random, recombination) if settings.heuristics else None

        # What each method gets even while it gains nothing. Annealing gains seldom, but then much.
        assure, small = self._sharing.assure, 0.04 if settings.heuristics else 0.4
        self._with_child = Neighbourhoods(run, self.best, random, asks_child=True) if asks_child else None
        self._child_weight = 0.5 if limits_calls else small
        if self._with_child is not None:
            assure(self._with_child, self._child_weight)
        assure(Neighbourhoods(run, self.best, random, asks_child=False), min(small, 0.2))
        assure(recombination, 0.3)
        if self._annealing is not None:
            assure(self._annealing, 1.0)
        else:
            assure(Restarts(run, self.best, random, recombination), 0.2)
        self._exact_weight = 4.0 if not is_hopeless else 0.03 if limits_time or limits_calls else 1.0
        assure(exact, self._exact_weight)
        if is_hopeless:  # its next step will take as long as its first
            self._sharing.charge(exact, run.tally.counted_seconds())

    def _queue(self) -> list[Any]:
        """The methods that may have a turn now, in order."""
        if self._exact.is_finished():
            return []
        if self._with_child is not None:  # the first balls may be too small to reach the child
            has_called = self.run.tally.counts["child_calls"]
            self._sharing.assure(self._with_child, self._child_weight if has_called else 2.0)
        if (annealing := self._annealing) is not None and annealing.is_opening:
            # Annealing goes first, as a small search or a few child calls may be all that follows.
            if not (annealing.anneals and self._needs_moves and self.run.calls_left() > _FEW_CALLS):
                return [annealing]
            return [method for method in self._sharing.queue() if method is not self._exact]
        if not self._needs_moves:
            return [self._exact]
        self._sharing.assure(self._exact, max(self._exact_weight, self._exact.is_promising()))
        return self._sharing.queue()

    def step(self) -> bool:
        for method in self._queue():
            started, energy, is_busy = self._clock(), self.best.energy, True
            if method is self._exact:
                self._tell_exact()
                is_busy = method.step()
                self._ask_exact()
                self._sharing.book(method, gain=nearest_float(energy - self.best.energy))
            elif (task := method.next_task()) is not None:
                self.work_in_place(task._replace(finish=functools.partial(self._finish, method, task)))
            else:
                continue
            seconds = self._clock() - started
            self._sharing.book(method, seconds=seconds)
            self._sharing.charge(method, seconds)
            return is_busy
        return False

    def next_task(self) -> Task | None:
        for method in self._queue():
            if method is self._exact:
                self._tell_exact()
            if (task := method.next_task()) is not None:
                expected = self._last_seconds.get(method, _FIRST_GUESS)
                self._sharing.charge(method, expected)
                finish = functools.partial(self._finish_timed, method, task, expected)
                return Task(functools.partial(_TimedJob, task.start), finish)
        return None

    def _finish(self, method: _Method, task: Task, result: Any) -> None:
        energy = self.best.energy
        task.finish(result)
        if method is self._exact:
            self._ask_exact()
        self._sharing.book(method, gain=nearest_float(energy - self.best.energy))

    def _finish_timed(self, method: _Method, task: Task, expected: float, timed: tuple[Any, float]) -> None:
        result, seconds = timed
        self._finish(method, task, result)
        self._last_seconds[method] = seconds
        self._sharing.book(method, seconds=seconds)
        self._sharing.correct(method, seconds - expected)

    def _tell_exact(self) -> None:
        self._exact.suggest(self.best.spins, self.best.energy)

    def _ask_exact(self) -> None:
        if (state := self._exact.state_below(self.best.energy)) is not None:
            self.best.offer(as_spins(state), "reduction")  # it has credited the gain itself

    def conclude(self) -> None:
        """Leaves the best state with the exact search."""
        self._tell_exact()

    def _clock(self) -> float:
        return self.run.elapsed() if self._reads_clock else self.run.tally.counted_seconds()


class _TimedJob:
    """Hands back a job's result with the seconds that its steps took."""

    def __init__(self, start: Callable[[Run], Job], run: Run) -> None:
        self._job, self._seconds = start(run), 0.0

    def step(self) -> bool:
        started = time.monotonic()
        try:
            return self._job.step()
        finally:
            self._seconds += time.monotonic() - started

    def hand_back(self) -> tuple[Any, float]:
        return self._job.hand_back(), self._seconds
