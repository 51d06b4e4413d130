"""The accounts of a search."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

__all__ = ["Tally"]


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

    def add_answer(self, pieces: int, largest: int, info: dict[str, Any]) -> None:
        """Books a child call that was answered with ``info``."""
        self.counts["pieces"] += pieces
        self.largest_piece = max(self.largest_piece, largest)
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
