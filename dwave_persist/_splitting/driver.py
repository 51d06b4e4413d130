"""The one loop that runs every search, in this thread or on an executor."""

import math
from typing import Self

from dwave_persist._splitting.dispatch import Dispatcher
from dwave_persist._splitting.protocol import Search, Task
from dwave_persist._splitting.run import Run

__all__ = ["Driver"]


class Driver:
    """Advances searches, to their end or in slices. Tasks and pieces stay on their way between slices.

    It is used in a ``with`` block, which a limit, Ctrl-C or an error ends without an exception: the cause is
    left in ``run.stopped``. After the block, every search has all the results that it will get.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._dispatcher = None if run.executor is None else Dispatcher(run, run.executor)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        is_absorbed = error is not None and self._run.absorb(error)
        with self._run.guard():
            self._run.pieces.discard()
        if self._dispatcher is not None:
            self._dispatcher.wind_down()
        return is_absorbed

    def advance(self, search: Search, *, steps: float = math.inf, seconds: float = math.inf) -> bool:
        """Works on ``search`` for a slice, and tells whether it is finished.

        Args:
            search: It gets at least one step, or one chance to hand out tasks.
            steps: The most steps to take, or tasks to hand out. Without an executor, this is repeatable.
            seconds: After these, the slice ends with the step that has begun.
        """
        run, end = self._run, self._run.elapsed() + seconds

        def counted_task() -> Task | None:
            nonlocal steps
            task = search.next_task() if steps > 0 else None
            steps -= task is not None
            return task

        while True:
            if self._dispatcher is None:
                is_busy, steps = search.step(), steps - 1
            else:
                self._dispatcher.fill(counted_task)
                is_busy = steps <= 0 or self._dispatcher.collect()
            if is_busy:
                run.check()
                run.pieces.note_step()
            elif run.pieces:
                run.pieces.flush()
            else:
                return True
            if steps <= 0 or run.elapsed() >= end:
                return False
