"""A QPU's working graph, and the clique embeddings on it. Each is found once."""

import bisect
import functools
import threading
from collections.abc import Hashable, Iterable, Set
from types import SimpleNamespace
from typing import Any

import dimod

from dwave_persist._splitting.child.cache_race import despite_cache_race

__all__ = ["Chains", "Chip", "chip_of", "count_qubits", "is_subgraph"]

#: Chains that all touch each other, shortest first. So its first ``k`` embed a clique of ``k``.
Chains = tuple[tuple[Hashable, ...], ...]

_CHIPS_KEPT = 4
_chips: dict[Hashable, "Chip"] = {}
_chips_lock = threading.Lock()


def count_qubits(chains: Chains) -> int:
    return sum(map(len, chains))


def _shortest_first(embedding: dict) -> Chains:
    return tuple(sorted(map(tuple, embedding.values()), key=len))


class Chip:
    """What it returns depends only on the graph, so threads and composites can share it.

    Attributes:
        smallest_search: Asked for less without its cache, minorminer 0.2.22 can allocate without bound.
    """

    def __init__(self, graph: Any) -> None:
        from minorminer import busclique

        self.graph, self._edges = graph, list(graph.edges)
        is_chimera = graph.graph["family"] == "chimera"
        self.smallest_search = max(8, graph.graph["tile"] + 1) if is_chimera else 10
        self._best: dict[int, Chains] = {}
        self._places: dict[int, list[Chains]] = {}
        self._lock = threading.Lock()
        try:
            self._cache = busclique.busgraph_cache(graph)
            despite_cache_race(self._cache.largest_clique)
        except OSError:  # the cache lives in the Python environment, which may be read-only
            self._cache = None

    @functools.cached_property
    def capacity(self) -> int:
        """The size of the largest clique."""
        if self._cache is not None:
            return len(self._cache.largest_clique())
        return bisect.bisect_left(range(1, len(self.graph) + 1), True, key=lambda n: not self.best_chains(n))

    def best_chains(self, size: int) -> Chains:
        """Those that ``DWaveCliqueSampler`` would use; none if the clique is too large."""
        if size not in self._best:
            if self._cache is not None:
                self._best[size] = _shortest_first(self._cache.find_clique_embedding(size))
            else:
                self._best[size] = self._search(max(size, self.smallest_search), frozenset())[:size]
        return self._best[size]

    def place(self, size: int, index: int) -> Chains:
        """One of a row of disjoint embeddings, each on what the earlier ones left; none past its end."""
        with self._lock:
            places = self._places.setdefault(size, [])
            while len(places) <= index and (not places or places[-1]):
                places.append(self._search(size, {q for place in places for chain in place for q in chain}))
        return places[min(index, len(places) - 1)]

    def _search(self, size: int, taken: Set[Hashable]) -> Chains:
        from minorminer import busclique

        nodes = [q for q in self.graph if q not in taken]
        edges = [(p, q) for p, q in self._edges if p not in taken and q not in taken]
        # This is all that busclique reads of a graph, and copying one takes longer than the search.
        rest = SimpleNamespace(graph=self.graph.graph, nodes=lambda: nodes, edges=lambda: edges)
        return _shortest_first(busclique.find_clique_embedding(size, rest, seed=0, use_cache=False))

    def embedding(self, variables: Iterable[Hashable], chains: Chains) -> Any:
        """Gives each variable a chain, as an ``EmbeddedStructure``."""
        from dwave.embedding import EmbeddedStructure

        couplers = self.graph.edges([q for chain in chains for q in chain])
        return EmbeddedStructure(couplers, dict(zip(variables, chains, strict=True)))

    def find_embedding(self, source_edges: list[tuple], target_edges: list[tuple], **options: Any) -> Any:
        """Stands in for ``minorminer.find_embedding``, to which it leaves large models and any options."""
        import minorminer

        variables = [u for u, v in source_edges if u == v]  # an embedding composite adds a loop to each
        if not options and (chains := self.best_chains(len(variables))):
            return self.embedding(variables, chains)
        return minorminer.find_embedding(source_edges, target_edges, **{"random_seed": 0, **options})

    @functools.cached_property
    def coupling_groups(self) -> dict[tuple, int]:
        """On Zephyr, the group of each coupler ``(p, q)`` among those of qubit ``q``."""
        from dwave.system.coupling_groups import coupling_groups

        return {pair: index for index, group in enumerate(coupling_groups(self.graph)) for pair in group}


def is_subgraph(structure: Any, qpu: dimod.Sampler) -> bool:
    """Whether the ``nodelist`` and ``edgelist`` of ``structure`` are a part of the QPU's."""
    if structure.nodelist == qpu.nodelist and structure.edgelist == qpu.edgelist:
        return True
    couplers = set(map(frozenset, qpu.edgelist))
    return set(structure.nodelist) <= set(qpu.nodelist) and couplers >= set(
        map(frozenset, structure.edgelist)
    )


def chip_of(qpu: dimod.Sampler, allowed: Any) -> Chip | None:
    """The QPU's chip, or None if no clique can be found on it.

    Only the ``nodelist`` and ``edgelist`` of ``allowed`` are used, unless they are from before a failover.
    """
    if not hasattr(qpu, "to_networkx_graph"):
        return None
    if allowed is None or not is_subgraph(allowed, qpu):
        allowed = qpu
    nodes, edges = tuple(allowed.nodelist), tuple(map(tuple, allowed.edgelist))
    key = repr(qpu.properties["topology"]), nodes, edges
    with _chips_lock:
        _chips[key] = chip = _chips.pop(key, None) or Chip(_restricted(qpu.to_networkx_graph(), nodes, edges))
        if len(_chips) > _CHIPS_KEPT:
            del _chips[next(iter(_chips))]
    return chip if chip.best_chains(1) else None


def _restricted(graph: Any, nodes: tuple, edges: tuple) -> Any:
    if len(graph) == len(nodes) and graph.number_of_edges() == len(edges):
        return graph
    part = type(graph)(**graph.graph)
    part.add_nodes_from(nodes)
    part.add_edges_from(edges)
    return part
