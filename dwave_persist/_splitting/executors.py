"""What ``concurrent.futures.Executor`` does not tell: how many workers it has, and which tasks have begun.

This is the only module that reads an executor's private attributes. Without them it makes a guess.
"""

import functools
import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Callable, Collection
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from pathlib import Path
from typing import Any

__all__ = ["Pool", "pool_of"]

_GUESSED_WORKERS = 8
_SECONDS_PER_HEADCOUNT = 0.25


class Pool:
    """An executor whose futures know whether they are running, such as a pool of threads."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def count_workers(self) -> int:
        workers = getattr(self._executor, "_max_workers", None)
        return workers if isinstance(workers, int) else max(_GUESSED_WORKERS, os.cpu_count() or 1)

    def submit(self, work: Callable[[], Any]) -> Future:
        return self._executor.submit(work)

    def withdraw(self, futures: Collection[Future], has_expired: bool) -> list[Future]:
        """Calls off the work that has not begun, and returns the futures that are worth waiting for.

        Work that has expired does nothing if it does begin.
        """
        return [future for future in futures if not future.cancel()]

    def close(self) -> None:
        """Lets go of what this object holds. The executor is not shut down."""


class _ProcessPool(Pool):
    """It calls a future running, and will not cancel it, while it still waits behind other work.

    So each task has a ticket, an empty file. The worker removes it to begin, or we to cancel.
    """

    def __init__(self, executor: Executor) -> None:
        super().__init__(executor)
        self._folder: Path | None = None
        self._tickets: dict[Future, Path] = {}

    def submit(self, work: Callable[[], Any]) -> Future:
        try:
            self._folder = self._folder or Path(tempfile.mkdtemp(prefix="dwave-persist-"))
            (ticket := self._folder / uuid.uuid4().hex).touch()
        except OSError:  # nowhere to write: the task is waited for, and still keeps its deadline
            return super().submit(work)
        future = super().submit(functools.partial(_work_with_ticket, ticket, work))
        self._tickets = {other: kept for other, kept in self._tickets.items() if not other.done()}
        self._tickets[future] = ticket
        return future

    def withdraw(self, futures: Collection[Future], has_expired: bool) -> list[Future]:
        running = super().withdraw(futures, has_expired)
        return [f for f in running if f not in self._tickets or not _take_ticket(self._tickets[f])]

    def close(self) -> None:
        if self._folder is not None:
            shutil.rmtree(self._folder, ignore_errors=True)


def _take_ticket(ticket: Path) -> bool:
    try:
        ticket.unlink()
    except FileNotFoundError:
        return False
    return True


def _work_with_ticket(ticket: Path, work: Callable[[], Any]) -> Any:
    if not _take_ticket(ticket):
        raise RuntimeError(f"the task was called off, or its file {ticket} was removed")
    return work()


class _DaskPool(Pool):
    """Its workers come and go. Its futures are never running, and cancelling one loses a result to come."""

    def __init__(self, executor: Executor, client: Any) -> None:
        super().__init__(executor)
        self._client = client
        self._names: dict[Future, str] = {}
        self._workers, self._next_headcount = 0, 0.0
        self._was_active = True

    def count_workers(self) -> int:
        if time.monotonic() >= self._next_headcount:
            self._workers = sum(self._client.nthreads().values())
            self._next_headcount = time.monotonic() + _SECONDS_PER_HEADCOUNT
        return self._workers

    def submit(self, work: Callable[[], Any]) -> Future:
        named = _Named(work)
        future = super().submit(named)
        self._names = {other: name for other, name in self._names.items() if not other.done()}
        self._names[future] = named.__name__
        return future

    def withdraw(self, futures: Collection[Future], has_expired: bool) -> list[Future]:
        """A task that has ended may be on its way home, so a future is cancelled only if it is not held."""
        try:
            running = [key for stacks in self._client.call_stack().values() for key in stacks]
            held = [key for keys in self._client.has_what().values() for key in keys]
        except Exception:  # the cluster is gone
            running = held = []
        begun = {str(key).rpartition("-")[0] for key in running + held}
        active = {future for future in futures if future.done() or self._names.get(future) in begun}
        was_active, self._was_active = self._was_active, bool(active)
        if has_expired and (
            active or was_active
        ):  # the rest is about to end; Dask logs a cancel that is late
            return list(futures)
        return [future for future in futures if future in active or not future.cancel()]


class _Named:
    """Dask starts a task's key with its name. That also keeps it from taking two equal tasks for one."""

    def __init__(self, work: Callable[[], Any]) -> None:
        self._work, self.__name__ = work, f"split-{uuid.uuid4().hex}"

    def __call__(self) -> Any:
        return self._work()


def pool_of(executor: Executor) -> Pool:
    if isinstance(executor, ProcessPoolExecutor):
        return _ProcessPool(executor)
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        return _DaskPool(executor, client)
    return Pool(executor)
