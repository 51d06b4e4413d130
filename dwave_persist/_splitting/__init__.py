"""Splitting of models and graphs that are larger than the child sampler."""

from dwave_persist._splitting.composite import CliqueSplittingComposite

__all__ = ["CliqueSplittingComposite"]
