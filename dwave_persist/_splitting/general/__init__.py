"""The search for the minimum of any model."""

from dwave_persist._splitting.general.solve import Minimum, minimise

__all__ = ["Minimum", "minimise"]
