"""Our own simulated annealing, as a source of good states and of parents for recombination.

No one schedule suits all models. So each kind of step is calibrated, the schedules that follow are raced
against each other on anneals of equal work, and the winners get ever longer ones.
"""

import functools
import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from dwave_persist._native import local
from dwave_persist._splitting.anytime.cooling import (
    Anneal,
    AnnealJob,
    CalibrationJob,
    Freezing,
    Ising,
    Schedule,
    random_spins,
)
from dwave_persist._splitting.anytime.incumbent import Incumbent
from dwave_persist._splitting.anytime.landscape import Landscape
from dwave_persist._splitting.anytime.recombination import Recombination
from dwave_persist._splitting.protocol import Task
from dwave_persist._splitting.run import Run

__all__ = ["Annealing"]

_TINY = 40  # variables, for which single flips are enough
_SMALL = 3000
_LARGEST_SAMPLE = 20_000  # variables to calibrate on
_MAX_TERMS_FOR_CHAINS = 200_000  # a chain costs as much as dozens of flips
_FIRST_TICKS, _FIRST_TICKS_PER_TERM = 20_000_000, (60, 4000)
_SURVIVORS = 5, 2  # of each round of the race
_RESERVE = 0.03  # of the time limit, for recombining the last anneal
_LENGTH = 0.2  # of an anneal, as a share of all that went before


@dataclass
class _Recipe:
    schedule: Schedule
    ticks_per_sweep: float
    score: float = 0.0  #: the energies that it reached in the race


def _schedules(steps: str, freezing: Freezing, size: int) -> list[Schedule]:
    """Linear over the range in which most spins freeze; and geometric, for models with many scales.

    A small model may do best to hover where it freezes, and to keep the best state that it meets there.
    """
    onset, middle, end, _ = freezing
    ladder = np.geomspace(max(onset, 1.2 * middle), min(end, 0.25 * middle) / 2, 6)
    schedules = [
        Schedule(steps, (0.0, 0.93, 1.0), (1.2 * middle, 0.25 * middle, 0.0)),
        Schedule(steps, (*np.linspace(0, 0.97, 6), 1.0), (*ladder, 0.0)),
    ]
    if _TINY < size <= _SMALL and steps != "chains":
        schedules.append(Schedule(steps, (0.0, 0.95, 1.0), (1.15 * middle, 0.8 * middle, 0.0)))
    return schedules


class Annealing:
    """Hands out calibrations and anneals.

    Attributes:
        anneals: How many have ended.
        is_opening: True until every schedule has been tried once.
    """

    def __init__(
        self, run: Run, best: Incumbent, random: np.random.Generator, recombination: Recombination
    ) -> None:
        self._run, self._best, self._random, self._recombination = run, best, random, recombination
        landscape = best.landscape
        self._model = Ising(landscape.fields, landscape.couplings)
        self._sample = self._sample_to_calibrate(landscape)
        self._uncalibrated = deque(local.STEP_KINDS if len(landscape) > _TINY else ["flips"])
        if len(landscape) > _TINY and self._sample.couplings.nnz > 2 * _MAX_TERMS_FOR_CHAINS:
            self._uncalibrated.remove("chains")
        self._hottest = 2 * abs(self._sample.couplings).sum(axis=1).max() + abs(self._sample.fields).max()
        self._recipes: list[_Recipe] = []
        self._due: deque[_Recipe] = deque()  # those yet to run in this round
        self._paused: deque[tuple[_Recipe, Anneal]] = deque()
        least, most = (per_term * landscape.num_terms for per_term in _FIRST_TICKS_PER_TERM)
        self._ticks_per_anneal = float(min(max(_FIRST_TICKS, least), most))
        self._ticks = self._at_work = self._rounds = self.anneals = 0
        self.is_opening = True

    def _sample_to_calibrate(self, landscape: Landscape) -> Ising:
        if len(landscape) > _LARGEST_SAMPLE:
            spins, centre = self._best.spins, int(self._random.integers(len(landscape)))
            landscape = Landscape(
                landscape.restricted(spins, landscape.ball(spins, centre, _LARGEST_SAMPLE, 1.0, 0))
            )
        return Ising(landscape.fields, landscape.couplings)

    def next_task(self) -> Task | None:
        if self._paused:
            return self._task(*self._paused.popleft())
        if self._uncalibrated and not self._due:
            return self._calibration(self._uncalibrated.popleft())
        if not self._due:
            if self.is_opening or not self._recipes or (self._at_work and self._rounds < len(_SURVIVORS)):
                return None  # the round must be scored first
            self._begin_round()
        seconds = self._run.settings.seconds
        reserve = _RESERVE * seconds if math.isfinite(seconds) else 0.0
        if self.anneals and not self.is_opening and self._run.seconds_left() < 2 * reserve:
            return None
        recipe = self._due.popleft()
        sweeps = max(1.0, self._ticks_per_anneal / recipe.ticks_per_sweep)
        spins = random_spins(self._random, len(self._best.spins))
        self._at_work += 1
        return self._task(recipe, Anneal(recipe.schedule, sweeps, spins, self._seed(), reserve))

    def _seed(self) -> int:
        return int(self._random.integers(2**63))

    def _calibration(self, steps: str) -> Task:
        def finish(freezing: Freezing | None) -> None:
            if freezing is not None:
                self._hottest = min(self._hottest, 3 * freezing.onset)  # other steps freeze later
                size = len(self._model.fields)
                ticks = freezing.ticks_per_sweep * size / len(self._sample.fields)
                recipes = [_Recipe(schedule, ticks) for schedule in _schedules(steps, freezing, size)]
                self._recipes += recipes
                self._due += recipes
            self._note_return()

        self._at_work += 1
        start = functools.partial(CalibrationJob, self._sample, steps, self._hottest, self._seed())
        return Task(start, finish)

    def _begin_round(self) -> None:
        if self._rounds < len(_SURVIVORS):
            ranked, count = sorted(self._recipes, key=lambda recipe: recipe.score), _SURVIVORS[self._rounds]
            # Single flips always stay. They are the quickest to meet a rare state, which no mean shows.
            flips = [recipe for recipe in ranked if recipe.schedule.steps == "flips"][:1]
            self._recipes = ranked[:count] + [recipe for recipe in flips if recipe not in ranked[:count]]
        self._rounds += 1
        self._due += self._recipes
        self._ticks_per_anneal = max(self._ticks_per_anneal, _LENGTH * self._ticks)

    def _task(self, recipe: _Recipe, anneal: Anneal) -> Task:
        start = functools.partial(AnnealJob, self._model, anneal)
        return Task(start, functools.partial(self._finish, recipe))

    def _finish(self, recipe: _Recipe, anneal: Anneal) -> None:
        if anneal.progress < 1 and not self._run.stopped:
            self._paused.append((recipe, anneal))
            return
        if anneal.best is not None:
            spins = self._best.landscape.descended(anneal.best, max(0.0, self._run.seconds_left()))
            self._recombination.add_parent(self._best.swap(spins, "classical"))
        recipe.score += anneal.best_energy
        recipe.ticks_per_sweep = max(1.0, anneal.ticks / anneal.sweeps)
        self._ticks += anneal.ticks
        self.anneals += 1
        self._note_return()

    def _note_return(self) -> None:
        self._at_work -= 1
        if not (self._at_work or self._due or self._uncalibrated):
            self.is_opening = False
