"""``MinimizeEnergy`` for chains that are not known until the samples come back."""

import copy
from collections.abc import Sequence
from typing import Any

import dimod

__all__ = ["MendingAnyChains", "holds_model"]


def holds_model(method: Any) -> bool:
    """Tell whether a chain-break method, or one in a list of them, mends by the energies of a model."""
    if isinstance(method, list | tuple):
        return any(map(holds_model, method))
    return isinstance(getattr(method, "bqm", None), dimod.BinaryQuadraticModel)


class MendingAnyChains:
    """Runs a ``MinimizeEnergy`` on ``bqm``, with whatever chains the embedding gave its variables.

    Ocean passes the chains in the order of the model's variables. Any further ones are of idle variables.
    """

    def __init__(self, method: Any, bqm: dimod.BinaryQuadraticModel) -> None:
        self._method, self.bqm = method, bqm
        self.__name__ = type(method).__name__  # for ``embedding_context``

    def __call__(self, samples: dimod.SampleSet, chains: Sequence[Any]) -> Any:
        # DWaveCliqueSampler embeds the Ising form of a binary model.
        model = self.bqm.change_vartype(samples.vartype, inplace=False)
        model.relabel_variables_as_integers()
        model.resize(len(chains))
        method = copy.copy(self._method)
        method.bqm, method.chain_to_var = model, {frozenset(chain): v for v, chain in enumerate(chains)}
        return method(samples, chains)
