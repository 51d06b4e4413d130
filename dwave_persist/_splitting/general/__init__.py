"""The search for the minimum of any model."""

from dwave_persist._splitting.general.model import Model
from dwave_persist._splitting.general.search import search_model

__all__ = ["Model", "search_model"]
