"""The accounts of a search."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

__all__ = ["Tally"]

_LEAP_TIMES = ("qpu_access_time", "charge_time", "run_time")
_SECONDS_PER_TICK, _SECONDS_PER_CHILD_CALL = 1.5e-9, 0.03
_TICKS_PER_PASS, _TICKS_PER_TERM, _TICKS_PER_ENGINE_TICK = 500_000, 200, 5


@dataclass
class Tally:
    """What a search has done. ``counts`` and ``times`` add up over workers.

    Attributes:
        child_info: The child's times and warnings over all calls, and the embedding of the latest piece.
    """

    counts: Counter[str] = field(default_factory=Counter)
    times: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    problem_ids: list[str] = field(default_factory=list)
    largest_piece: int = 0
    error_bound: float = 0.0
    piece_rounding: float = 0.0  #: adds to it if the result rests on the child's answers
    child_info: dict[str, Any] = field(default_factory=dict)

    def add(self, other: "Tally") -> None:
        self.counts.update(other.counts)
        for account, spent in other.times.items():
            self.times[account] += spent
        self.problem_ids += other.problem_ids
        self._add_child_info(other.child_info)
        self.error_bound += other.error_bound
        self.piece_rounding += other.piece_rounding
        self.largest_piece = max(self.largest_piece, other.largest_piece)

    def count_work(self, *, terms: int = 0, engine_ticks: int = 0, ticks: int = 0) -> None:
        """Books a pass over a model in Python, the work of a reduction, or that of the annealer."""
        passing = _TICKS_PER_PASS + _TICKS_PER_TERM * terms if terms else 0
        self.counts["ticks"] += passing + _TICKS_PER_ENGINE_TICK * engine_ticks + ticks

    def counted_seconds(self) -> float:
        """Roughly the time that the work took; but unlike the clock, it is the same in every run."""
        return _SECONDS_PER_TICK * self.counts["ticks"] + _SECONDS_PER_CHILD_CALL * self.counts["child_calls"]

    def add_answer(self, pieces: int, largest: int, info: dict[str, Any]) -> None:
        """Books a child call that was answered with ``info``."""
        self.counts["pieces"] += pieces
        self.largest_piece = max(self.largest_piece, largest)
        self._add_child_info(info)
        if inner := info.get("splitting"):  # the child splits too
            self.times["qpu"] += inner["qpu_access_time"]
            self.problem_ids += inner["problem_ids"]
            return
        timing = info.get("timing")
        if not isinstance(timing, dict) or "qpu_access_time" not in timing:
            timing = info  # Leap's hybrid solvers
        self.times["qpu"] += float(timing.get("qpu_access_time") or 0)
        if (problem_id := info.get("problem_id")) is not None:
            self.problem_ids.append(str(problem_id))

    def _add_child_info(self, info: dict[str, Any]) -> None:
        totals = self.child_info
        _add_times(totals, {name: info[name] for name in _LEAP_TIMES if name in info})
        if isinstance(info.get("timing"), dict):
            _add_times(totals.setdefault("timing", {}), info["timing"])
        if isinstance(info.get("warnings"), list):
            totals.setdefault("warnings", []).extend(info["warnings"])
        if "embedding_context" in info:
            context = totals["embedding_context"] = dict(info["embedding_context"])
            context["embedding"] = dict(
                context.get("embedding", {})
            )  # an EmbeddedStructure cannot be pickled


def _add_times(totals: dict[str, Any], times: dict[str, Any]) -> None:
    for name, spent in times.items():
        if isinstance(spent, Real):
            totals[name] = float(spent) + (
                0.0 if str(name).endswith("_per_sample") else totals.get(name, 0.0)
            )
