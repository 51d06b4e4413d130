"""What the commands print, and how they write files."""

import json
import math
import os
import sys
from argparse import Namespace
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from typing import Any

from dwave_persist._cli.errors import CommandError
from dwave_persist._files import atomic_write

__all__ = [
    "check_outputs",
    "number",
    "print_json",
    "print_rows",
    "printable",
    "show_label",
    "shows_progress",
    "suffix",
    "write_files",
]


def shows_progress(options: Namespace) -> bool:
    return not options.quiet and sys.stderr.isatty()


def printable(text: str) -> str:
    """Spells out control characters, so that a name from a file cannot steer the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def show_label(label: Hashable) -> str:
    return repr(label) if isinstance(label, str) and (" " in label or not label) else str(label)


def number(value: float) -> str:
    return str(int(value)) if float(value).is_integer() and abs(value) < 2**53 else repr(float(value))


def print_rows(rows: Iterable[tuple[str, Any]]) -> None:
    for name, value in rows:
        print(f"{name:<14}{printable(str(value))}".rstrip())


def print_json(report: Mapping[str, Any]) -> None:
    """JSON has no infinity, which a bound can be, so that is ``null``."""
    plain = {key: None if isinstance(v, float) and math.isinf(v) else v for key, v in report.items()}
    print(json.dumps(plain))


def suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def check_outputs(inputs: Sequence[str | None], *outputs: tuple[str | None, Collection[str]]) -> None:
    """Refuses, before any work is done, each path that could not be written or has none of its suffixes."""
    taken = {os.path.realpath(path) for path in inputs if path not in (None, "-") and path}
    for path, suffixes in outputs:
        if path is None:
            continue
        if suffixes and suffix(path) not in suffixes:
            raise CommandError(f"{path}: the name must end in {' or '.join(suffixes)}, to choose a format")
        target = os.path.realpath(path)
        if target in taken:
            raise CommandError(f"{path}: this would overwrite an input or another output")
        if os.path.isdir(target):
            raise CommandError(f"{path}: this is a folder")
        if not os.path.exists(path) and not os.path.isdir(os.path.dirname(target)):
            raise CommandError(f"{path}: its folder does not exist")
        if not os.access(path if os.path.exists(path) else os.path.dirname(target), os.W_OK):
            raise CommandError(f"{path}: no permission to write")
        taken.add(target)


def write_files(contents: Mapping[str, bytes]) -> None:
    """Replaces no file until all are written."""
    with ExitStack() as stack:
        for path, content in contents.items():
            stream = stack.enter_context(atomic_write(path))
            stream.write(content)
            stream.flush()
