"""Commands that the user may run next, ready for a POSIX shell."""

import shlex
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from dwave_persist._cli.output import number
from dwave_persist._readers import Options

__all__ = ["command_line", "on_same_model"]

#: The options that decide which model is read and what remains of it, with their defaults.
_DEFAULTS: dict[str, Any] = {
    "problem": None,
    "maximize": False,
    **asdict(Options()),
    "strict": False,
    "rules": None,
    "keep_structure": False,
    "effort": 1.0,
}


def command_line(command: str, paths: list[str], *flags: str) -> str:
    paths = [f"./{path}" if path.startswith("-") and path != "-" else path for path in paths]
    return shlex.join(["dwave-persist", command, *paths, *flags])


def on_same_model(command: str, options: Namespace, *flags: str) -> str:
    """A command that reads and reduces the file as this one did."""
    kept = []
    for name, default in _DEFAULTS.items():
        value = getattr(options, name, default)
        if (value, type(value)) != (default, type(default)):  # column 1 is not True
            kept += _as_flag(name.replace("_", "-"), value)
    return command_line(command, [options.file], *kept, *flags)


def _as_flag(name: str, value: Any) -> list[str]:
    if isinstance(value, bool):
        return [f"--{name}" if value else f"--no-{name}"]
    text = (
        ",".join(value) if isinstance(value, tuple) else number(value) if type(value) is float else str(value)
    )
    return [f"--{name}={text}"] if text.startswith("-") else [f"--{name}", text]
