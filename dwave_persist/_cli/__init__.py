"""The command ``dwave-persist``. This file loads nothing slow, so that Ctrl-C is handled from the start."""

from collections.abc import Sequence

from dwave_persist._cli import interrupts

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    with interrupts.ending_the_process():
        from dwave_persist._cli.command import run
    with interrupts.watched():
        status = run(arguments)
    if arguments is None:
        interrupts.exit_if_work_was_abandoned(status)
    return status
