"""The classes of other packages that need special care. This is the only place that names them."""

import sys

__all__ = ["MODULES", "is_a"]

MODULES = {
    "AutoEmbeddingComposite": "dwave.system",
    "CutOffComposite": "dwave.system",
    "DWaveCliqueSampler": "dwave.system",
    "EmbeddingComposite": "dwave.system",
    "FixedEmbeddingComposite": "dwave.system",
    "LazyFixedEmbeddingComposite": "dwave.system",
    "LinearAncillaComposite": "dwave.system",
    "ReverseAdvanceComposite": "dwave.system",
    "ReverseBatchStatesComposite": "dwave.system",
    "ConnectedComponentsComposite": "dwave.preprocessing",
    "FixVariablesComposite": "dwave.preprocessing",
    "ScaleComposite": "dwave.preprocessing",
    "SpinReversalTransformComposite": "dwave.preprocessing",
    "PlanarGraphSolver": "dwave.samplers",
    "BaseSampler": "openjij.sampler.sampler",
}
"""The module that exports each class."""


def is_a(layer: object, *names: str) -> bool:
    """Tell whether ``layer`` is an instance of one of the named classes of :data:`MODULES`.

    Nothing is imported, which would take a second: a class that is not loaded has no instance. If a release
    moves a class, its name among the layer's base classes of the same package still identifies it.
    """
    return any(_is_instance(layer, name, MODULES[name]) for name in names)


def _is_instance(layer: object, name: str, module: str) -> bool:
    if (kind := getattr(sys.modules.get(module), name, None)) is not None:
        return isinstance(layer, kind)
    package = module.partition(".")[0]
    return any(
        base.__name__ == name and base.__module__.partition(".")[0] == package for base in type(layer).__mro__
    )
