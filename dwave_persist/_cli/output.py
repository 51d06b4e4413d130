"""What the commands print."""

import json
import math
import os
import shutil
import sys
from argparse import Namespace
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

__all__ = [
    "count_of",
    "cut_short",
    "number",
    "print_json",
    "print_rows",
    "print_text",
    "printable",
    "show_label",
    "shows_progress",
    "warn",
]

_NAME_WIDTH = 14
_LINES_OF_AN_ANSWER = 5


def shows_progress(options: Namespace) -> bool:
    return not options.quiet and sys.stderr.isatty()


def printable(text: str) -> str:
    """Spells out control characters, so that a name from a file cannot steer the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def show_label(label: Hashable) -> str:
    return repr(label) if isinstance(label, str) and (" " in label or not label) else str(label)


def number(value: float) -> str:
    return str(int(value)) if float(value).is_integer() and abs(value) < 2**53 else repr(float(value))


def count_of(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def cut_short(words: Iterable[str]) -> Sequence[str]:
    """As many of the words as fill a few lines of the terminal; all of them if there is no terminal."""
    if not sys.stdout.isatty():
        return list(words)
    room, shown = _LINES_OF_AN_ANSWER * shutil.get_terminal_size().columns - _NAME_WIDTH - len(" ..."), []
    for word in words:
        room -= len(word) + 1
        if room < 0:
            break
        shown.append(word)
    return shown


def print_text(text: str) -> None:
    """Flushes, so that nothing waits in a buffer while a sampler closes."""
    try:
        print(text, flush=True)
    except OSError as error:
        with suppress(OSError):  # Python flushes again when it exits, and would complain
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise OSError(error.errno, error.strerror, "standard output") from None


def print_rows(rows: Iterable[tuple[str, Any]]) -> None:
    for name, value in rows:
        print_text(f"{name:<{_NAME_WIDTH}}{printable(str(value))}".rstrip())


def print_json(report: Mapping[str, Any]) -> None:
    print_text(json.dumps(_without_infinity(report)))


def _without_infinity(value: Any) -> Any:
    """JSON has no infinity, which a bound can be, so that is ``null``."""
    if isinstance(value, Mapping):
        return {key: _without_infinity(item) for key, item in value.items()}
    return None if isinstance(value, float) and math.isinf(value) else value


def warn(message: str) -> None:
    from tqdm import tqdm

    tqdm.write(f"dwave-persist: warning: {printable(message)}", sys.stderr)  # above any progress bar
