"""Improves the best state of a model that is too large to finish, for as long as the limits allow."""

from dwave_persist._splitting.anytime.answers import read_answer, rounding_of
from dwave_persist._splitting.anytime.landscape import Landscape
from dwave_persist._splitting.anytime.search import AnytimeSearch

__all__ = ["AnytimeSearch", "Landscape", "read_answer", "rounding_of"]
