"""Exact integers from floats and fractions, and floats that stay valid bounds."""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from dwave_persist._native.split import WEIGHT_BITS

__all__ = ["Ratio", "as_integers", "common_step", "nearest_float", "round_down", "scale_weights"]

#: A numerator and a positive denominator.
Ratio = tuple[int, int]


def scale_weights(weights: Sequence[Ratio]) -> tuple[np.ndarray | None, Fraction, bool]:
    """Writes positive weights as integer multiples of one unit.

    Returns:
        The integers, or None if they are all 1; the unit; and whether this is exact. If the integers would
        be too long they are rounded up, so that bounds on them hold for the true weights too.
    """
    distinct = set(weights)
    if len(distinct) <= 1:
        return None, Fraction(*next(iter(distinct), (1, 1))), True
    denominator = math.lcm(*{d for _, d in distinct})
    integers = np.array([n * (denominator // d) for n, d in weights], dtype=object)
    divisor = math.gcd(*integers)
    integers //= divisor
    dropped = max(0, integers.sum().bit_length() - (WEIGHT_BITS - 1))
    return -(-integers >> dropped), Fraction(divisor << dropped, denominator), not dropped


def _odd_parts(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each float as an odd integer (or zero) and an exponent of two; zeros get the highest exponent."""
    mantissas, exponents = np.frexp(values)
    integers = np.ldexp(mantissas, 53).astype(np.int64)
    zeros = np.bitwise_count((integers & -integers) - 1).astype(np.int64)
    exponents = exponents - 53 + zeros
    return integers >> zeros, np.where(integers, exponents, exponents.max(initial=0))


def as_integers(values: np.ndarray) -> tuple[np.ndarray, Fraction]:
    """Floats as exact multiples of a power of two, in a dtype in which eight times their sum fits."""
    odd, exponents = _odd_parts(values)
    lowest = int(exponents.min(initial=0))
    shifts = exponents - lowest
    if int(np.abs(odd).max(initial=0)).bit_length() + int(shifts.max(initial=0)) + len(odd).bit_length() > 59:
        odd, shifts = odd.astype(object), shifts.astype(object)
    return odd << shifts, Fraction(2) ** lowest


def common_step(values: np.ndarray) -> float:
    """The greatest common divisor of floats, if sums of them and of their fractions are exact; else 0."""
    values = values[values != 0]
    if not len(values):
        return 1.0
    lowest = int(_odd_parts(values)[1].min())
    if math.frexp(np.abs(values).max())[1] + len(values).bit_length() - lowest > 48:
        return 0.0
    return math.ldexp(int(np.gcd.reduce(np.abs(np.ldexp(values, -lowest)).astype(np.int64))), lowest)


def nearest_float(value: Fraction) -> float:
    """Like ``float``, with an infinity in place of an overflow."""
    if abs(value) > sys.float_info.max:
        return math.inf if value > 0 else -math.inf
    return float(value)


def round_down(value: Fraction) -> float:
    """The greatest float that is not above ``value``."""
    nearest = nearest_float(value)
    return math.nextafter(nearest, -math.inf) if nearest > value else nearest
