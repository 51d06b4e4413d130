"""The table of child keywords that are tied to variables. Any other keyword is forwarded as it is."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import dimod
import numpy as np
from dimod.variables import Variables

from dwave_persist._ocean.beneath import (
    acts_on_qubits,
    drops_variables,
    embedding_beneath,
    graph_keeper,
    has_fixed_embedding,
    layers,
)
from dwave_persist._ocean.keywords import readers as read
from dwave_persist._ocean.keywords import writers as write
from dwave_persist._ocean.keywords.chain_breaks import holds_model
from dwave_persist._ocean.kinds import is_a
from dwave_persist._ocean.uncalled import may_take
from dwave_persist._reduction import Reduction

__all__ = ["KEYWORDS", "KeywordTranslator"]


def _unchanged(value: Any, _: Any) -> Any:
    return value


def _listed(value: Any, _: Any) -> Any:
    return list(value) if isinstance(value, Iterator) else value  # it is walked once for each piece


class Keyword(NamedTuple):
    """How one keyword reaches the child.

    Attributes:
        read: Checks the value against the caller's model, once, before any work is done.
        write: Turns what ``read`` returned into the value for one reduced model or piece.
        under_embedding: What to do if the sampler that takes the keyword lies beneath an embedding, where it
            speaks of qubits: ``"forward"`` it untouched, ``"refuse"`` it, or ``"translate"`` all the same.
    """

    read: Callable[[Any, read.Source], Any]
    write: Callable[[Any, write.Target], Any]
    under_embedding: Literal["translate", "forward", "refuse"]


KEYWORDS: Mapping[str, Keyword] = {
    # Applied by the composite before it reduces or splits. FixVariablesComposite warns if it gets none.
    "fixed_variables": Keyword(read.fixed_values, lambda value, target: {}, "refuse"),
    # Warm starts
    "initial_states": Keyword(read.states, write.states, "refuse"),
    "initial_state": Keyword(read.qpu_state, write.qpu_state, "translate"),
    "initial_sample": Keyword(read.one_state, write.one_state, "refuse"),
    "init_sample": Keyword(read.states_or_maker, write.states_or_maker, "refuse"),
    # Embedding composites
    "chain_strength": Keyword(_unchanged, write.chain_strength, "translate"),
    "chain_break_method": Keyword(_unchanged, write.chain_break_method, "translate"),
    "embedding_parameters": Keyword(_unchanged, write.embedding_parameters, "translate"),
    # QPU. Offsets and flux biases are lists over all its qubits, used or not.
    "anneal_offsets": Keyword(_unchanged, _unchanged, "forward"),
    "flux_biases": Keyword(_unchanged, _unchanged, "forward"),
    "h_gain_schedule": Keyword(read.gain_ending_at_one, _unchanged, "translate"),
    # dwave-preprocessing
    "ignored_variables": Keyword(_listed, write.merged_variables, "forward"),
    "ignored_interactions": Keyword(_listed, write.merged_interactions, "forward"),
    "components": Keyword(_listed, write.components, "refuse"),
    "srts": Keyword(read.in_model_order, write.in_model_order, "refuse"),
    # dwave-samplers
    "elimination_order": Keyword(_listed, write.remaining, "refuse"),
    "tenure": Keyword(_unchanged, write.tenure, "translate"),
    "energy_threshold": Keyword(_unchanged, write.energy_threshold, "refuse"),
    "pos": Keyword(_unchanged, write.drawing, "refuse"),
    "trans_fields": Keyword(read.in_sorted_order, write.in_sorted_order, "forward"),
    "qubits_per_chain": Keyword(read.single_qubit_chains, _unchanged, "translate"),
    "num_breaks": Keyword(read.path_integral_state, _unchanged, "translate"),
    "breaks_in": Keyword(read.path_integral_state, _unchanged, "translate"),
}


class KeywordTranslator:
    """The child's keywords for one call of a composite, ready to be written for any smaller model.

    It keeps no reference to the child, never changes once built, and pickles if the values do.

    Args:
        parameters: The keywords meant for the child. They are not modified.
        child: The sampler that will get them.
        variables: The variables of the caller's model, in order.
        vartype: Its vartype.
        takes_starts: The composite starts from ``initial_states`` itself, so the child need not take them.

    Raises:
        ValueError: If a keyword does not fit the model or cannot be translated. The message names it.
    """

    def __init__(
        self,
        parameters: Mapping[str, Any],
        child: dimod.Sampler,
        variables: Iterable[Hashable],
        vartype: dimod.Vartype,
        *,
        takes_starts: bool = False,
    ) -> None:
        self._starts: read.Columns | None = None
        self._forwarded = dict(parameters)
        self._read: dict[str, Any] = {}
        tied = [name for name in KEYWORDS if parameters.get(name) is not None]
        self._source = read.Source(Variables(variables if tied else ()), vartype)
        if "initial_state" in tied:
            self._source = replace(self._source, list_order=_list_order(child))
        self._drops_variables = bool(tied) and drops_variables(child)
        self._fixed_embedding = bool(tied) and has_fixed_embedding(child)
        self._is_for_tabu = bool(tied) and "tenure" in child.parameters

        for name in tied:  # in the table's order, so that the fixed variables are known to the others
            keyword = KEYWORDS[name]
            with _naming(name):
                if name == "initial_states" and takes_starts:
                    self._starts = keyword.read(self._forwarded.pop(name), self._source)
                    if may_take(child, name) and not acts_on_qubits(child, name):
                        self._read[name] = self._starts
                    continue
                if keyword.under_embedding != "translate" and acts_on_qubits(child, name):
                    if keyword.under_embedding == "forward":
                        continue
                    raise ValueError(
                        "it goes to a sampler beneath an embedding, where it describes the embedded form "
                        "of the whole model; put that sampler above the embedding composite"
                    )
                if name == "chain_break_method" and self._cannot_mend(parameters[name]):
                    raise ValueError(
                        "it holds a model, and a layer above the embedding drops variables, so that it "
                        "cannot tell whose chains it is given; use majority_vote, or a fixed embedding"
                    )
                self._read[name] = keyword.read(self._forwarded.pop(name), self._source)
            if name == "fixed_variables":
                self._source = replace(self._source, fixed=self._read[name])
                if name not in child.parameters:
                    del self._read[name]

    @property
    def fixed(self) -> Mapping[Hashable, int]:
        """The caller's ``fixed_variables``. The composite must apply them before it reduces or splits."""
        return self._source.fixed

    @property
    def num_initial_states(self) -> int:
        """The number of rows in ``initial_states``, which children take as the default ``num_reads``."""
        return len(self._read["initial_states"].array) if "initial_states" in self._read else 0

    def starts(self, labels: Iterable[Hashable]) -> np.ndarray:
        """The rows of ``initial_states`` as booleans, in which a fixed variable is False; perhaps none."""
        if self._starts is None:
            return np.empty((0, 0), bool)
        array, columns = self._starts
        places = [-1 if v in self.fixed else columns.index(v) for v in labels]
        return np.pad(array, ((0, 0), (0, 1)))[:, places]

    def for_reduction(
        self,
        model: dimod.BinaryQuadraticModel,
        reduction: Reduction | None,
        unreduced: Callable[[], dimod.BinaryQuadraticModel],
    ) -> dict[str, Any]:
        """Return the keywords for ``model``: what remains of ``unreduced()``, and any idle variables."""
        stack = self._fixed_embedding, self._drops_variables
        return self._write(write.Target(model, self._source, *stack, reduction, unreduced, self._is_for_tabu))

    def for_piece(self, piece: dimod.BinaryQuadraticModel) -> dict[str, Any]:
        """Return the keywords for a model over some of the original labels, in either vartype."""
        return self._write(write.Target(piece, self._source, self._fixed_embedding, self._drops_variables))

    def _cannot_mend(self, method: Any) -> bool:
        return self._drops_variables and not self._fixed_embedding and holds_model(method)

    def _write(self, target: write.Target) -> dict[str, Any]:
        parameters = dict(self._forwarded)
        for name, value in self._read.items():
            with _naming(name):
                parameters[name] = KEYWORDS[name].write(value, target)
        return parameters


def _list_order(child: dimod.Sampler) -> Literal["qubits", "model", "sorted"]:
    """A QPU indexes a list by qubit, and an embedding by label. OpenJij's own model sorts its labels."""
    if graph_keeper(child) is not None or embedding_beneath(child) is not None:
        return "qubits"
    return "sorted" if any(is_a(layer, "BaseSampler") for layer in layers(child)) else "model"


@contextmanager
def _naming(keyword: str) -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"cannot pass {keyword!r} to the child: {error}") from error
