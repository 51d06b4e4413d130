"""Say why a child refused a reduced model, and which stack works instead."""

import dimod

from dwave_persist._ocean.beneath import fits, graph_keeper, is_lazy_embedding, layers
from dwave_persist._ocean.kinds import is_a

__all__ = ["add_notes", "advice_on", "found_no_embedding"]


def add_notes(error: Exception, *notes: str | None) -> None:
    """Add each note that ``error`` lacks.

    The error is not wrapped: ``AutoEmbeddingComposite`` and dwave-hybrid retry according to its type.
    """
    for note in notes:
        if note and note not in getattr(error, "__notes__", ()):
            error.add_note(note)


def found_no_embedding(error: BaseException, *, by_search: bool = False) -> bool:
    """Tell whether a model did not embed, which Ocean says only in the text of a plain ``ValueError``.

    ``by_search`` leaves out ``DWaveCliqueSampler``, for which only the number of variables counts.
    """
    texts = ["no embedding found"] if by_search else ["no embedding found", "cannot embed"]
    return isinstance(error, ValueError) and any(text in str(error).lower() for text in texts)


def advice_on(
    error: Exception,
    child: dimod.Sampler,
    original: dimod.BinaryQuadraticModel,
    reduced: dimod.BinaryQuadraticModel,
) -> str | None:
    """Return the likely cause of the child's ``error`` and its remedy, if one is known."""
    if found_no_embedding(error):
        return (
            "What remains is still too large to embed. To split it into pieces that fit, use "
            "PersistencyReductionComposite(CliqueSplittingComposite(qpu))."
        )
    keeper = graph_keeper(child)
    if keeper is not None and keeper.nodelist is not None and not fits(reduced, keeper):
        return _misfit(keeper, original)
    if any(is_a(layer, "PlanarGraphSolver") for layer in layers(child)):
        return (
            "PlanarGraphSolver needs three or more variables and no linear biases, which fixing a variable "
            'creates. Pass rules=["dominance"], which only merges variables in such a model.'
        )
    return None


def _misfit(keeper: dimod.Sampler, original: dimod.BinaryQuadraticModel) -> str:
    name = type(keeper).__name__
    if fits(original, keeper):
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
