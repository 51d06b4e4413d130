"""Opens the inputs, and writes the outputs without harm to any other file."""

import io
import os
import stat
import sys
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress

from dwave_persist._cli.errors import CommandError
from dwave_persist._files import atomic_write

__all__ = ["check_outputs", "path_or_stdin", "suffix", "write_files"]


def suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def path_or_stdin(name: str, *outputs: str | None) -> str | io.BytesIO:
    """A pipe does not tell which file it is fed from, but that file has the same content."""
    if name != "-":
        return name
    if sys.stdin is None:
        raise CommandError("standard input is closed")
    with _naming("standard input"):
        data = sys.stdin.buffer.read()
    for path in filter(None, outputs):
        if data and _holds(path, data):
            raise CommandError(f"{path}: this would overwrite the file that standard input comes from")
    stream = io.BytesIO(data)
    stream.name = "<stdin>"
    return stream


def _holds(path: str, data: bytes) -> bool:
    with suppress(OSError):
        if os.path.isfile(path) and os.path.getsize(path) == len(data):
            with open(path, "rb") as file:
                return file.read() == data
    return False


def check_outputs(inputs: Sequence[str | None], *outputs: tuple[str | None, Collection[str]]) -> None:
    """Refuses, before any work is done, each path that could not be written or has none of its suffixes."""
    taken = {_standard_input() if path == "-" else _identity(path) for path in inputs if path}
    for path, suffixes in outputs:
        if path is None:
            continue
        if suffixes and suffix(path) not in suffixes:
            *others, last = suffixes
            raise CommandError(
                f"{path}: the name must end in {', '.join(others)} or {last}, to choose a format"
            )
        target = os.path.realpath(path)
        if _identity(path) in taken:
            raise CommandError(f"{path}: this would overwrite an input or another output")
        if os.path.isdir(target):
            raise CommandError(f"{path}: this is a folder")
        if not os.path.exists(path) and not os.path.isdir(os.path.dirname(target)):
            raise CommandError(f"{path}: its folder does not exist")
        if not os.access(path if os.path.exists(path) else os.path.dirname(target), os.W_OK):
            raise CommandError(f"{path}: no permission to write")
        taken.add(_identity(path))


def _identity(path: str) -> object:
    """Equal for two names of one file, also where the file system ignores case."""
    with suppress(OSError):
        if (status := os.stat(path)).st_ino:
            return status.st_dev, status.st_ino
    return os.path.realpath(path)


def _standard_input() -> object:
    with suppress(OSError, AttributeError):
        if stat.S_ISREG((status := os.fstat(sys.stdin.fileno())).st_mode):
            return status.st_dev, status.st_ino
    return None


def write_files(contents: Mapping[str, bytes]) -> None:
    """Replaces no file until all are written."""
    with ExitStack() as stack:
        for path, content in contents.items():
            stack.enter_context(_naming(path))
            stream = stack.enter_context(atomic_write(path))
            stream.write(content)
            stream.flush()


@contextmanager
def _naming(path: str) -> Iterator[None]:
    """Errors of reading and writing, unlike those of opening, come without a name."""
    try:
        yield
    except OSError as error:
        if error.filename is not None or error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, path) from None
