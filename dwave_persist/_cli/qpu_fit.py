"""Whether a model fits each family's full-size QPU: by counting, and on request by a search."""

import importlib
import importlib.util
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import dimod
import numpy as np

from dwave_persist._cli.embedding_search import find_chains
from dwave_persist._cli.numbering import numbered_labels

__all__ = ["CHIPS", "Chip", "Fit", "counted_fit", "searched_fit"]

#: Asked for less without its cache, minorminer 0.2.22 can allocate until memory runs out.
_SMALLEST_UNCACHED_CLIQUE = 9


class Chip(NamedTuple):
    """A graph without defects. ``clique`` is the largest that minorminer.busclique embeds in it."""

    family: str
    shape: int
    qubits: int
    couplers: int
    degree: int
    clique: int

    def __str__(self) -> str:
        return f"{self.family.title()} {self.family[0].upper()}{self.shape}"

    def graph(self) -> Any:
        # Older releases of dwave-system bring the graphs in dwave-networkx.
        package = "dwave.graphs" if importlib.util.find_spec("dwave.graphs") else "dwave_networkx"
        return getattr(importlib.import_module(package), f"{self.family}_graph")(self.shape)


CHIPS = (
    Chip("chimera", 16, 2048, 6016, 6, 64),
    Chip("pegasus", 16, 5640, 40484, 15, 180),
    Chip("zephyr", 12, 4800, 45864, 20, 184),
)


@dataclass(frozen=True)
class Fit:
    """``fits`` is None if nobody knows. ``chains`` has the qubits of variable 0, of variable 1, and so on."""

    fits: bool | None
    reason: str
    chains: list[list[int]] | None = None

    @classmethod
    def by(cls, chains: list[list[int]]) -> "Fit":
        sizes = list(map(len, chains))
        return cls(True, f"{sum(sizes)} qubits, longest chain {max(sizes)}", chains)

    def __str__(self) -> str:
        verdict = {True: "yes", False: "no", None: "not known"}[self.fits]
        return f"{verdict}: {self.reason}"

    def facts(self) -> dict[str, Any]:
        sizes = list(map(len, self.chains or []))
        found = {"qubits": sum(sizes) or None, "longest_chain": max(sizes, default=None)}
        return {"fits": self.fits, "reason": self.reason, **found, "chains": self.chains}


def counted_fit(bqm: dimod.BinaryQuadraticModel, chip: Chip) -> Fit:
    size = bqm.num_variables
    if size <= chip.clique:
        return Fit(True, f"any {chip.clique} variables do")
    # A chain of k qubits spends k - 1 couplers on itself, so it has at most k (degree - 2) + 2 neighbours.
    qubits = int(np.ceil((bqm.degrees(array=True) - 2) / (chip.degree - 2)).clip(1).sum())
    couplers = bqm.num_interactions + qubits - size
    for needed, present, name in [(qubits, chip.qubits, "qubits"), (couplers, chip.couplers, "couplers")]:
        if needed > present:
            return Fit(False, f"needs at least {needed} {name}, of {present}")
    return Fit(None, f"over {chip.clique} variables, so it depends on the couplings")


def searched_fit(bqm: dimod.BinaryQuadraticModel, chip: Chip, seconds: float) -> Fit:
    """The embedding of fewest qubits among the model as it is, a clique's and a search's."""
    from minorminer import busclique

    known, labels = counted_fit(bqm, chip), numbered_labels(bqm)
    if known.fits is False or not labels:
        return known
    graph, size = chip.graph(), len(labels)
    if all(v in graph for v in labels) and all(graph.has_edge(u, v) for u, v in bqm.quadratic):
        return Fit.by([[cast(int, v)] for v in labels])
    found = []
    if size <= chip.clique:
        wanted = max(size, _SMALLEST_UNCACHED_CLIQUE)
        found.append(busclique.find_clique_embedding(wanted, graph, use_cache=False))
    if not any(found) or size < _SMALLEST_UNCACHED_CLIQUE or bqm.num_interactions < size * size / 4:
        _, (row, col, _), _ = bqm.to_numpy_vectors(labels)
        edges = np.c_[row, col].tolist()
        found.append(find_chains(size, edges, list(graph.edges), seconds))
    embeddings = [[list(embedding[i]) for i in range(size)] for embedding in found if embedding]
    if embeddings:
        return Fit.by(min(embeddings, key=lambda chains: sum(map(len, chains))))
    return known if known.fits else Fit(None, f"no embedding found with --embed-time {seconds:g}")
