"""Parses the values of options, for argparse's ``type=``."""

import argparse
import json
import math
from collections.abc import Callable
from typing import Any

from dwave_persist._cli.samplers import SAMPLERS
from dwave_persist._reduction import check_rules

__all__ = ["amount", "column", "count", "parameter", "rules", "sampler"]


def amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise argparse.ArgumentTypeError(f"expected a number that is zero or more, not {text!r}")
    return value


def count(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number from {least}, not {text!r}")
        return int(text)

    return parse


def column(text: str) -> int | str:
    return count(1)(text) if text.isdecimal() else text


def rules(text: str) -> tuple[str, ...]:
    try:
        return check_rules(text.lower().replace("-", "_").replace(",", " ").split())
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def sampler(text: str) -> str:
    if ":" not in text and text.lower() not in SAMPLERS:
        raise argparse.ArgumentTypeError(f"choose from {', '.join(SAMPLERS)} or MODULE:NAME, not {text!r}")
    return text if ":" in text else text.lower()


def parameter(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not (equals and key.isidentifier()):
        raise argparse.ArgumentTypeError(f"expected KEY=VALUE, not {text!r}")
    try:
        return key, json.loads({"True": "true", "False": "false", "None": "null"}.get(value, value))
    except ValueError:
        return key, value
