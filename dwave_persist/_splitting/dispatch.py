"""Keeps an executor's workers supplied with tasks.

Tasks that prove short travel in batches, because a trip through a Dask scheduler costs tens of milliseconds,
and because the pieces of one batch can share a submission.
"""

import dataclasses
import functools
import itertools
import math
import pickle
import time
from collections.abc import Callable
from concurrent import futures

from dwave_persist._splitting.executors import pool_of
from dwave_persist._splitting.protocol import Task
from dwave_persist._splitting.run import Run
from dwave_persist._splitting.worker import Report, take_turn

__all__ = ["Dispatcher"]

_SECONDS_PER_POLL = 0.05
_SECONDS_AFTER_INTERRUPT = 0.3
_TURNS_PER_WORKER = 2  # one at work, and one on its way
_SECONDS_PER_BATCH = 0.15
_MAX_BATCH = 64


class Dispatcher:
    """Keeps a bounded number of tasks in flight, and shares out the child calls that are left."""

    def __init__(self, run: Run, executor: futures.Executor) -> None:
        self._run, self._pool = run, pool_of(executor)
        self._in_flight: dict[futures.Future, tuple[list[Task], float]] = {}  # with the calls granted
        self._unstarted: list[Task] = []
        self._batch_size = 1
        self._tasks_per_submission = run.pieces_per_call()  # until reports tell better
        self._clock_lead = 0.0  # of the workers over this machine

    def fill(self, next_task: Callable[[], Task | None]) -> None:
        """Submits tasks until ``next_task`` has none, or enough are in flight."""
        capacity = _TURNS_PER_WORKER * max(1, self._pool.count_workers())
        while (free_places := capacity - len(self._in_flight)) > 0:
            calls = self._grant(free_places)
            if calls is None or not (batch := self._next_batch(next_task, free_places)):
                return
            self._submit(batch, calls)

    def _grant(self, free_places: int) -> float | None:
        """The child calls that one more batch may make; None if it has to wait."""
        if (left := self._run.calls_left()) == math.inf:
            return left
        granted = sum(calls for _, calls in self._in_flight.values())
        if granted and granted == left:
            return None
        return math.ceil((left - granted) / free_places)  # with none left, bounds may still finish the search

    def _next_batch(self, next_task: Callable[[], Task | None], free_places: int) -> list[Task]:
        """An even share of the tasks at hand, so that a few of them do not all go to one worker."""
        least = self._tasks_per_submission
        most = max(least, self._batch_size)
        wanted = max(0, free_places * most - len(self._unstarted))
        self._unstarted += itertools.islice(iter(next_task, None), wanted)
        size = min(most, max(least, math.ceil(len(self._unstarted) / free_places)))
        batch, self._unstarted = self._unstarted[:size], self._unstarted[size:]
        return batch

    def _submit(self, batch: list[Task], calls: float) -> None:
        seconds = self._run.seconds_left()
        settings = dataclasses.replace(self._run.settings, seconds=seconds, child_calls=calls)
        deadline = time.time() + self._clock_lead + seconds
        turn = functools.partial(take_turn, settings, deadline, [task.start for task in batch])
        try:
            self._in_flight[self._pool.submit(turn)] = batch, calls
        except Exception as error:
            _add_advice(error)
            raise

    def collect(self, seconds: float = _SECONDS_PER_POLL, until: str = futures.FIRST_COMPLETED) -> bool:
        """Waits a moment, and finishes the tasks that have come back. False if none was in flight."""
        if not self._in_flight:
            return False
        run = self._run
        with run.waiting("workers"):
            futures.wait(self._in_flight, seconds, until)
        for future in [future for future in self._in_flight if future.done()]:
            batch, calls = self._in_flight.pop(future)
            try:
                report = future.result()
            except futures.CancelledError as error:
                if not run.stopped:
                    run.stop("error", error)
            except Exception as error:
                _add_advice(error)
                run.stop("error", error)
            else:
                self._take_in(report, batch, calls)
        return True

    def _take_in(self, report: Report, batch: list[Task], calls: float) -> None:
        run = self._run
        run.tally.add(report.tally)
        run.settings.max_size = min(run.settings.max_size, report.max_size)
        for task, result in zip(batch, report.results, strict=False):
            task.finish(result)
        self._unstarted += batch[len(report.results) :]
        fitting = int(_SECONDS_PER_BATCH * len(report.results) / max(report.seconds, 1e-6))
        self._batch_size = max(1, min(fitting, 2 * len(batch), _MAX_BATCH))
        if len(report.results) < len(batch):
            self._tasks_per_submission = max(1, min(self._tasks_per_submission, len(report.results)))
        elif run.settings.packs_pieces and report.tally.counts["child_calls"] == 1:
            self._tasks_per_submission = min(max(self._tasks_per_submission, 2 * len(batch)), _MAX_BATCH)
        if report.stopped == "split_time_limit":  # our own clock decides that
            self._clock_lead = max(self._clock_lead, report.lateness + run.seconds_left())
        elif report.stopped and not (report.stopped == "max_child_calls" and calls):
            run.stop(report.stopped, report.error)

    def wind_down(self) -> None:
        """Calls off the tasks that have not begun, and waits for the others: their calls are paid for."""
        run = self._run
        with run.guard():
            while self._in_flight and run.stopped != "interrupt":
                self._withdraw()
                self.collect(until=futures.ALL_COMPLETED)
        try:
            with run.guard():
                self._withdraw()
                self.collect(_SECONDS_AFTER_INTERRUPT, futures.ALL_COMPLETED)
        finally:
            for future in self._in_flight:
                future.cancel()
            self._pool.close()

    def _withdraw(self) -> None:
        if self._in_flight:
            begun = self._pool.withdraw(self._in_flight, self._run.seconds_left() <= 0)
            self._in_flight = {future: self._in_flight[future] for future in begun}


def _add_advice(error: Exception) -> None:
    if isinstance(error, pickle.PicklingError) or any(word in str(error) for word in ("pickle", "serialize")):
        error.add_note("A child that cannot be pickled can be given as a function that builds it.")
