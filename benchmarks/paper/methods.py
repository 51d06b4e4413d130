"""The paper's three methods and this package's default, as the percentage of variables that each removes."""

import math

import dimod

from dwave_persist import reduce_bqm, roof_duality

METHODS = ("strong", "weak", "probe", "all rules")


def removed(bqm: dimod.BinaryQuadraticModel, method: str) -> float:
    if method in ("strong", "weak"):
        left = len(bqm) - len(roof_duality(bqm, strict=method == "strong")[1])
    elif method == "probe":
        left = len(reduce_bqm(bqm, rules=["roof_duality", "probing"], effort=math.inf).bqm)
    else:
        left = len(reduce_bqm(bqm).bqm)
    return 100 * (1 - left / len(bqm))


def percent(share: float) -> str:
    return f"{share:.1f}".removesuffix(".0")
