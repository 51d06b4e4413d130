"""A child made ready for pieces of any shape: how large they may be, and by which route they reach it."""

import copy
import functools
from collections.abc import Mapping
from typing import Any

import dimod

from dwave_persist import _ocean as stack
from dwave_persist._splitting.child import routes
from dwave_persist._splitting.child.cache_race import despite_cache_race
from dwave_persist._splitting.child.chip import Chip, chip_of, is_subgraph
from dwave_persist._splitting.child.request import Request
from dwave_persist._splitting.child.routes import Route

__all__ = ["ChildAdapter"]

_DEFAULT_MAX_SIZE = 64
_EXACT_SOLVER_MAX_SIZE = 16  # dimod.ExactSolver lists every state


class ChildAdapter:
    """Threads can share it. It follows a QPU through a failover.

    Attributes:
        fits_pieces: Whether the child has a graph of its own, into which each piece is fitted.
    """

    def __init__(self, child: dimod.Sampler, max_size: int | None) -> None:
        self.child, self._wanted_size = child, max_size
        self.fits_pieces = stack.graph_keeper(child) is not None
        self._qpu = stack.qpu_beneath(child)
        self._latest = self._graph(), _route_to(child)

    def __reduce__(self) -> tuple[Any, ...]:
        """Embeddings stay behind: each process finds them once, and keeps them."""
        return ChildAdapter, (self.child, self._wanted_size)

    def _graph(self) -> tuple[Any, ...]:
        return () if self._qpu is None else (self._qpu.nodelist, self._qpu.edgelist)

    @property
    def route(self) -> Route:
        """The route for the graph that the QPU has now."""
        if (graph := self._graph()) != self._latest[0]:
            self._latest = graph, _route_to(self.child)
        return self._latest[1]

    def max_size(self, parameters: Mapping[str, Any]) -> int:
        """The most variables in a piece that is sampled with these keywords."""
        route, wanted = self.route, self._wanted_size
        if route.capacity is None:
            lists_states = any(isinstance(layer, dimod.ExactSolver) for layer in stack.layers(self.child))
            return wanted or (_EXACT_SOLVER_MAX_SIZE if lists_states else _DEFAULT_MAX_SIZE)
        if wanted and wanted > route.capacity and not route.is_capacity_final:
            return wanted
        room = route.capacity - self._forbids_fields(parameters)  # a spin of their own carries them
        return max(1, min(wanted or room, room))

    def request_for(self, piece: dimod.BinaryQuadraticModel, keywords: stack.KeywordTranslator) -> Request:
        request = Request(piece, keywords.for_piece(piece), piece.num_variables)
        return request.without_fields() if self._forbids_fields(request.parameters) else request

    def _forbids_fields(self, parameters: Mapping[str, Any]) -> bool:
        return "fast_anneal" in stack.conditions_in_force(self.child, parameters)


def _route_to(child: dimod.Sampler) -> Route:
    if (keeper := stack.graph_keeper(child)) is not None:
        return _route_into_graph(child, keeper)
    for layer in stack.layers(child):
        if "largest_clique_size" in dir(layer):  # hasattr would run its search
            return Route(
                child, int(despite_cache_race(functools.partial(getattr, layer, "largest_clique_size")))
            )
    qpu, embedder = stack.qpu_beneath(child), stack.embedding_beneath(child)
    if qpu is not None and (chip := chip_of(qpu, getattr(embedder, "target_structure", None))):
        return _route_through_embedding(child, embedder, qpu, chip)
    return Route(child, routes.stated_limit(child, "maximum_number_of_variables"), is_capacity_final=True)


def _route_into_graph(child: dimod.Sampler, keeper: dimod.Sampler) -> Route:
    """For a child that takes only models that fit the graph of its layer ``keeper``."""
    if stack.is_lazy_embedding(keeper):
        raise ValueError(
            f"{type(keeper).__name__} keeps the embedding of the first piece, which will not fit the "
            "others; give the QPU itself as the child, or an EmbeddingComposite over it"
        )
    if not stack.needs_keep_structure(child):
        return routes.Renaming(child, list(keeper.nodelist))

    import minorminer
    from dwave.system import AutoEmbeddingComposite, EmbeddingComposite

    qpu = stack.qpu_beneath(child)
    if qpu is not None and stack.embedding_beneath(child) is None and (chip := chip_of(qpu, keeper)):
        return routes.OntoChip(_using(chip, EmbeddingComposite(child)), chip)
    search = functools.partial(minorminer.find_embedding, random_seed=0)
    capacity = len(keeper.nodelist) if len(keeper.nodelist) < _EXACT_SOLVER_MAX_SIZE else None
    return Route(AutoEmbeddingComposite(child, find_embedding=search), capacity)


def _route_through_embedding(child: dimod.Sampler, embedder: Any, qpu: dimod.Sampler, chip: Chip) -> Route:
    """For a child with an embedding composite of its own. A search that the user chose is left to work."""
    import minorminer
    from dwave.system import AutoEmbeddingComposite, EmbeddingComposite

    if getattr(embedder, "target_structure", None) is None:
        return Route(child, chip.capacity)
    is_default = embedder.find_embedding is minorminer.find_embedding and not embedder.embedding_parameters
    is_plain = type(embedder) in (EmbeddingComposite, AutoEmbeddingComposite)
    if is_plain and is_default and child is embedder and not embedder.scale_aware:
        return routes.OntoChip(_using(chip, embedder), chip)
    above = routes.layers_above(embedder, child)
    if is_plain and all(type(layer).__module__.startswith(("dimod.", "dwave.")) for layer in above):
        stand_in = _using(chip, embedder)
        if not is_default:
            stand_in.find_embedding = embedder.find_embedding
        return routes.ChainsBySearch(child, embedder, stand_in, chip.capacity)
    if not is_subgraph(embedder.target_structure, qpu):
        raise ValueError(
            f"{type(embedder).__name__} holds the graph that the QPU had before a failover; "
            "build the child again, or give the QPU itself as the child"
        )
    if is_default and "embedding_parameters" in child.parameters:
        return routes.ChainsByKeyword(child, chip)
    return Route(child, chip.capacity)


def _using(chip: Chip, embedder: Any) -> Any:
    """A copy of an embedding composite that has the chip's graph and chains."""
    embedder, graph = copy.copy(embedder), chip.graph
    embedder.find_embedding = chip.find_embedding
    embedder.target_structure = type(embedder.target_structure)(list(graph), list(graph.edges), graph.adj)
    return embedder
