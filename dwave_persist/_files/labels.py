"""Variable labels as JSON values, and back to labels that compare equal."""

import json
import math
from collections.abc import Callable, Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

__all__ = ["decode_label", "encode_label"]


def encode_label(label: Hashable) -> Any:
    """Tuples become lists, and types that JSON lacks become ``{type: content}``."""
    if isinstance(label, np.number | np.bool_):
        label = label.item()
    match label:
        case None | int() | str():
            return label
        case float():
            return label if math.isfinite(label) else {"float": repr(label)}
        case tuple():
            return [encode_label(part) for part in label]
        case frozenset():
            return {"frozenset": sorted(map(encode_label, label), key=json.dumps)}
        case bytes():
            return {"bytes": label.hex()}
        case Fraction():
            return {"fraction": [label.numerator, label.denominator]}
        case Decimal():
            return {"decimal": str(label)}
        case complex():
            return {"complex": repr(label)}
        case range():
            return {"range": [label.start, label.stop, label.step]}
    raise TypeError(
        f"the label {label!r}, of type {type(label).__name__}, cannot be stored; relabel the model with "
        "numbers, strings, bytes, or tuples or frozensets of them"
    )


_DECODERS: dict[str, Callable[[Any], Hashable]] = {
    "float": float,
    "frozenset": lambda parts: frozenset(map(decode_label, parts)),
    "bytes": bytes.fromhex,
    "fraction": lambda parts: Fraction(int(parts[0]), int(parts[1])),
    "decimal": Decimal,
    "complex": complex,
    "range": lambda parts: range(*parts),
}


def decode_label(value: Any) -> Hashable:
    if isinstance(value, list):
        return tuple(map(decode_label, value))
    if isinstance(value, dict):
        ((kind, content),) = value.items()
        return _DECODERS[kind](content)
    return value
