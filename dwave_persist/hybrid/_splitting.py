"""Solve a subproblem that is larger than the sampler, by splitting it."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

import dimod
import hybrid
from hybrid import traits

from dwave_persist import CliqueSplittingComposite
from dwave_persist._ocean import qpu_beneath

__all__ = ["SplittingSubproblemSampler"]

_QPU_READS = 100  # as in the QPU runnables of dwave-hybrid; a QPU itself would take one


class SplittingSubproblemSampler(traits.SubproblemSampler, traits.SISO, hybrid.Runnable):
    """Solve ``subproblem`` with :class:`~dwave_persist.CliqueSplittingComposite`.

    ``subsamples`` becomes one row, with ``info["splitting"]``; earlier subsamples are not read. When it is
    stopped, as by a ``Race``, it returns its best answer so far.

    Args:
        child: The sampler for the pieces, a bare QPU included.
        max_size: As for the composite.
        pruning: Likewise.
        heuristics: Likewise.
        split_executor: The composite's ``executor``; dwave-hybrid has its own use for that name.
        split_time_limit: As for the composite's ``sample``. Also a run option.
        max_child_calls: Likewise.
        sampling_params: Keywords for the child. Also a run option. On a QPU, ``num_reads`` defaults to 100.
        **runopts: As for any runnable.

    Examples:
        >>> import dimod, hybrid
        >>> from dwave_persist.hybrid import SplittingSubproblemSampler
        >>> sampler = SplittingSubproblemSampler(dimod.ExactSolver(), max_size=8)
        >>> workflow = hybrid.EnergyImpactDecomposer(size=16) | sampler | hybrid.SplatComposer()
        >>> state = workflow.run(hybrid.State.from_problem(dimod.generators.ran_r(1, 40, seed=1))).result()
        >>> state.subsamples.info["splitting"]["complete"]
        True
    """

    def __init__(
        self,
        child: dimod.Sampler | Callable[[], dimod.Sampler],
        *,
        max_size: int | None = None,
        pruning: str = "full",
        heuristics: bool = True,
        split_executor: Executor | None = None,
        split_time_limit: float | None = None,
        max_child_calls: int | None = None,
        sampling_params: Mapping[str, Any] | None = None,
        **runopts: Any,
    ) -> None:
        super().__init__(**runopts)
        self._sampler = CliqueSplittingComposite(
            child, max_size=max_size, pruning=pruning, executor=split_executor, heuristics=heuristics
        )
        self._options: dict[str, Any] = {
            "split_time_limit": split_time_limit,
            "max_child_calls": max_child_calls,
            "sampling_params": dict(sampling_params or {}),
        }
        self._brake = _Brake()

    def __repr__(self) -> str:
        return f"{self.name}({type(self._sampler.child).__name__}, max_size={self._sampler.max_size})"

    def next(self, state: hybrid.State, **runopts: Any) -> hybrid.State:
        """Return the state with ``subsamples`` replaced."""
        options = {name: runopts.get(name, value) for name, value in self._options.items()}
        keywords = options.pop("sampling_params")
        if qpu_beneath(self._sampler.child) is not None:
            keywords = {"num_reads": _QPU_READS, **(keywords or {})}
        with self._brake.running(in_race=runopts.get("racing_context", False)) as stop:
            subsamples = self._sampler.sample(state.subproblem, _stop=stop, **options, **keywords)
        return state.updated(subsamples=subsamples)

    def halt(self) -> None:
        """End the running searches, or the one about to start."""
        self._brake.pull()

    def close(self) -> None:
        """Close the child, and those that were built from it, as the composite does."""
        self._sampler.close()


class _Brake:
    """Delivers a stop to the run that it was meant for.

    A race stops all its branches, the winner too. ``hybrid.stoppable`` would keep that stop and cut the
    winner's next round short; forgetting every stop between runs would miss a loser that has yet to start.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: set[threading.Event] = set()
        self._stop_next_run = False
        self._finished_in_race = False

    def pull(self) -> None:
        with self._lock:
            for stop in self._running:
                stop.set()
            self._stop_next_run = not self._running and not self._finished_in_race
            self._finished_in_race = False

    @contextmanager
    def running(self, in_race: bool) -> Iterator[threading.Event]:
        stop = threading.Event()
        with self._lock:
            if self._stop_next_run:
                stop.set()
            self._stop_next_run = False
            self._running.add(stop)
        try:
            yield stop
        finally:
            with self._lock:
                self._running.remove(stop)
                self._finished_in_race = in_race and not stop.is_set()
