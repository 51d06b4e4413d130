"""Sending pieces to the child."""

from dwave_persist._splitting.child.adapter import ChildAdapter
from dwave_persist._splitting.child.factory import AdapterFactory
from dwave_persist._splitting.child.request import Request
from dwave_persist._splitting.child.submission import Submission

__all__ = ["AdapterFactory", "ChildAdapter", "Request", "Submission"]
