"""The jobs of annealing: finding the temperatures at which a model freezes, and one anneal."""

import math
import time
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dwave_persist._native import local
from dwave_persist._splitting.run import Run

__all__ = ["Anneal", "AnnealJob", "CalibrationJob", "Freezing", "Ising", "Schedule", "random_spins"]

_TICKS_PER_STEP = 20_000_000  # some tens of milliseconds
_TICKS_PER_CALL = 100_000
_SWEEPS_PER_STAGE, _TICKS_PER_STAGE, _MAX_STAGES = 10, 4_000_000, 100
_COOLING_PER_STAGE = 1.5


class Ising(NamedTuple):
    fields: np.ndarray
    couplings: sparse.csr_array


class Schedule(NamedTuple):
    """The temperature is linear between the ``temperatures`` that it has at some ``shares`` of the sweeps."""

    steps: str
    shares: tuple[float, ...]
    temperatures: tuple[float, ...]


def random_spins(random: np.random.Generator, size: int) -> np.ndarray:
    return 2 * random.integers(2, size=size, dtype=np.int8) - 1


def _sweep(run: Run, model: Ising, spins: np.ndarray, **options: float | str) -> local.Annealed:
    done = local.anneal(*model, spins, seconds=run.seconds_left(), **options)  # type: ignore[arg-type]
    run.tally.count_work(ticks=done.work + _TICKS_PER_CALL)
    return done


class Freezing(NamedTuple):
    """The temperatures at which a model begins to freeze, is half frozen, and is solid."""

    onset: float
    middle: float
    end: float
    ticks_per_sweep: float  #: near the middle


class CalibrationJob:
    """Cools two independent walks in stages.

    In a liquid, a walk gets as far from itself in one stage as it is from the other. That ratio, its
    *mobility*, falls as the model freezes, whatever its scale and however few of its variables are set.
    """

    def __init__(self, model: Ising, steps: str, temperature: float, seed: int, run: Run) -> None:
        self._run, self._model, self._steps = run, model, steps
        self._random = np.random.default_rng(seed)
        self._walks = [random_spins(self._random, len(model.fields)) for _ in range(2)]
        sizes = np.abs(np.append(model.fields, model.couplings.data))
        self._temperature, self._coldest = temperature, sizes[sizes > 0].min(initial=np.inf) / 100
        self._stages: list[tuple[float, float, float]] = []  # temperature, mobility, ticks per sweep

    def step(self) -> bool:
        """Takes all the stages, as a worker could not hand them back."""
        while len(self._stages) < _MAX_STAGES and not self._is_solid():
            self._run.check()
            self._take_stage()
        return False

    def _take_stage(self) -> None:
        options = {"steps": self._steps, "temperature": self._temperature, "change": 0.0}
        limits = {"sweeps": _SWEEPS_PER_STAGE, "work": _TICKS_PER_STAGE}
        moved = work = sweeps = 0
        for i, before in enumerate(self._walks):
            seed = int(self._random.integers(2**63))
            done = _sweep(self._run, self._model, before, seed=seed, **options, **limits)  # type: ignore[arg-type]
            self._walks[i] = done.last
            moved, work, sweeps = moved + (done.last != before).sum(), work + done.work, sweeps + done.sweeps
        apart = max(1, (self._walks[0] != self._walks[1]).sum())
        self._stages.append((self._temperature, min(1.0, moved / 2 / apart), work / sweeps))
        self._temperature /= _COOLING_PER_STAGE

    def _is_solid(self) -> bool:
        """Ties keep some spins moving at any temperature, so the mobility need only have levelled off."""
        last = [mobility for _, mobility, _ in self._stages[-8:]]
        if len(last) >= 2 and max(last[-2:]) < 0.03:
            return True
        if len(last) >= 4 and max(last[-4:]) < 0.4 and last[-1] + last[-2] > 0.8 * (last[-3] + last[-4]):
            return True
        return self._temperature <= self._coldest

    def hand_back(self) -> Freezing | None:
        if not self._stages:
            return None
        temperatures, mobility, ticks = np.array(self._stages).T
        mobility[: np.flatnonzero(mobility > 0.95).max(initial=0)] = 1  # hot spins can flip in step
        # Noise lifts the curve as often as it lowers it: take the mean of its two falling envelopes.
        mobility = (np.minimum.accumulate(mobility) + np.maximum.accumulate(mobility[::-1])[::-1]) / 2
        floor = min(mobility[-1], 0.5)
        mobility = (mobility - floor) / (1 - floor) + 1e-9 * np.arange(len(mobility), 0, -1)
        logs = np.interp([0.9, 0.55, 0.04], mobility[::-1], np.log(temperatures[::-1]))
        onset, middle, end = map(math.exp, logs)
        return Freezing(onset, middle, end, float(np.interp(middle / 1.5, temperatures[::-1], ticks[::-1])))


class Anneal(NamedTuple):
    """An anneal on its way. ``reserve`` is how many seconds before the time limit it must end."""

    schedule: Schedule
    sweeps: float
    spins: np.ndarray
    seed: int
    reserve: float
    progress: float = 0.0
    ticks: int = 0
    seconds_per_sweep: float = 0.0
    best: np.ndarray | None = None
    best_energy: float = math.inf


class AnnealJob:
    """Takes an anneal further. The clock plays no part unless the anneal would miss the time limit."""

    def __init__(self, model: Ising, anneal: Anneal, run: Run) -> None:
        self._model, self._anneal, self._run = model, anneal, run

    def step(self) -> bool:
        anneal, run, model = self._anneal, self._run, self._model
        steps, shares, temperatures = anneal.schedule
        sweeps = anneal.sweeps
        if anneal.seconds_per_sweep:
            affordable = max(1.0, (run.seconds_left() - anneal.reserve) / anneal.seconds_per_sweep)
            sweeps = min(sweeps, affordable / (1 - anneal.progress))
        goal = min(share for share in shares if share > anneal.progress)
        now, then = np.interp([anneal.progress, goal], shares, temperatures)
        count = math.ceil((goal - anneal.progress) * sweeps)
        started = time.monotonic()
        done = _sweep(
            run,
            model,
            anneal.spins,
            steps=steps,
            temperature=now,
            change=(then - now) / count,
            sweeps=count,
            work=max(_TICKS_PER_STEP, 20 * model.couplings.nnz),
            seed=(anneal.seed + anneal.ticks) % 2**63,
        )
        anneal = anneal._replace(
            spins=done.last,
            progress=goal - (goal - anneal.progress) * (1 - done.sweeps / count),
            ticks=anneal.ticks + done.work,
            seconds_per_sweep=(time.monotonic() - started) / done.sweeps,
        )
        if (energy := self._energy(done.best)) <= anneal.best_energy:
            anneal = anneal._replace(best=done.best, best_energy=energy)
        self._anneal = anneal
        return anneal.progress < 1

    def _energy(self, spins: np.ndarray) -> float:
        return float((spins * (self._model.fields + self._model.couplings @ spins / 2)).sum())

    def hand_back(self) -> Anneal:
        return self._anneal
