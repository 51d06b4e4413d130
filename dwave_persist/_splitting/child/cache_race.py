"""busclique renames the files of its cache outside its lock, so two threads or processes can collide."""

import pickle
import threading
import traceback
from collections.abc import Callable
from typing import TypeVar

__all__ = ["despite_cache_race"]

T = TypeVar("T")

_RETRIES = 30
_one_retry_at_a_time = threading.Lock()


def despite_cache_race(call: Callable[[], T]) -> T:
    """Repeats a call that lost such a race, which happens before anything is submitted.

    A lock around every call would not reach other processes, and would keep threads from waiting together.
    """
    for attempt in range(_RETRIES):
        try:
            if attempt < _RETRIES // 2:
                return call()
            with _one_retry_at_a_time:
                return call()
        except (FileNotFoundError, EOFError, pickle.UnpicklingError) as error:
            frames = traceback.walk_tb(error.__traceback__)
            if not any("busclique" in frame.f_code.co_filename for frame, _ in frames):
                raise
    return call()
