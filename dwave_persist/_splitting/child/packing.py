"""Several pieces in one submission to a QPU, each embedded, scaled and unembedded on its own.

``ParallelEmbeddingComposite`` cannot do this: its embeddings are all of one graph and are fixed when it is
built, and it takes one scale and one chain-break method for all.
"""

from typing import Any

import dimod
import numpy as np

from dwave_persist import _ocean as stack
from dwave_persist._splitting.child.chip import Chains, Chip, count_qubits
from dwave_persist._splitting.child.floor_plan import FloorPlan
from dwave_persist._splitting.child.ranges import range_used, with_fields_at_ancillas
from dwave_persist._splitting.child.request import Request
from dwave_persist._splitting.child.submission import Answers

__all__ = ["PackedPieces"]

_EMBEDDING_KEYWORDS = {
    "chain_break_fraction",
    "chain_break_method",
    "chain_strength",
    "embedding_parameters",
    "return_embedding",
}


class PackedPieces:
    """A submission that does the work of ``embedder``, an embedding composite, and goes to its child.

    Args:
        request: The first piece. If it stays alone, it gets the best chains of its size.
        plan: Has the places; None keeps the piece alone.
    """

    def __init__(self, request: Request, embedder: Any, chip: Chip, plan: FloorPlan | None) -> None:
        self.requests = [request]
        self._embedder, self._chip, self._plan = embedder, chip, plan
        self._places: list[Chains] = []

    def add(self, request: Request) -> bool:
        size = request.model.num_variables
        if self._plan is None or not self._chip.best_chains(size):
            return False
        if not self._places and (first := self._plan.take(self.requests[0].model.num_variables)):
            self._places.append(first)
        if not self._places or not (chains := self._plan.take(size)):
            return False
        self.requests.append(request)
        self._places.append(chains)
        return True

    def is_full(self) -> bool:
        size = self.requests[-1].model.num_variables
        if self._plan is None or 2 * count_qubits(self._chip.best_chains(size)) > len(self._chip.graph):
            return True
        return bool(self._places) and not self._plan.has_room(size)

    def sample(self) -> Answers:
        child, first = self._embedder.child, self.requests[0]
        is_alone = len(self.requests) == 1
        places = [self._chip.best_chains(first.model.num_variables)] if is_alone else self._places
        pieces = [_EmbeddedPiece(*placed, self._chip) for placed in zip(self.requests, places, strict=True)]
        parameters = {name: v for name, v in first.parameters.items() if name not in _EMBEDDING_KEYWORDS}
        if "warnings" not in child.parameters:
            parameters.pop("warnings", None)
        if parameters.get("initial_state") is not None:
            parameters["initial_state"] = {q: s for piece in pieces for q, s in piece.initial_state().items()}

        conditions = stack.conditions_in_force(child, parameters)
        whole = dimod.BinaryQuadraticModel(dimod.SPIN)
        for piece in pieces:
            if "LinearAncillaComposite" in conditions:
                piece.physical = with_fields_at_ancillas(piece.physical, piece.embedding.values(), self._chip)
            if conditions or not is_alone:
                used = range_used(piece.physical, child, self._chip) or 1.0
                keeps_its_scale = is_alone or "auto_scale" in conditions
                piece.physical.scale(1 / (max(used, 1.0) if keeps_its_scale else used))
            whole.update(piece.physical)
        stack.check_conditions(whole, child, parameters)

        answer = child.sample(whole, **parameters)
        info = dict(answer.info or {})
        return [piece.unembed(answer, self._embedder, info) for piece in pieces], info


class _EmbeddedPiece:
    def __init__(self, request: Request, chains: Chains, chip: Chip) -> None:
        self._request = request = request.in_spins()
        self.embedding = chip.embedding(request.model.variables, chains)
        self.physical = self.embedding.embed_bqm(request.model, request.parameters.get("chain_strength"))
        self.physical.offset = 0.0

    def initial_state(self) -> dict[Any, int]:
        state = self._request.parameters["initial_state"]
        return {q: state[v] for v, chain in self.embedding.items() for q in chain}

    def unembed(self, answer: dimod.SampleSet, embedder: Any, info: dict[str, Any]) -> np.ndarray:
        """The piece's best rows, by its own energies. Adds to ``info`` what ``embedder`` would."""
        from dwave.embedding import unembed_sampleset
        from dwave.system.warnings import WarningHandler

        model, parameters = self._request.model, self._request.parameters
        if not len(answer):
            return self._request.best_rows(answer)
        qubits = list(self.physical.variables)
        columns = answer.record.sample[:, [answer.variables.index(q) for q in qubits]]
        counts = answer.record.num_occurrences
        own = dimod.SampleSet.from_samples_bqm((columns, qubits), self.physical, num_occurrences=counts)

        handler = WarningHandler(parameters.get("warnings") or embedder.warnings_default)
        handler.chain_strength(model, self.embedding.chain_strength, self.embedding)
        handler.chain_length(self.embedding)
        handler.chain_break(own, self.embedding)
        if handler.saved:
            info["warnings"] = [*info.get("warnings", ()), *handler.saved]
        if context := stack.idle_info(embedder, parameters).get("embedding_context"):
            chains = {"embedding": dict(self.embedding), "chain_strength": self.embedding.chain_strength}
            info["embedding_context"] = context | chains
        method = parameters.get("chain_break_method")
        return self._request.best_rows(unembed_sampleset(own, self.embedding, model, method))
