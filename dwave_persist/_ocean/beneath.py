"""What lies beneath a child sampler: a fixed graph, an embedding, a QPU.

``dimod.child_structure_dfs`` cannot tell: it passes through ``EmbeddingComposite``, which accepts any graph,
and cannot enter ``DWaveCliqueSampler``. Layers are known by their attributes where those tell enough, so that
other people's samplers are understood too.
"""

import inspect
from collections.abc import Iterator
from itertools import takewhile

import dimod

from dwave_persist._ocean.kinds import is_a

__all__ = [
    "acts_on_qubits",
    "adds_couplings",
    "drops_variables",
    "embedding_beneath",
    "embeds",
    "fits",
    "graph_keeper",
    "has_fixed_embedding",
    "is_lazy_embedding",
    "layers",
    "layers_above_embedding",
    "needs_keep_structure",
    "qpu_beneath",
    "splits",
]


def layers(sampler: dimod.Sampler) -> Iterator[dimod.Sampler]:
    """Yield ``sampler``, its child, that one's child, and so on."""
    while sampler is not None:
        yield sampler
        sampler = _child_of(sampler)


def layers_above_embedding(sampler: dimod.Sampler) -> Iterator[dimod.Sampler]:
    """Yield the layers that see variables, not qubits, short of the embedding itself."""
    return takewhile(lambda layer: not embeds(layer), layers(sampler))


def drops_variables(sampler: dimod.Sampler) -> bool:
    """Tell whether one of Ocean's composites may hand the embedding only some of a model's variables."""
    return any(
        is_a(layer, "CutOffComposite", "ConnectedComponentsComposite")
        or (is_a(layer, "FixVariablesComposite") and getattr(layer, "algorithm", None) != "explicit")
        for layer in layers_above_embedding(sampler)
    )


def splits(sampler: dimod.Sampler) -> bool:
    """Tell whether a layer is ``CliqueSplittingComposite``, which fits each piece to what lies beneath it."""
    return any(hasattr(layer, "_embeds_pieces") for layer in layers(sampler))


def fits(bqm: dimod.BinaryQuadraticModel, structured: dimod.Sampler) -> bool:
    """Tell whether ``bqm`` is a subgraph, under its own labels, of the graph of ``structured``.

    ``valid_bqm_graph`` reads a cached adjacency, which is stale after a failover.
    """
    nodes = structured.nodelist or ()
    if bqm.num_variables > len(nodes) or not set(nodes).issuperset(bqm.variables):
        return False
    edges = set(map(tuple, structured.edgelist))
    return all((u, v) in edges or (v, u) in edges for u, v, bias in bqm.iter_quadratic() if bias)


def adds_couplings(reduced: dimod.BinaryQuadraticModel, original: dimod.BinaryQuadraticModel) -> bool:
    """Tell whether ``reduced`` may need a coupler that ``original`` did not."""
    return any(v not in original.adj[u] for u, v in reduced.quadratic)


def graph_keeper(sampler: dimod.Sampler) -> dimod.Sampler | None:
    """Return the structured layer whose graph a model must fit, or None if any graph is accepted."""
    for layer in layers(sampler):
        if isinstance(layer, dimod.Structured):
            return layer
        if embeds(layer):
            return None
    return None


def needs_keep_structure(sampler: dimod.Sampler) -> bool:
    """Tell whether ``sampler`` could refuse a model that it accepts, once a coupling is added."""
    keeper = graph_keeper(sampler)
    if keeper is None:
        return "pos" in sampler.parameters  # PlanarGraphSolver: a new coupling may cross another
    if is_lazy_embedding(keeper):
        return True  # even while it is unset or complete: every call must reduce as the first one did
    size = len(keeper.nodelist)
    return len(keeper.edgelist) < size * (size - 1) // 2


def embedding_beneath(sampler: dimod.Sampler) -> dimod.Sampler | None:
    """Return the first layer that maps variables to chains of qubits, or None."""
    return next(filter(embeds, layers(sampler)), None)


def has_fixed_embedding(sampler: dimod.Sampler) -> bool:
    """Tell whether the first embedding beneath keeps its chains from one call to the next."""
    return isinstance(embedding_beneath(sampler), dimod.Structured)


def is_lazy_embedding(layer: dimod.Sampler) -> bool:
    """Tell whether ``layer`` freezes the embedding of the first model it is given."""
    return is_a(layer, "LazyFixedEmbeddingComposite") and not is_a(layer, "FixedEmbeddingComposite")


def qpu_beneath(sampler: dimod.Sampler) -> dimod.Sampler | None:
    """Return the lowest layer that is a QPU, whose ``to_networkx_graph()`` suits busclique, or None."""
    found = None
    for layer in layers(sampler):
        if isinstance(layer, dimod.Structured) and "topology" in layer.properties:
            found = layer
    return found


def acts_on_qubits(sampler: dimod.Sampler, keyword: str) -> bool:
    """Tell whether ``keyword`` is taken beneath an embedding, and so speaks of qubits, not variables."""
    embedding = embedding_beneath(sampler)
    if embedding is None:
        return False
    is_beneath = False
    for layer in layers(sampler):
        if _takes(layer, keyword):
            return is_beneath
        is_beneath = is_beneath or layer is embedding
    return False


def _child_of(layer: dimod.Sampler) -> dimod.Sampler | None:
    children = getattr(layer, "children", None)
    if children is None:
        return getattr(layer, "child", None)  # DWaveCliqueSampler
    return children[0] if children else None


def embeds(layer: dimod.Sampler) -> bool:
    """Tell whether ``layer`` maps variables to chains of qubits."""
    return (
        getattr(layer, "target_structure", None) is not None  # None: AutoEmbedding with nothing to embed in
        or hasattr(type(layer), "largest_clique_size")  # DWaveCliqueSampler; reading it would run a search
        or (isinstance(layer, dimod.Structured) and hasattr(layer, "embeddings"))  # TilingComposite
        or getattr(layer, "_embeds_pieces", False)  # CliqueSplittingComposite
    )


def _takes(layer: dimod.Sampler, keyword: str) -> bool:
    # Neither test is enough: SpinReversalTransformComposite does not list "srts", and
    # FixVariablesComposite takes "fixed_variables" out of **parameters.
    if keyword in inspect.signature(layer.sample).parameters:
        return True
    child = _child_of(layer)
    return keyword in layer.parameters and (child is None or keyword not in child.parameters)
