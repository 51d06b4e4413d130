"""Where on a chip each piece of a submission goes.

Sizes fall into classes, and each class has a row of disjoint places on the chip. A piece takes the shortest
chains of the first place that is free, in the row of any class whose chains are nearly as short as its own.
"""

from collections.abc import Callable, Hashable, Iterator
from itertools import chain as flatten

from dwave_persist._splitting.child.chip import Chains, Chip, count_qubits

__all__ = ["FloorPlan"]

#: The most qubits that a piece takes, relative to the best embedding of its size.
_MAX_EXCESS = 1.3
_CLASS_EXCESS = 1.15  # the same for the best embedding of its class; places on a crowded chip are longer
_CLASS_RATIO = 1.2  # between the sizes of neighbouring classes
# Finding a place takes about a tenth of a second on a large chip.
_MAX_PLACES, _MAX_PLACES_PASSED = 64, 24


class FloorPlan:
    """The places that are taken in one submission, whose pieces have at most ``max_size`` variables.

    ``check`` is called before each search for a place, and raises if there is no time for it.
    """

    def __init__(self, chip: Chip, max_size: int, check: Callable[[], None]) -> None:
        self._chip, self._max_size, self._check = chip, max_size, check
        self._taken: set[Hashable] = set()
        self._classes_in_use: list[int] = []
        self._first_untried: dict[tuple[int, int], int] = {}  # by class and piece size

    def take(self, size: int) -> Chains | None:
        """Chains for a piece, which no other will get; None if there is no room."""
        if (found := self._find(size)) is None:
            return None
        size_class, chains = found
        self._taken.update(flatten(*chains))
        if size_class not in self._classes_in_use:
            self._classes_in_use.append(size_class)
        return chains

    def has_room(self, size: int) -> bool:
        return self._find(size) is not None

    def _find(self, size: int) -> tuple[int, Chains] | None:
        for size_class in self._classes_for(size):
            first = self._first_untried.get((size_class, size), 0)
            for index in range(first, min(first + _MAX_PLACES_PASSED, _MAX_PLACES)):
                self._first_untried[size_class, size] = index
                self._check()
                if not (chains := self._chip.place(size_class, index)[:size]):
                    break
                if self._taken.isdisjoint(flatten(*chains)) and self._are_short(chains, _MAX_EXCESS):
                    return size_class, chains
        return None

    def _classes_for(self, size: int) -> Iterator[int]:
        """Those in use come first, because places of two classes leave gaps between them."""
        shared = [size_class for size_class in self._classes_in_use if self._suits(size_class, size)]
        yield from shared
        own = self._max_size
        while int(own / _CLASS_RATIO) >= size:
            own = int(own / _CLASS_RATIO)
        while own > size and not self._suits(own, size):
            own -= 1
        if (own := max(own, size, self._chip.smallest_search)) not in shared:
            yield own

    def _suits(self, size_class: int, size: int) -> bool:
        if size < self._chip.smallest_search:
            return size_class == self._chip.smallest_search
        chains = self._chip.best_chains(size_class)
        return size <= len(chains) and self._are_short(chains[:size], _CLASS_EXCESS)

    def _are_short(self, chains: Chains, excess: float) -> bool:
        """Pieces below the smallest class are held to the length of its chains."""
        best = self._chip.best_chains(max(len(chains), self._chip.smallest_search))
        return count_qubits(chains) * len(best) <= excess * count_qubits(best) * len(chains)
