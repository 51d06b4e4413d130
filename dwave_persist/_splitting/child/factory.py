"""Children that each worker builds for itself."""

import os
import threading
import uuid
import weakref
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import dimod

from dwave_persist._splitting.child.adapter import ChildAdapter

__all__ = ["AdapterFactory"]

_factories: "weakref.WeakValueDictionary[tuple[int, str], AdapterFactory]" = weakref.WeakValueDictionary()
_recent_copies: "deque[AdapterFactory]" = deque(maxlen=8)  # keeps their children from one task to the next
_lock = threading.Lock()


class AdapterFactory:
    """Builds one child for each thread that asks. A process has one copy of it, however often it is sent."""

    def __init__(
        self, make_child: Callable[[], dimod.Sampler], max_size: int | None, token: str = ""
    ) -> None:
        self._make_child, self._max_size = make_child, max_size
        self._token = token or uuid.uuid4().hex
        self._adapters: dict[int, ChildAdapter] = {}
        self._children: list[dimod.Sampler] = []
        _factories[os.getpid(), self._token] = self

    def __reduce__(self) -> tuple[Any, ...]:
        return _local_copy, (self._make_child, self._max_size, self._token)

    def make_child(self) -> dimod.Sampler:
        """A new child, checked to be a sampler."""
        child = self._make_child()
        if not hasattr(child, "sample"):
            raise TypeError(f"the child factory returned {type(child).__name__}, which is not a sampler")
        return child

    def adapter(self) -> ChildAdapter:
        """The calling thread's own child."""
        thread = threading.get_ident()
        if thread not in self._adapters:
            self._children.append(child := self.make_child())
            self._adapters[thread] = ChildAdapter(child, self._max_size)
        return self._adapters[thread]

    def close(self) -> None:
        """Closes the children that were built for threads of this process."""
        self._adapters.clear()
        _close_all(self._children)


def _close_all(children: list[dimod.Sampler]) -> None:
    with ExitStack() as closing:  # one that raises does not keep the others open
        while children:
            if hasattr(child := children.pop(), "close"):
                closing.callback(child.close)


def _local_copy(make_child: Callable[[], dimod.Sampler], max_size: int | None, token: str) -> AdapterFactory:
    """In another process, the children are closed once later composites have displaced their factory."""
    with _lock:
        if (factory := _factories.get((os.getpid(), token))) is None:
            factory = AdapterFactory(make_child, max_size, token)
            weakref.finalize(factory, _close_all, factory._children)
            _recent_copies.append(factory)
    return factory
