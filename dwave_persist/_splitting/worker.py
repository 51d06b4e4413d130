"""One turn of a worker, at a batch of tasks."""

import dataclasses
import pickle
import time
import traceback
from collections.abc import Callable
from typing import Any

from dwave_persist._splitting.protocol import Job, work_on
from dwave_persist._splitting.run import Run, Settings
from dwave_persist._splitting.tally import Tally

__all__ = ["Report", "take_turn"]

SECONDS_PER_TURN = 0.25
_TURNS_TO_FILL_A_SUBMISSION = 4


@dataclasses.dataclass
class Report:
    """What a worker sends home."""

    results: list[Any]  #: of the first tasks of the batch; the others were not started
    seconds: float
    lateness: float  #: seconds past the limit, by the worker's clock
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


def take_turn(settings: Settings, deadline: float, batch: list[Callable[[Run], Job]]) -> Report:
    """``deadline`` is the time limit by ``time.time``, since the batch may have waited in a queue."""
    run = Run(dataclasses.replace(settings, seconds=min(settings.seconds, deadline - time.time())))
    jobs, results = [], []

    def is_over() -> bool:
        return run.elapsed() >= SECONDS_PER_TURN * (_TURNS_TO_FILL_A_SUBMISSION if run.pieces else 1)

    with run.guard():
        for start in batch:
            run.check()
            jobs.append(start(run))
            work_on(jobs[-1], run, until=is_over)
            if is_over():
                break
        run.pieces.flush()
    with run.guard():
        run.pieces.discard()
        for job in jobs:
            results.append(job.hand_back())
    times = run.elapsed(), -run.seconds_left()
    return Report(results, *times, run.close_accounts(), run.settings.max_size, run.stopped, run.error)
