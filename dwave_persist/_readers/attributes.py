"""From a NetworkX graph to a listing, with the weights that its attributes hold."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from dwave_persist._files import WEIGHT_NAMES, Source, plain_name, quote
from dwave_persist._readers.listing import Listing, as_numbers
from dwave_persist._readers.options import Request

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["listing_of"]

_NOT_WEIGHTS = ("id", "key", "label", "edgeid", "name")


def listing_of(source: Source, graph: "nx.Graph", request: Request, numbered: bool = False) -> Listing:
    """``numbered``: the format writes every id as text, so that ``"7"`` is the number 7."""
    labels: Sequence[Any] = list(graph)
    position = {label: i for i, label in enumerate(labels)}
    edges = list(graph.edges(data=True))
    row, col = (np.fromiter((position[edge[end]] for edge in edges), np.int64, len(edges)) for end in (0, 1))
    values = weights = None
    if request.weights is not False:
        nodes = [data for _, data in graph.nodes(data=True)]
        weights = _vertex_weights(source, nodes, _defaults(graph, "node"), request)
        if not request.ignores_edge_weights:
            values = _edge_weights(source, [data for *_, data in edges], _defaults(graph, "edge"), request)
    if request.text_labels:
        labels = list(map(str, labels))
    elif numbered and all(isinstance(label, str) for label in labels):
        labels = as_numbers(list(labels))
    if len(set(labels)) < len(labels):
        raise source.error("two vertices have the same name as text")
    # As in max_cut_ising, parallel edges add up. Two arcs in opposite directions are one edge, as in a list.
    parallel = not graph.is_directed() and len({(u, v) for u, v, _ in edges}) < len(edges)
    if parallel and request.weights is not False and not request.ignores_edge_weights and not request.repeats:
        request.note("the weights of parallel edges are added")
        return Listing(
            source, labels, row, col, np.ones(len(row)) if values is None else values, None, weights, "sum"
        )
    return Listing(source, labels, row, col, values, None, weights)


def _defaults(graph: "nx.Graph", kind: str) -> Mapping[str, Any]:
    defaults = graph.graph.get(f"{kind}_default") if isinstance(graph.graph, dict) else None
    return defaults if isinstance(defaults, dict) else {}


def _numeric_names(items: list[dict[str, Any]], defaults: Mapping[str, Any]) -> list[str]:
    """The attributes that hold a number somewhere, or are called weights."""
    names = {
        name: None
        for data in [defaults, *items]
        for name, value in data.items()
        if type(value) in (int, float) or plain_name(name) == "weight"
    }
    return [name for name in names if plain_name(name) not in _NOT_WEIGHTS]


def _edge_weights(
    source: Source, edges: list[dict[str, Any]], defaults: Mapping[str, Any], request: Request
) -> np.ndarray | None:
    if isinstance(request.weights, str):
        if not any(request.weights in data for data in [defaults, *edges]):
            raise source.error(f"no edge has an attribute called {quote(request.weights)}")
        return _values(source, edges, defaults, request.weights, request)
    names = _numeric_names(edges, defaults)
    usual = [name for usual in WEIGHT_NAMES for name in names if plain_name(name) == usual]
    if names and not usual:
        example = f"weights={names[0]!r}" if names[0].isidentifier() else "weights="
        raise source.error(
            f"the edges have numbers called {quote(', '.join(names))}; say which are the weights, as in "
            f"{example}, or pass weights=False"
        )
    if len(names) > 1 or (names and names != ["weight"]):
        request.note(f"the weights are the attribute {quote(usual[0])}")
    return _values(source, edges, defaults, usual[0], request) if usual else None


def _vertex_weights(
    source: Source, nodes: list[dict[str, Any]], defaults: Mapping[str, Any], request: Request
) -> np.ndarray | None:
    names = _numeric_names(nodes, defaults)
    chosen = [name for name in names if plain_name(name) == "weight"]
    if isinstance(request.weights, str) and request.ignores_edge_weights:
        chosen = [name for name in names if name == request.weights] or chosen
    if not chosen and (biases := [name for name in names if plain_name(name) in (*WEIGHT_NAMES, "h")]):
        if request.ignores_edge_weights:
            request.warn(f"the vertices' {quote(biases[0])} is not taken as their weight; weights= names one")
        elif request.poses_model:
            chosen = biases
    return _values(source, nodes, defaults, chosen[0], request, request.poses_model) if chosen else None


def _values(
    source: Source,
    items: list[dict[str, Any]],
    defaults: Mapping[str, Any],
    name: str,
    request: Request,
    is_bias: bool = False,
) -> np.ndarray:
    default = defaults.get(name, 0 if is_bias else 1)
    if name not in defaults and (missing := sum(name not in data for data in items)):
        request.note(f"{quote(name)} is missing {missing:,} times, and is taken as {default}")
    values = np.empty(len(items))
    for i, data in enumerate(items):
        try:
            values[i] = float(data.get(name, default))
        except (TypeError, ValueError, OverflowError):
            values[i] = math.nan
        if not math.isfinite(values[i]):
            raise source.error(f"the {quote(name)} {quote(data.get(name, default))} is not a finite number")
    return values
