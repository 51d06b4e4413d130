"""Children that each worker builds for itself."""

import functools
import threading
import uuid
from collections.abc import Callable
from typing import Any

import dimod

from dwave_persist._splitting.child.adapter import ChildAdapter

__all__ = ["AdapterFactory"]


class AdapterFactory:
    """Builds one child for each thread that asks. Copies sent to one process share their children."""

    def __init__(
        self, make_child: Callable[[], dimod.Sampler], max_size: int | None, token: str = ""
    ) -> None:
        self._make_child, self._max_size = make_child, max_size
        self._token = token or uuid.uuid4().hex
        self._adapters: dict[int, ChildAdapter] = _adapters_of(token) if token else {}

    def __reduce__(self) -> tuple[Any, ...]:
        return AdapterFactory, (self._make_child, self._max_size, self._token)

    def make_child(self) -> dimod.Sampler:
        """A new child, checked to be a sampler."""
        child = self._make_child()
        if not hasattr(child, "sample"):
            raise TypeError(f"the child factory returned {type(child).__name__}, which is not a sampler")
        return child

    def adapter(self) -> ChildAdapter:
        """The calling thread's own adapter."""
        thread = threading.get_ident()
        if thread not in self._adapters:
            self._adapters[thread] = ChildAdapter(self.make_child(), self._max_size)
        return self._adapters[thread]

    def close(self) -> None:
        """Closes the children that were built for threads of this process."""
        while self._adapters:
            sampler = self._adapters.popitem()[1].sampler
            if hasattr(sampler, "close"):
                sampler.close()


@functools.lru_cache(maxsize=8)
def _adapters_of(token: str) -> dict[int, ChildAdapter]:
    """Keeps a worker process's children from one task to the next, for the latest few composites."""
    return {}
