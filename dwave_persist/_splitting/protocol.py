"""What a search offers the driver, and what a worker does with it.

A :class:`Search` lives at home, in the caller's thread. Without an executor it is advanced step by step; with
one, it hands out tasks. A worker starts each task as a :class:`Job`, advances it for a short turn, and hands
back what it found with what is still open. So one large task cannot keep the other workers idle, limits take
effect soon, and a lost worker costs little.

Searches and jobs reach the child only by ``run.send``, and do not wait for the answer. That lets pieces from
any of them share a submission.
"""

import abc
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from dwave_persist._splitting.run import Run

__all__ = ["Job", "Search", "Task", "work_on"]


class Job(Protocol):
    """A task at work."""

    def step(self) -> bool:
        """Does a little work, and tells whether it could do more before its pieces are answered."""

    def hand_back(self) -> Any:
        """The result, which must pickle. It is asked for after any step, once all pieces are received."""


class Task(NamedTuple):
    """``start``, which must pickle, is called on a worker; ``finish`` gets the job's result at home.

    If the run is stopped, ``finish`` may never be called.
    """

    start: Callable[[Run], Job]
    finish: Callable[[Any], None]


class Search(abc.ABC):
    """Work that can be left after any step, and taken up again."""

    def __init__(self, run: Run) -> None:
        self.run = run

    @abc.abstractmethod
    def next_task(self) -> Task | None:
        """Work for a worker; None if there is none, at least until a task is finished."""

    def step(self) -> bool:
        """Like :meth:`Job.step`. Unless a search knows better, it does its next task itself."""
        if (task := self.next_task()) is None:
            return False
        self.work_in_place(task)
        return True

    def work_in_place(self, task: Task) -> None:
        job = task.start(self.run)
        work_on(job, self.run, until=lambda: False)
        self.run.pieces.after_answers(lambda: task.finish(job.hand_back()))


def work_on(job: Job, run: Run, until: Callable[[], bool]) -> None:
    """Takes at least one step. Whatever ends the job early is left in ``run.stopped``."""
    with run.guard():
        while job.step() and not until():
            run.check()
            run.pieces.note_step()
