"""Rewords the readers' advice for the command line."""

import re
import shlex
from dataclasses import fields

from dwave_persist._readers.options import Options

__all__ = ["with_flags"]

_NAMES = "|".join(["problem", "maximize", *(field.name for field in fields(Options))])
#: A keyword with its value, or a quotation from a file, which must stay as it is.
_KEYWORD = re.compile(rf"""\b({_NAMES})=(?:'([^']*)'|([\w|-]*))|(?<!\w)(?:'(?:[^'\\]|\\.)*'|"[^"]*")""")


def with_flags(message: str) -> str:
    """Puts ``--no-weights`` for ``weights=False``, ``--ends 2,3`` for ``ends='2,3'``, and so on."""
    return _KEYWORD.sub(_as_flag, message)


def _as_flag(found: re.Match[str]) -> str:
    if found[1] is None:
        return found[0]
    name = found[1].replace("_", "-")
    if found[2] is not None:
        return f"--{name} {shlex.quote(found[2].replace('_', '-') if name == 'problem' else found[2])}"
    value = found[3].replace("_", "-")
    return {"True": f"--{name}", "": f"--{name}", "False": f"--no-{name}"}.get(value, f"--{name} {value}")
