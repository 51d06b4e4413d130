"""The names of the reduction rules, from the engine's table of stages."""

from itertools import count, takewhile

from dwave_persist._native.host import ffi, lib

__all__ = ["RULE_NAMES"]

#: In the order of the rules' numbers in the C header.
RULE_NAMES: tuple[str, ...] = tuple(
    ffi.string(name).decode() for name in takewhile(bool, map(lib.dp_rule_name, count()))
)
