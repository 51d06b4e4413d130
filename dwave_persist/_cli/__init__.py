"""The command ``dwave-persist``. This file loads nothing slow, so that Ctrl-C is handled from the start."""

import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        from dwave_persist._cli import interrupts

        with interrupts.ending_the_process():
            from dwave_persist._cli.command import run
    except KeyboardInterrupt:  # before the handler was in place
        print("dwave-persist: interrupted", file=sys.stderr)
        return 130
    with interrupts.watched():
        status = run(arguments)
    if arguments is None:
        interrupts.exit_if_work_was_abandoned(status)
    return status
