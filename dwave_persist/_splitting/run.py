"""The limits, the accounts and the child calls of one call to the composite, or of one task within it."""

import math
import re
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import dimod
import numpy as np

from dwave_persist._ocean import KeywordTranslator
from dwave_persist._splitting.child.factory import PortFactory
from dwave_persist._splitting.child.port import Port

__all__ = ["Run", "Stop", "Tally", "Terms"]

_ROWS_READ = 64  # of each answer, lowest energy first
_SECONDS_PER_REFRESH = 0.1
_EMBEDDING_FAILED = re.compile("no embedding found|cannot embed", re.IGNORECASE)


class Stop(Exception):
    """Ends a search early. Its argument is the reason that the user is given."""


@dataclass
class Terms:
    """What a search may do. This is all that a worker needs to know of the composite."""

    child: Port | PortFactory
    keywords: KeywordTranslator
    pruning: str
    max_size: int
    seconds: float = math.inf
    child_calls: float = math.inf


@dataclass
class Tally:
    """What a search has done. ``counts`` and ``times`` add up over workers."""

    counts: Counter[str] = field(default_factory=Counter)
    times: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    problem_ids: list[str] = field(default_factory=list)
    largest_piece: int = 0
    error_bound: float = 0.0

    def add(self, other: "Tally") -> None:
        self.counts.update(other.counts)
        for account, spent in other.times.items():
            self.times[account] += spent
        self.problem_ids += other.problem_ids
        self.error_bound += other.error_bound
        self.largest_piece = max(self.largest_piece, other.largest_piece)


class Run:
    """The state of a search that does not depend on what is searched.

    Attributes:
        stopped: Why the search must end before it is complete, or None.
        error: The exception behind a stop, if there was one.
        status: Returns the best energy and the lower bound, for the progress bar.
    """

    def __init__(
        self, terms: Terms, executor: Executor | None = None, halt: threading.Event | None = None
    ) -> None:
        self.terms, self.executor, self._halt = terms, executor, halt
        self.tally = Tally()
        self.stopped: str | None = None
        self.error: Exception | None = None
        self.status: Callable[[], tuple[float, float]] | None = None
        self._started = time.monotonic()
        self._bar: Any = None
        self._next_refresh = 0.0

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def seconds_left(self) -> float:
        return self.terms.seconds - self.elapsed()

    def calls_left(self) -> float:
        return self.terms.child_calls - self.tally.counts["child_calls"]

    def check(self) -> None:
        """Raises :class:`Stop` if the search must end."""
        if self._bar is not None and self.elapsed() >= self._next_refresh:
            self._refresh_bar()
        if self.stopped:
            raise Stop(self.stopped)
        if self.seconds_left() <= 0:
            raise Stop("split_time_limit")
        if self._halt is not None and self._halt.is_set():
            raise Stop("interrupt")

    def stop(self, reason: str, error: Exception | None = None) -> None:
        """Notes a reason to end. The first one stands, except that an error is never hidden."""
        if self.stopped is None or (error is not None and self.error is None):
            self.stopped, self.error = reason, error

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Turns whatever ends the block early into ``stopped``, so that the best answer can be saved."""
        try:
            yield
        except Stop as stop:
            self.stop(stop.args[0])
        except KeyboardInterrupt:
            self.stop("interrupt")
        except Exception as error:
            self.stop("error", error)

    @contextmanager
    def waiting(self, account: str) -> Iterator[None]:
        """Books the time in the block as something other than classical work."""
        start = time.monotonic()
        try:
            yield
        finally:
            spent = time.monotonic() - start
            self.tally.times[account] += spent
            self.tally.times["classical"] -= spent

    def ask(self, piece: dimod.BinaryQuadraticModel) -> np.ndarray | None:
        """The child's best states of a piece, as booleans in the order of its variables.

        Returns None, and lowers ``terms.max_size`` below the piece's size, if the child cannot embed it.
        """
        self.check()
        if self.calls_left() <= 0:
            raise Stop("max_child_calls")
        child, size, counts = self.terms.child, piece.num_variables, self.tally.counts
        parameters = self.terms.keywords.for_piece(piece)
        with self.waiting("child"):
            port = child.port() if isinstance(child, PortFactory) else child
            counts["child_calls"] += 1
            try:
                answer = port.sample(piece, parameters)
            except ValueError as error:
                if size == 1 or not _EMBEDDING_FAILED.search(str(error)):
                    raise
                counts.update(child_calls=-1, embedding_failures=1)
                self.terms.max_size = size - max(1, size // 8)  # a failed search is slow: do not creep down
                return None
        self.tally.largest_piece = max(self.tally.largest_piece, size)
        self._note_qpu_use(answer.info)
        return _best_rows(answer, piece)

    def _note_qpu_use(self, info: dict[str, Any]) -> None:
        timing, problem_id = info.get("timing"), info.get("problem_id")
        if isinstance(timing, dict):
            self.tally.times["qpu"] += float(timing.get("qpu_access_time", 0))
        if problem_id is not None:
            self.tally.problem_ids.append(str(problem_id))
        if inner := info.get("splitting"):  # the child splits too
            self.tally.times["qpu"] += inner["qpu_access_time"]
            self.tally.problem_ids += inner["problem_ids"]

    def close_accounts(self) -> Tally:
        """Books the time since the start. Call it once."""
        self.tally.times["classical"] += self.elapsed()
        return self.tally

    @contextmanager
    def progress_bar(self, shown: bool) -> Iterator[None]:
        if not shown:
            yield
            return
        from tqdm.auto import tqdm

        with tqdm(desc="splitting", bar_format="{desc}: {n} child calls{postfix} [{elapsed}]") as self._bar:
            yield
            self._refresh_bar()

    def _refresh_bar(self) -> None:
        self._next_refresh = self.elapsed() + _SECONDS_PER_REFRESH
        self._bar.n = self.tally.counts["child_calls"]
        if self.status is not None:
            self._bar.set_postfix_str("best {:.10g}, bound {:.10g}".format(*self.status()))


def _best_rows(answer: dimod.SampleSet, piece: dimod.BinaryQuadraticModel) -> np.ndarray:
    if not len(answer):
        return np.empty((0, piece.num_variables), bool)
    for v in piece.variables:
        if v not in answer.variables:
            raise ValueError(f"the child's samples lack the variable {v!r}")
    columns = [answer.variables.index(v) for v in piece.variables]
    energies = answer.record.energy
    rows = np.argpartition(energies, min(_ROWS_READ, len(energies)) - 1)[:_ROWS_READ]
    rows = rows[np.lexsort((rows, energies[rows]))]
    return answer.record.sample[np.ix_(rows, columns)] > 0
