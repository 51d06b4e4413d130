"""The command ``dwave-persist``: runs a subcommand, and turns errors into messages and exit codes."""

import io
import os
import re
import sys
from collections.abc import Sequence

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.options import build_parser
from dwave_persist._cli.output import printable
from dwave_persist.io import FileFormatError

__all__ = ["main"]

_FAILED, _INTERRUPTED, _BROKEN_PIPE = 1, 130, 141
#: A keyword of the readers with its value, or a quotation from a file, which must stay as it is.
_KEYWORD = re.compile(
    r"\b(format|problem|weights|repeats|header|text_labels|encoding|max_vertices|maximize)='?([\w|-]*)'?"
    r"""|'[^']*'|"[^"]*\""""
)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = build_parser().parse_args(arguments)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # Python flushes again when it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        print("dwave-persist: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except (CommandError, OSError, ValueError, OverflowError, MemoryError) as error:
        print(f"dwave-persist: error: {printable(_describe(error))}", file=sys.stderr)
        return _FAILED


def _describe(error: Exception) -> str:
    if isinstance(error, FileFormatError):
        return str(FileFormatError(error.path, error.line, _KEYWORD.sub(_as_flag, error.cause)))
    if isinstance(error, OSError) and error.strerror:
        return error.strerror if error.filename is None else f"{error.filename}: {error.strerror}"
    return "out of memory" if isinstance(error, MemoryError) else str(error)


def _as_flag(found: re.Match[str]) -> str:
    if found[1] is None:
        return found[0]
    name, value = found[1].replace("_", "-"), found[2].replace("_", "-")
    return {"True": f"--{name}", "": f"--{name}", "False": f"--no-{name}"}.get(value, f"--{name} {value}")
