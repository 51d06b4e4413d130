"""One clique embedding of a QPU, found once and used for every piece."""

from collections.abc import Hashable, Iterable
from typing import Any

import dimod

__all__ = ["CliqueChains", "find_clique_chains"]

#: Asked for less without its cache, minorminer 0.2.22 can allocate until memory runs out.
_SMALLEST_UNCACHED_CLIQUE = 9


class CliqueChains:
    """Chains that all touch each other. Calling it stands in for ``minorminer.find_embedding``."""

    def __init__(self, chains: Iterable[Iterable[Hashable]], couplers: Iterable[tuple]) -> None:
        self._chains = sorted(map(tuple, chains), key=len)
        qubits = {qubit for chain in self._chains for qubit in chain}
        self._couplers = [(p, q) for p, q in couplers if p in qubits and q in qubits]

    def __len__(self) -> int:
        return len(self._chains)

    def assign(self, variables: Iterable[Hashable]) -> dict[Hashable, tuple]:
        """Gives the variables the shortest chains."""
        return dict(zip(variables, self._chains, strict=False))

    def __call__(self, source_edges: list[tuple], target_edges: list[tuple], **options: Any) -> Any:
        import minorminer
        from dwave.embedding import EmbeddedStructure

        variables = [u for u, v in source_edges if u == v]  # an embedding composite adds a loop to each
        if options or len(variables) > len(self):
            return minorminer.find_embedding(source_edges, target_edges, **{"random_seed": 0, **options})
        return EmbeddedStructure(self._couplers, self.assign(variables))


def find_clique_chains(qpu: dimod.Sampler, wanted: int | None) -> CliqueChains | None:
    """The chains of a clique of ``wanted`` vertices, or of the largest there is; None if there is none."""
    from minorminer import busclique

    if not hasattr(qpu, "to_networkx_graph"):
        return None
    graph = qpu.to_networkx_graph()
    try:
        cache = busclique.busgraph_cache(graph)
        embedding = (cache.find_clique_embedding(wanted) if wanted else None) or cache.largest_clique()
    except OSError:  # the cache lives in the Python environment, which may be read-only
        embedding = _largest_without_cache(graph, wanted or len(graph))
    return CliqueChains(embedding.values(), graph.edges) if embedding else None


def _largest_without_cache(graph: Any, high: int) -> dict:
    from minorminer import busclique

    best: dict = {}
    low, high = _SMALLEST_UNCACHED_CLIQUE, max(high, _SMALLEST_UNCACHED_CLIQUE)
    while low <= high:
        size = (low + high) // 2
        if found := busclique.find_clique_embedding(size, graph, use_cache=False):
            best, low = found, size + 1
        else:
            high = size - 1
    return best
