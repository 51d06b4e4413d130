"""What Ctrl-C does while the command starts, works and prints."""

import _thread
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

__all__ = [
    "INTERRUPTED",
    "MESSAGE",
    "abandoned",
    "ending_the_process",
    "exit_if_work_was_abandoned",
    "held_back",
    "pressed",
    "watched",
]

INTERRUPTED = 130
MESSAGE = "dwave-persist: interrupted"
#: Tells of a Ctrl-C that was held back, or that a library turned into another error.
pressed = threading.Event()
#: Threads that were left inside a sampler's C++.
abandoned: list[threading.Thread] = []


def ending_the_process() -> AbstractContextManager[None]:
    """For imports, which can swallow a ``KeyboardInterrupt`` or turn it into an ``ImportError``."""
    return _handled_by(_exit)


@contextmanager
def watched() -> Iterator[None]:
    """Ctrl-C raises ``KeyboardInterrupt`` as usual, and sets :data:`pressed`."""
    pressed.clear()
    abandoned.clear()
    report = sys.unraisablehook

    def press_again(lost: Any) -> None:
        """Python drops an exception that is raised in a finaliser."""
        if not isinstance(lost.exc_value, KeyboardInterrupt):
            return report(lost)
        pressed.clear()
        threading.Timer(0.01, _thread.interrupt_main).start()

    sys.unraisablehook = press_again
    try:
        with _handled_by(_raise):
            yield
    finally:
        sys.unraisablehook = report


def held_back() -> AbstractContextManager[None]:
    """For the steps between the search and its answer: only a second Ctrl-C ends them."""
    return _handled_by(_raise_if_repeated)


def exit_if_work_was_abandoned(status: int) -> None:
    """Python cannot shut down safely around a thread that still runs C++."""
    if any(thread.is_alive() for thread in abandoned):
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)


@contextmanager
def _handled_by(handler: Callable[..., None]) -> Iterator[None]:
    """Changes nothing where Ctrl-C is ignored, as in a background job, or is another's to handle."""
    before = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or before not in _REPLACEABLE:
        yield
        return
    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _exit(*_: Any) -> None:
    os.write(2, f"{MESSAGE}\n".encode())
    os._exit(INTERRUPTED)


def _raise(*_: Any) -> None:
    pressed.set()
    raise KeyboardInterrupt


def _raise_if_repeated(*_: Any) -> None:
    if pressed.is_set():
        raise KeyboardInterrupt
    pressed.set()


_REPLACEABLE = (signal.default_int_handler, _raise)
