"""The error that ends a command with a message in place of a traceback."""

__all__ = ["CommandError"]


class CommandError(Exception):
    """The user can put it right, and the message says how."""
