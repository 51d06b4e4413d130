"""Exact integers from floats and fractions, and floats that stay valid bounds."""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

__all__ = [
    "as_integers",
    "in_safe_dtype",
    "nearest_float",
    "nearest_floats",
    "over_common_unit",
    "power_of_two",
    "round_down",
    "round_up",
]

_INT64_BITS = 59  # eight times a sum of this many bits fits
_LONGEST_INTEGER = 2200  # bits; more than the whole range of floats


def nearest_float(value: Fraction) -> float:
    """Like ``float``, with an infinity in place of an overflow."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def round_down(value: Fraction) -> float:
    """The greatest float that is not above ``value``."""
    nearest = nearest_float(value)
    return math.nextafter(nearest, -math.inf) if nearest > value else nearest


def round_up(value: Fraction) -> float:
    """The least float that is not below ``value``."""
    return 0.0 - round_down(-value)


def power_of_two(exponent: int) -> Fraction:
    return Fraction(1 << exponent) if exponent >= 0 else Fraction(1, 1 << -exponent)


def in_safe_dtype(integers: np.ndarray) -> np.ndarray:
    """As int64 if eight times the sum of the magnitudes fits, else as Python's integers."""
    largest = max(int(integers.max(initial=0)), -int(integers.min(initial=0)))
    fits = largest.bit_length() + len(integers).bit_length() <= _INT64_BITS
    return integers.astype(np.int64 if fits else object, copy=False)


def as_integers(values: np.ndarray) -> tuple[np.ndarray, Fraction]:
    """Floats as exact multiples of a power of two, in the dtype that :func:`in_safe_dtype` chooses."""
    mantissas, exponents = np.frexp(values)
    integers = np.ldexp(mantissas, 53).astype(np.int64)
    is_set = integers != 0
    if not is_set.any():
        return integers, Fraction(1)
    zeros = np.bitwise_count((integers & -integers) - 1).astype(np.int64)
    lowest_bits = exponents - 53 + zeros
    lowest = int(lowest_bits[is_set].min())
    odd, shifts = integers >> zeros, np.where(is_set, lowest_bits - lowest, 0)
    if int(exponents[is_set].max()) - lowest + len(odd).bit_length() > _INT64_BITS:
        odd, shifts = odd.astype(object), shifts.astype(object)
    return odd << shifts, power_of_two(lowest)


def over_common_unit(values: Sequence[Fraction]) -> tuple[np.ndarray, Fraction, Fraction]:
    """Fractions as multiples of one unit: the integers, the unit, and a bound on the sum of what was cut off.

    That is zero unless the common denominator has thousands of bits.
    """
    top = max((v.numerator.bit_length() - v.denominator.bit_length() + 1 for v in values if v), default=0)
    finest = power_of_two(top - _LONGEST_INTEGER)
    denominator = 1
    for other in {value.denominator for value in values}:
        denominator = math.lcm(denominator, other)
        if denominator * finest > 1:
            break
    unit = max(Fraction(1, denominator), finest)
    divided = [divmod(v.numerator * unit.denominator, v.denominator * unit.numerator) for v in values]
    integers = np.array([quotient for quotient, _ in divided], object)
    return in_safe_dtype(integers), unit, unit * sum(rest != 0 for _, rest in divided)


def nearest_floats(integers: np.ndarray, unit: Fraction) -> np.ndarray:
    """Each integer times ``unit``, rounded once.

    Raises:
        OverflowError: One is past the range of floats.
    """
    above, below = unit.numerator, unit.denominator
    exponent = above.bit_length() - below.bit_length()
    if above.bit_count() == below.bit_count() == 1 and sys.float_info.min_exp <= exponent <= 0:
        try:
            return np.ldexp(integers.astype(np.float64), exponent)
        except OverflowError:
            pass  # the product may still be in range
    return (integers.astype(object) * above / below).astype(np.float64)
