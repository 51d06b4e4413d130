"""Tells the formats that are JSON apart, and reads BQPJSON."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from dwave_persist._files import Source
from dwave_persist._readers.dimod_files import checked_model
from dwave_persist._readers.listing import Listing
from dwave_persist._readers.options import Request

__all__ = ["detect_json", "load_json", "read_bqpjson"]


def load_json(source: Source, text: bytes) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise source.error(f"invalid JSON: {error.msg}", error.lineno) from None
    except (ValueError, RecursionError):
        raise source.error(
            "invalid JSON: it is not UTF-8, or is nested or its numbers run on too far"
        ) from None


def detect_json(source: Source, content: Any) -> str:
    keys = content if isinstance(content, dict) else {}
    if keys.get("type") == "BinaryQuadraticModel":
        return "dimod-json"
    if "variable_domain" in keys:
        return "bqpjson"
    if "nodes" in keys and ("links" in keys or "edges" in keys):
        return "node-link"
    raise source.error(
        "this JSON is not BQPJSON, a node-link graph, rows of numbers, or the result of "
        "BinaryQuadraticModel.to_serializable()"
    )


def read_bqpjson(source: Source, model: Any, request: Request) -> Listing:
    """The objective is scale * (terms + offset), to be minimised."""
    with source.damage("BQPJSON"):
        labels = list(model["variable_ids"])
        if not all(type(label) is str or (type(label) is int and abs(label) < 2**63) for label in labels):
            raise ValueError("an id is no integer")
        position = {label: i for i, label in enumerate(labels)}
        linear = np.zeros(len(labels))
        for term in model["linear_terms"]:
            linear[position[term["id"]]] += float(term["coeff"])
        terms = model["quadratic_terms"]
        row, col = (
            np.array([position[term[end]] for term in terms], np.int64) for end in ("id_tail", "id_head")
        )
        if (row == col).any():
            raise ValueError("a quadratic term has one variable twice")
        couplings = row, col, np.array([float(term["coeff"]) for term in terms])
        vartype = {"spin": "SPIN", "boolean": "BINARY"}[model["variable_domain"]]
        listing = checked_model(source, labels, linear, couplings, float(model.get("offset", 0)), vartype)
        scale = float(model.get("scale", 1))
        if not np.isfinite(scale):
            raise ValueError("the scale is not finite")
    return replace(listing, scale=scale)
