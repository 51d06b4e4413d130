"""Shares time between methods by what has lately paid."""

from collections import deque
from dataclasses import dataclass, field
from typing import Any

__all__ = ["Sharing"]

_MEMORY = 0.4  # the part of the time so far that counts as lately


@dataclass
class _Account:
    assured: float
    position: float = 0.0  #: the time that it has had, each second divided by its weight at the time
    recent: deque[tuple[float, float, float]] = field(default_factory=deque)  #: when, seconds and gain
    seconds: float = 0.0
    gain: float = 0.0


class Sharing:
    """Fair queueing. A method's weight is an assured one, plus its part of the recent gains per second."""

    def __init__(self) -> None:
        self._accounts: dict[object, _Account] = {}
        self._now = 0.0
        self._position = 0.0

    def assure(self, method: object, weight: float) -> None:
        """Adds a method, or changes the weight that it has even when it gains nothing."""
        self._accounts.setdefault(method, _Account(weight)).assured = weight

    def queue(self) -> list[Any]:
        """The methods, first the one whose turn it is."""
        return sorted(self._accounts, key=lambda method: self._accounts[method].position)

    def charge(self, method: object, seconds: float) -> None:
        """Moves a method back in the queue for a turn. Turns that it has let pass are lost."""
        account = self._accounts[method]
        self._position = account.position = max(account.position, self._position)
        self.correct(method, seconds)

    def correct(self, method: object, seconds: float) -> None:
        """Adds to what a turn was charged in advance."""
        account = self._accounts[method]
        account.position += seconds / self._weight(account)

    def book(self, method: object, *, seconds: float = 0.0, gain: float = 0.0) -> None:
        """Notes what a method has taken or gained."""
        account = self._accounts[method]
        self._now += seconds
        account.recent.append((self._now, seconds, gain))
        account.seconds, account.gain = account.seconds + seconds, account.gain + gain
        for other in self._accounts.values():
            while other.recent and other.recent[0][0] < (1 - _MEMORY) * self._now:
                _, old_seconds, old_gain = other.recent.popleft()
                other.seconds -= old_seconds
                if old_gain:  # summed anew, as early gains would leave more rounding than late ones are worth
                    other.gain = sum(gain for _, _, gain in other.recent)

    def _weight(self, account: _Account) -> float:
        def rate(of: _Account) -> float:
            return of.gain / of.seconds if of.seconds > 0 else 0.0

        total = sum(map(rate, self._accounts.values()))
        return account.assured + (rate(account) / total if 0 < total < float("inf") else 0.0)
