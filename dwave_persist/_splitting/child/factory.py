"""Children that each worker builds for itself."""

import functools
import threading
import uuid
from collections.abc import Callable
from typing import Any

import dimod

from dwave_persist._splitting.child.port import Port

__all__ = ["PortFactory"]


class PortFactory:
    """Builds one child for each thread that asks. Copies sent to one process share their children."""

    def __init__(
        self, make_child: Callable[[], dimod.Sampler], max_size: int | None, token: str = ""
    ) -> None:
        self._make_child, self._max_size = make_child, max_size
        self._token = token or uuid.uuid4().hex
        self._ports: dict[int, Port] = _ports_of(token) if token else {}

    def __reduce__(self) -> tuple[Any, ...]:
        return PortFactory, (self._make_child, self._max_size, self._token)

    def make_child(self) -> dimod.Sampler:
        """A new child, checked to be a sampler."""
        child = self._make_child()
        if not hasattr(child, "sample"):
            raise TypeError(f"the child factory returned {type(child).__name__}, which is not a sampler")
        return child

    def port(self) -> Port:
        """The calling thread's own port."""
        thread = threading.get_ident()
        if thread not in self._ports:
            self._ports[thread] = Port(self.make_child(), self._max_size)
        return self._ports[thread]

    def close(self) -> None:
        """Closes the children that were built for threads of this process."""
        while self._ports:
            sampler = self._ports.popitem()[1].sampler
            if hasattr(sampler, "close"):
                sampler.close()


@functools.lru_cache(maxsize=8)
def _ports_of(token: str) -> dict[int, Port]:
    """Keeps a worker process's children from one task to the next, for the latest few composites."""
    return {}
