"""The table of child keywords that are tied to variables. Any other keyword is forwarded as it is."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

import dimod
from dimod.variables import Variables

from dwave_persist._ocean.beneath import acts_on_qubits, has_fixed_embedding
from dwave_persist._ocean.keywords import readers as read
from dwave_persist._ocean.keywords import writers as write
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

    Raises:
        ValueError: If a keyword does not fit the model or cannot be translated. The message names it.
    """

    def __init__(
        self,
        parameters: Mapping[str, Any],
        child: dimod.Sampler,
        variables: Iterable[Hashable],
        vartype: dimod.Vartype,
    ) -> None:
        self._forwarded = dict(parameters)
        self._read: dict[str, Any] = {}
        tied = [name for name in KEYWORDS if parameters.get(name) is not None]
        self._source = read.Source(Variables(variables if tied else ()), vartype)
        self._fixed_embedding = bool(tied) and has_fixed_embedding(child)
        self._is_for_tabu = bool(tied) and "tenure" in child.parameters

        for name in tied:  # in the table's order, so that the fixed variables are known to the others
            keyword = KEYWORDS[name]
            with _naming(name):
                if keyword.under_embedding != "translate" and acts_on_qubits(child, name):
                    if keyword.under_embedding == "forward":
                        continue
                    raise ValueError(
                        "it goes to a sampler beneath an embedding, where it describes the embedded form "
                        "of the whole model; put that sampler above the embedding composite"
                    )
                self._read[name] = keyword.read(self._forwarded.pop(name), self._source)
            if name == "fixed_variables":
                self._source = read.Source(self._source.variables, vartype, self._read[name])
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

    def for_reduction(self, reduction: Reduction, unreduced: dimod.BinaryQuadraticModel) -> dict[str, Any]:
        """Return the keywords for ``reduction.bqm``, where ``unreduced`` is the model that was reduced."""
        target = write.Target(
            reduction.bqm, self._source, self._fixed_embedding, reduction, unreduced, self._is_for_tabu
        )
        return self._write(target)

    def for_piece(self, piece: dimod.BinaryQuadraticModel) -> dict[str, Any]:
        """Return the keywords for a model over some of the original labels, in either vartype."""
        return self._write(write.Target(piece, self._source, self._fixed_embedding))

    def _write(self, target: write.Target) -> dict[str, Any]:
        parameters = dict(self._forwarded)
        for name, value in self._read.items():
            with _naming(name):
                parameters[name] = KEYWORDS[name].write(value, target)
        return parameters


@contextmanager
def _naming(keyword: str) -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"cannot pass {keyword!r} to the child: {error}") from error
