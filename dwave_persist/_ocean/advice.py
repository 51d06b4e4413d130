"""Say why a child refused a reduced model, and which stack works instead."""

import dimod

from dwave_persist._ocean.beneath import (
    embedding_beneath,
    graph_keeper,
    has_fixed_embedding,
    is_lazy_embedding,
    layers,
)
from dwave_persist._ocean.keywords.writers import CHAIN_OPTIONS

__all__ = ["advise"]


def advise(
    error: Exception,
    child: dimod.Sampler,
    original: dimod.BinaryQuadraticModel,
    reduced: dimod.BinaryQuadraticModel,
) -> None:
    """Add notes to the child's ``error``.

    The error is not wrapped: ``AutoEmbeddingComposite`` and dwave-hybrid retry according to its type.
    """
    error.add_note(
        f"PersistencyReductionComposite gave {type(child).__name__} the reduced model: "
        f"{reduced.num_variables} of {original.num_variables} variables, "
        f"{reduced.num_interactions} couplings."
    )
    advice = _too_large(error) or _misfit(child, original, reduced) or _other_cause(error, child)
    if advice:
        error.add_note(advice)


def _too_large(error: Exception) -> str | None:
    if isinstance(error, ValueError) and str(error).startswith(("no embedding found", "Cannot embed")):
        return (
            "What remains is still too large to embed. To split it into pieces that fit, use "
            "PersistencyReductionComposite(CliqueSplittingComposite(qpu))."
        )
    return None


def _misfit(
    child: dimod.Sampler, original: dimod.BinaryQuadraticModel, reduced: dimod.BinaryQuadraticModel
) -> str | None:
    keeper = graph_keeper(child)
    if keeper is None or keeper.nodelist is None or keeper.valid_bqm_graph(reduced):
        return None
    name = type(keeper).__name__
    if keeper.valid_bqm_graph(original):
        return f"Reduction added couplings that {name} lacks. Pass keep_structure=True, or leave it at None."
    if is_lazy_embedding(keeper):
        return (
            f"{name} keeps the embedding of the first reduced model, and other biases leave other "
            "variables. Use EmbeddingComposite, or FixedEmbeddingComposite with an embedding of the whole "
            "model."
        )
    return (
        f"The model does not fit the graph of {name}. "
        "To embed what remains, use PersistencyReductionComposite(EmbeddingComposite(qpu))."
    )


def _other_cause(error: Exception, child: dimod.Sampler) -> str | None:
    names = [type(layer).__name__ for layer in layers(child)]
    built_in = getattr(embedding_beneath(child), "embedding_parameters", {})
    if any(built_in.get(option) for option in CHAIN_OPTIONS):
        return (
            "Chains given to the embedding composite's constructor may name removed variables. "
            "Pass embedding_parameters to sample() only, where they are translated."
        )
    reverse = [name for name in names if name.startswith("Reverse")]
    if isinstance(error, KeyError) and reverse and has_fixed_embedding(child):
        return (
            f"A fixed embedding needs a state for all its variables, and {reverse[0]} has one only for "
            f"those that remain. Put {reverse[0]} above PersistencyReductionComposite."
        )
    if "PlanarGraphSolver" in names:
        return (
            "PlanarGraphSolver needs three or more variables and no linear biases, which fixing a variable "
            'creates. Pass rules=["dominance"], which only merges variables in such a model.'
        )
    return None
