"""Runs a subcommand, and turns errors into messages and exit codes."""

import io
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence

from dwave_persist._cli import interrupts
from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.options import build_parser
from dwave_persist._cli.output import printable, warn
from dwave_persist._files import FileFormatError
from dwave_persist._readers import with_flags

__all__ = ["run"]

_FAILED, _BROKEN_PIPE = 1, 141


def run(arguments: Sequence[str] | None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = Namespace()
    try:
        options = build_parser().parse_args(arguments)
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status: int = options.run(options)
        return interrupts.INTERRUPTED if interrupts.pressed.is_set() else status
    except BrokenPipeError:
        return _BROKEN_PIPE
    except (KeyboardInterrupt, Exception) as error:
        if isinstance(error, KeyboardInterrupt) or _stands_for_interrupt(error):
            print(interrupts.MESSAGE, file=sys.stderr)
            return interrupts.INTERRUPTED
        if not isinstance(error, CommandError | OSError | ValueError | OverflowError | MemoryError):
            raise
        print(f"dwave-persist: error: {printable(_describe(error, options))}", file=sys.stderr)
        return _FAILED


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    warn(
        str(message)
        .replace("split_time_limit", "--time-limit")
        .replace("max_child_calls", "--max-child-calls")
    )


def _stands_for_interrupt(error: BaseException) -> bool:
    """An extension module reports a Ctrl-C during its import as an error of its own."""
    return interrupts.pressed.is_set() and not isinstance(error, OSError)


def _describe(error: BaseException, options: Namespace) -> str:
    if isinstance(error, CommandError):
        return str(error)
    if isinstance(error, FileFormatError):
        return str(FileFormatError(error.path, error.line, with_flags(error.cause)))
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    cause = error.strerror if isinstance(error, OSError) and error.strerror else with_flags(str(error))
    subject = getattr(options, "file", None) or getattr(options, "samples", None) or options.reduction
    return f"{subject}: {'out of memory' if isinstance(error, MemoryError) else cause}"
