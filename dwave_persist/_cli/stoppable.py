"""Lets Ctrl-C through to the command while one of Ocean's classical samplers is at work."""

import ctypes
import threading
from collections.abc import Iterator
from concurrent import futures
from typing import Any

import dimod
import numpy as np

from dwave_persist._cli import interrupts

__all__ = ["Stoppable", "can_be_made_stoppable"]

_VISITS_PER_BATCH = 200_000_000  # of a variable or a coupling: about a third of a second
_TIMED_READS_PER_BATCH = 10
_SECONDS_PER_POLL = 0.1
_SECONDS_OF_GRACE = 0.2


def can_be_made_stoppable(sampler: dimod.Sampler) -> bool:
    """These release the GIL, and their reads are independent. Other samplers may need the main thread."""
    return type(sampler).__module__.startswith("dwave.samplers.") and "initial_states" in sampler.parameters


class Stoppable(dimod.ComposedSampler):
    """Takes the reads in batches on a thread, as the samplers' C++ ignores signals until its last read.

    Attributes:
        finished: After a ``KeyboardInterrupt``, the reads that were done, if any.
    """

    def __init__(self, child: dimod.Sampler) -> None:
        self._child = child
        self.finished: dimod.SampleSet | None = None

    @property
    def children(self) -> list[dimod.Sampler]:
        return [self._child]

    @property
    def parameters(self) -> dict[str, list]:
        return self._child.parameters

    @property
    def properties(self) -> dict[str, Any]:
        return self._child.properties

    def sample(self, bqm: dimod.BinaryQuadraticModel, **keywords: Any) -> dimod.SampleSet:
        parts: list[dimod.SampleSet] = []
        stop = threading.Event()
        done: futures.Future[None] = futures.Future()

        def work() -> None:
            try:
                for batch in self._batches(bqm, keywords):
                    if stop.is_set():
                        break
                    if parts and parts[0].info.get("beta_range") is not None:  # which is slow to work out
                        batch.setdefault("beta_range", parts[0].info["beta_range"])
                    parts.append(self._child.sample(bqm, **batch))
                done.set_result(None)
            except BaseException as error:
                done.set_exception(error)

        thread = threading.Thread(target=work, daemon=True)
        try:
            thread.start()
            while not done.done():
                futures.wait([done], _SECONDS_PER_POLL)  # an endless wait cannot be interrupted on Windows
        except KeyboardInterrupt:
            stop.set()
            interrupts.abandoned.append(thread)
            if not parts:
                futures.wait([done], _SECONDS_OF_GRACE)
            _cancel(thread)
            self.finished = _joined(parts.copy()) if parts else None
            raise
        done.result()
        return _joined(parts)

    def _batches(self, bqm: dimod.BinaryQuadraticModel, keywords: dict[str, Any]) -> Iterator[dict[str, Any]]:
        """Their sizes follow the model and not the clock, so that a seed gives the same reads anywhere."""
        reads, seed = keywords.get("num_reads"), keywords.get("seed")
        sweeps = keywords.get("num_sweeps") or (1000 if "num_sweeps" in self.parameters else 10)
        is_plain = type(reads) is int and reads > 0 and type(sweeps) is int and type(seed or 0) is int
        if not is_plain or (seed or 0) < 0 or keywords.get("initial_states") is not None:
            yield dict(keywords)
            return
        assert reads is not None
        size = max(1, _VISITS_PER_BATCH // max(1, sweeps * (bqm.num_variables + 2 * bqm.num_interactions)))
        if "timeout" in self.parameters:
            size = _TIMED_READS_PER_BATCH
        seeds = np.random.default_rng(seed)
        for start in range(0, reads, size):
            batch = {**keywords, "num_reads": min(size, reads - start)}
            yield batch | {"seed": int(seeds.integers(2**31))} if start and seed is not None else batch


def _cancel(thread: threading.Thread) -> None:
    """A large model takes seconds of Python to prepare, which would compete with the answer for the GIL."""
    if thread.is_alive() and thread.ident is not None:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), ctypes.py_object(SystemExit))


def _joined(parts: list[dimod.SampleSet]) -> dimod.SampleSet:
    first = parts[0]
    if len(parts) == 1:
        return first
    record = np.concatenate([part.record for part in parts]).view(np.recarray)
    info = {key: value for key, value in first.info.items() if key != "timing"}
    return dimod.SampleSet(record, first.variables, info, first.vartype)
