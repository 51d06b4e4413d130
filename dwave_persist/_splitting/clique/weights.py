"""The weights of vertices as exact integers."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from dwave_persist._native.split import WEIGHT_BITS

__all__ = ["Ratio", "scale_weights"]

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
