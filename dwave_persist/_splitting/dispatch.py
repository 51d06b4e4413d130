"""Runs subtrees of a search on an executor.

A worker searches its subtree for a short turn, and returns what it found with the nodes that are still open.
Those become new tasks, which start from the best value known by then. So one large subtree cannot keep the
other workers idle, limits take effect soon, and a lost worker costs little. Tasks that prove short travel in
batches, because a trip through a Dask scheduler costs tens of milliseconds.
"""

import dataclasses
import itertools
import math
import os
import pickle
import traceback
import uuid
from collections.abc import Callable
from concurrent import futures
from typing import Any, NamedTuple

from dwave_persist._splitting.run import Run, Tally, Terms

__all__ = ["SECONDS_PER_TURN", "Dispatcher", "Task"]

SECONDS_PER_TURN = 0.25
_SECONDS_PER_POLL = 0.05
_SECONDS_AFTER_INTERRUPT = 0.3
_TURNS_PER_WORKER = 2  # one at work, and one on its way
_SECONDS_PER_BATCH = 0.15
_MAX_BATCH = 64


class Task(NamedTuple):
    """``work`` runs on a worker; ``finish`` gets its result back at home."""

    work: Callable[[Run], Any]
    finish: Callable[[Any], None]


@dataclasses.dataclass
class _Report:
    results: list[Any]  # of the first tasks of the batch
    seconds: float
    tally: Tally
    max_size: int
    stopped: str | None
    error: Exception | None

    def __getstate__(self) -> dict[str, Any]:
        """An error that cannot be pickled must not take the result with it."""
        error = self.error
        if error is not None:
            story = "On the worker:\n" + "".join(traceback.format_exception(error))
            try:
                error = pickle.loads(pickle.dumps(error))
            except Exception:
                error = RuntimeError(f"{type(error).__name__}: {error}")
            error.add_note(story)
        return {**vars(self), "error": error}


def _take_turn(terms: Terms, batch: list[Callable[[Run], Any]], serial: str) -> _Report:
    """``serial`` keeps Dask from taking two equal batches for one."""
    run, results = Run(terms), []
    with run.guard():
        for work in batch:
            results.append(work(run))
            if run.stopped or run.elapsed() >= SECONDS_PER_TURN:
                break
    return _Report(results, run.elapsed(), run.close_accounts(), terms.max_size, run.stopped, run.error)


def _count_workers(executor: futures.Executor) -> int:
    """Executors have no public size; these are the attributes of the standard pools and of Dask's."""
    if isinstance(workers := getattr(executor, "_max_workers", None), int):
        return workers
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        return sum(client.nthreads().values())  # type: ignore[union-attr]
    return max(8, os.cpu_count() or 1)


class Dispatcher:
    """Keeps a bounded number of tasks in flight, and shares out the child calls that are left."""

    def __init__(self, run: Run, executor: futures.Executor) -> None:
        self._run, self._executor = run, executor
        self._in_flight: dict[futures.Future, tuple[list[Task], float]] = {}  # with the calls granted
        self._unstarted: list[Task] = []
        self._capacity = self._batch_size = 1

    def run_all(self, next_task: Callable[[], Task | None]) -> None:
        """Runs tasks until ``next_task`` has none and none is in flight, or the run is stopped."""
        with self._run.guard():
            self._capacity = _TURNS_PER_WORKER * max(1, _count_workers(self._executor))
            while True:
                while (calls := self._grant()) is not None and (batch := self._next_batch(next_task)):
                    self._submit(batch, calls)
                if not self._in_flight:
                    break
                self._collect(_SECONDS_PER_POLL, futures.FIRST_COMPLETED)
                self._run.check()
        self._wind_down()

    def _next_batch(self, next_task: Callable[[], Task | None]) -> list[Task]:
        """An even share of the tasks at hand, so that a few of them do not all go to one worker."""
        free_places = self._capacity - len(self._in_flight)
        wanted = max(0, free_places * self._batch_size - len(self._unstarted))
        self._unstarted += itertools.islice(iter(next_task, None), wanted)
        size = min(self._batch_size, math.ceil(len(self._unstarted) / free_places))
        batch, self._unstarted = self._unstarted[:size], self._unstarted[size:]
        return batch

    def _grant(self) -> float | None:
        """The child calls that one more batch may make; None if it has to wait."""
        free_places = self._capacity - len(self._in_flight)
        if not free_places:
            return None
        if (left := self._run.calls_left()) == math.inf:
            return left
        granted = sum(calls for _, calls in self._in_flight.values())
        if granted and granted == left:
            return None
        return math.ceil((left - granted) / free_places)  # with none left, bounds may still finish the search

    def _submit(self, batch: list[Task], calls: float) -> None:
        terms = dataclasses.replace(self._run.terms, seconds=self._run.seconds_left(), child_calls=calls)
        try:
            future = self._executor.submit(_take_turn, terms, [task.work for task in batch], uuid.uuid4().hex)
        except Exception as error:
            _add_advice(error)
            raise
        self._in_flight[future] = batch, calls

    def _collect(self, seconds: float, until: str) -> None:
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
                continue
            except Exception as error:
                _add_advice(error)
                run.stop("error", error)
                continue
            for task, result in zip(batch, report.results, strict=False):
                task.finish(result)
            self._unstarted += batch[len(report.results) :]
            fitting = int(_SECONDS_PER_BATCH * len(report.results) / max(report.seconds, 1e-6))
            self._batch_size = max(1, min(fitting, 2 * len(batch), _MAX_BATCH))
            run.tally.add(report.tally)
            run.terms.max_size = min(run.terms.max_size, report.max_size)
            if report.stopped and not (report.stopped == "max_child_calls" and calls):
                run.stop(report.stopped, report.error)

    def _wind_down(self) -> None:
        """While a worker lives, waits for the tasks that have started: their child calls are paid for."""
        run = self._run
        try:
            # Dask never says that a task is running, and would cancel those that are.
            if any(future.running() for future in self._in_flight):
                self._cancel()
            while self._in_flight and run.stopped != "interrupt" and _count_workers(self._executor):
                self._collect(_SECONDS_PER_POLL, futures.ALL_COMPLETED)
            if self._in_flight:
                self._collect(_SECONDS_AFTER_INTERRUPT, futures.ALL_COMPLETED)
        except KeyboardInterrupt:
            run.stop("interrupt")
        finally:
            self._cancel()

    def _cancel(self) -> None:
        self._in_flight = {future: sent for future, sent in self._in_flight.items() if not future.cancel()}


def _add_advice(error: Exception) -> None:
    if isinstance(error, pickle.PicklingError) or any(word in str(error) for word in ("pickle", "serialize")):
        error.add_note("A child that cannot be pickled can be given as a function that builds it.")
