"""One child call, while it is being put together."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from dwave_persist._splitting.child.request import Request

__all__ = ["Answers", "SinglePiece", "Submission"]

#: The best rows of each piece, and the child's info.
Answers = tuple[list[np.ndarray], dict[str, Any]]


class Submission(Protocol):
    """It is made with its first piece."""

    requests: list[Request]

    def add(self, request: Request) -> bool:
        """Takes a further piece, if there is room for it."""

    def is_full(self) -> bool:
        """Whether another piece like the last is known to find no room."""

    def sample(self) -> Answers:
        """Calls the child, and waits."""


class SinglePiece:
    """The submission of a child that takes one piece at a time."""

    def __init__(self, request: Request, sample: Callable[[Request], Answers]) -> None:
        self.requests, self._sample = [request], sample

    def add(self, request: Request) -> bool:
        return False

    def is_full(self) -> bool:
        return True

    def sample(self) -> Answers:
        return self._sample(self.requests[0])
