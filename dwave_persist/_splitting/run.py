"""The limits and the accounts of one call to the composite, or of one worker's turn within it."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import dimod

from dwave_persist._ocean import KeywordTranslator
from dwave_persist._splitting.child import AdapterFactory, ChildAdapter
from dwave_persist._splitting.ledger import Ledger, Source
from dwave_persist._splitting.piece_queue import PieceQueue, Receiver
from dwave_persist._splitting.tally import Tally

__all__ = ["Run", "Settings", "Stop"]

_SECONDS_PER_REFRESH = 0.1
_PIECES_WORTH_GATHERING = 16


class Stop(Exception):
    """Ends a search early. Its argument is the reason that the user is given."""


@dataclass
class Settings:
    """What a search may do. This is all that a worker needs to know of the composite."""

    child: ChildAdapter | AdapterFactory
    keywords: KeywordTranslator
    pruning: str
    max_size: int
    seconds: float = math.inf
    child_calls: float = math.inf
    heuristics: bool = True
    packs_pieces: bool = False


class Run:
    """The state of a search that does not depend on what is searched.

    Attributes:
        ledger: How the best energy fell.
        pieces: Those that wait for the next child call.
        stopped: Why the search must end before it is complete, or None.
        error: The exception behind a stop, if there was one.
        status: Returns the best energy and the lower bound, for the progress bar.
    """

    def __init__(
        self,
        settings: Settings,
        executor: Executor | None = None,
        halt: threading.Event | None = None,
        adapter: ChildAdapter | None = None,
    ) -> None:
        self.settings, self.executor, self._halt = settings, executor, halt
        self._adapter = adapter
        self.tally, self.ledger, self.pieces = Tally(), Ledger(), PieceQueue(self)
        self.stopped: str | None = None
        self.error: Exception | None = None
        self.status: Callable[[], tuple[float, float]] | None = None
        self._started = time.monotonic()
        self._bar: Any = None
        self._next_refresh = 0.0

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def seconds_left(self) -> float:
        return self.settings.seconds - self.elapsed()

    def calls_left(self) -> float:
        return self.settings.child_calls - self.tally.counts["child_calls"]

    def note_energy(self, energy: Fraction, source: Source) -> None:
        """Is told the energy of the first state, and of each that may be the best so far."""
        self.ledger.record(energy, source, self.elapsed(), self.tally.counts["child_calls"])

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

    def check_child_call(self) -> None:
        """Raises :class:`Stop` if no child call may begin."""
        self.check()
        if self.calls_left() <= 0:
            raise Stop("max_child_calls")

    def stop(self, reason: str, error: Exception | None = None) -> None:
        """Notes a reason to end. The first one stands, except that an error is never hidden."""
        if self.stopped is None or (error is not None and self.error is None):
            self.stopped, self.error = reason, error

    def absorb(self, error: BaseException) -> bool:
        """Turns what ended a search early into ``stopped``, so that the best answer can be saved."""
        if isinstance(error, Stop):
            self.stop(error.args[0])
        elif isinstance(error, KeyboardInterrupt):
            self.stop("interrupt")
        elif isinstance(error, Exception):
            self.stop("error", error)
        else:
            return False
        return True

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Absorbs whatever ends the block early."""
        try:
            yield
        except BaseException as error:
            if not self.absorb(error):
                raise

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

    def adapter(self) -> ChildAdapter:
        """The child of this thread. A worker builds its own, if it has to, when it first needs it."""
        if self._adapter is None:
            child = self.settings.child
            with self.waiting("child"):
                self._adapter = child.adapter() if isinstance(child, AdapterFactory) else child
        return self._adapter

    def pieces_per_call(self) -> int:
        """How many pieces it is worth having at hand together; 1 unless they can share a submission."""
        return _PIECES_WORTH_GATHERING if self.settings.packs_pieces else 1

    def send(self, piece: dimod.BinaryQuadraticModel, receive: Receiver) -> None:
        """Sends a piece of at most ``settings.max_size`` variables, which keep their labels, to the child."""
        self.pieces.send(piece, receive)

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
            best, bound = self.status()
            self._bar.set_postfix_str(f"best {best:.10g}, bound {bound:.10g}, {self.ledger.describe()}")
