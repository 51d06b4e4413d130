"""Reducing a model, the result, and its stored form."""

from dwave_persist._reduction.core import recognise_groups, reduce_model, roof_dual
from dwave_persist._reduction.options import RULES, check_amount, check_flag, check_rules
from dwave_persist._reduction.reduce import reduce_bqm, roof_duality
from dwave_persist._reduction.reduced_model import ReducedModel, WayBack
from dwave_persist._reduction.result import Reduction

__all__ = [
    "RULES",
    "ReducedModel",
    "Reduction",
    "WayBack",
    "check_amount",
    "check_flag",
    "check_rules",
    "recognise_groups",
    "reduce_bqm",
    "reduce_model",
    "roof_dual",
    "roof_duality",
]
