"""How pieces reach a child: how large they may be, and what adapts them to its graph."""

import copy
import functools
from collections.abc import Hashable, Mapping
from typing import Any

import dimod

from dwave_persist import _ocean as stack
from dwave_persist._splitting.child.embedding import CliqueChains, find_clique_chains
from dwave_persist._splitting.child.submission import Submission

__all__ = ["DEFAULT_MAX_SIZE", "EXACT_SOLVER_MAX_SIZE", "ChildAdapter"]

DEFAULT_MAX_SIZE = 64
#: ``dimod.ExactSolver`` lists every state.
EXACT_SOLVER_MAX_SIZE = 16
#: Keywords that name or order variables, and that are not rewritten when a piece is renamed.
_BOUND_TO_NAMES = (
    "components",
    "elimination_order",
    "ignored_interactions",
    "ignored_variables",
    "initial_sample",
    "pos",
    "srts",
    "trans_fields",
)


class ChildAdapter:
    """A child made ready for pieces of any shape. It never changes, so threads can share it.

    Every piece passes through every layer of the child.

    Attributes:
        sampler: What gets the pieces: the child, or an embedding composite over it.
        max_size: The most variables in a piece.
        fits_pieces: Whether the child has a graph of its own, into which the adapter fits each piece.
    """

    def __init__(self, child: dimod.Sampler, max_size: int | None) -> None:
        self.sampler = child
        self._nodes: list[Hashable] = []  # of a complete graph, after which each piece is renamed
        self._chains: CliqueChains | None = None
        self._chains_go_by_keyword = False
        keeper, qpu = stack.graph_keeper(child), stack.qpu_beneath(child)
        self.fits_pieces = keeper is not None
        if keeper is None:
            capacity = self._use_embedding_composite(qpu, max_size)
        elif stack.is_lazy_embedding(keeper):
            raise ValueError(
                f"{type(keeper).__name__} keeps the embedding of the first piece, which will not fit the "
                "others; give the QPU itself as the child, or an EmbeddingComposite over it"
            )
        elif not stack.needs_keep_structure(child):
            self._nodes = list(keeper.nodelist)
            capacity = max_size = min(max_size or len(self._nodes), len(self._nodes))
        else:
            capacity = self._add_embedding_composite(keeper, keeper is qpu, max_size)
        lists_states = any(isinstance(layer, dimod.ExactSolver) for layer in stack.layers(child))
        self.max_size = max_size or capacity or (EXACT_SOLVER_MAX_SIZE if lists_states else DEFAULT_MAX_SIZE)

    def _add_embedding_composite(self, keeper: dimod.Sampler, is_qpu: bool, wanted: int | None) -> int | None:
        import minorminer
        from dwave.system import AutoEmbeddingComposite, EmbeddingComposite

        if is_qpu and (chains := find_clique_chains(keeper, wanted)):
            self.sampler, self._chains = EmbeddingComposite(self.sampler, find_embedding=chains), chains
            return len(chains)
        search = functools.partial(minorminer.find_embedding, random_seed=0)
        self.sampler = AutoEmbeddingComposite(self.sampler, find_embedding=search)
        return len(keeper.nodelist) if len(keeper.nodelist) < EXACT_SOLVER_MAX_SIZE else None

    def _use_embedding_composite(self, qpu: dimod.Sampler | None, wanted: int | None) -> int | None:
        """Hands a clique embedding to the child's own embedding composite, and returns its size."""
        child = self.sampler
        for layer in stack.layers(child):
            if "largest_clique_size" in dir(layer):  # hasattr would run its search
                return wanted or int(layer.largest_clique_size)
        if qpu is None or not (chains := find_clique_chains(qpu, wanted)):
            return None

        import minorminer
        from dwave.system import AutoEmbeddingComposite, EmbeddingComposite

        embedder = stack.embedding_beneath(child)
        # A search that the user chose or tuned is left to do its work.
        is_default = getattr(embedder, "find_embedding", None) is minorminer.find_embedding
        if is_default and not getattr(embedder, "embedding_parameters", None):
            if type(child) in (EmbeddingComposite, AutoEmbeddingComposite):
                self.sampler = copy.copy(child)
                self.sampler.find_embedding = self._chains = chains
            elif "embedding_parameters" in child.parameters:
                self._chains, self._chains_go_by_keyword = chains, True
        return len(chains)

    def check_keywords(self, parameters: Mapping[str, Any]) -> None:
        """Refuses keywords that could not follow a piece when it is renamed."""
        for name in _BOUND_TO_NAMES if self._nodes else ():
            if parameters.get(name) is not None and not stack.acts_on_qubits(self.sampler, name):
                raise ValueError(
                    f"cannot pass {name!r} to the child: pieces are renamed after the nodes of its graph"
                )

    def pieces_per_call(self, keywords: stack.KeywordTranslator) -> int:
        """How many pieces it is worth gathering for one submission."""
        return 1

    def new_submission(self, keywords: stack.KeywordTranslator) -> Submission:
        return Submission(self._sample)

    def _sample(self, piece: dimod.BinaryQuadraticModel, parameters: dict[str, Any]) -> dimod.SampleSet:
        """Samples a piece and waits for the result, which has the piece's labels."""
        if self._nodes:
            names = dict(zip(piece.variables, self._nodes, strict=False))
            renamed = _renamed(piece, names)
            answer = self.sampler.sample(renamed, **self._rename_keywords(parameters, names, renamed))
            originals = {name: v for v, name in names.items()}
            labels = [originals.get(name, object()) for name in answer.variables]
            return dimod.SampleSet(answer.record, labels, answer.info, answer.vartype)
        if (
            self._chains
            and piece.num_variables <= len(self._chains)
            and not parameters.get("embedding_parameters")
        ):
            embedding = self._chains.assign(piece.variables)
            parameters = _with_chain_breaks_of(piece, embedding, parameters)
            if self._chains_go_by_keyword:
                parameters["embedding_parameters"] = {"fixed_chains": embedding}
        answer = self.sampler.sample(piece, **parameters)
        answer.resolve()
        return answer

    def _rename_keywords(
        self, parameters: dict[str, Any], names: dict[Hashable, Hashable], piece: dimod.BinaryQuadraticModel
    ) -> dict[str, Any]:
        embedding = getattr(stack.embedding_beneath(self.sampler), "embedding", None) or {}
        renamed = _with_chain_breaks_of(piece, embedding, parameters)
        if isinstance(strengths := parameters.get("chain_strength"), Mapping):
            renamed["chain_strength"] = {name: strengths[v] for v, name in names.items()}
        if isinstance(state := parameters.get("initial_state"), Mapping):  # wanted for unused chains too
            renamed["initial_state"] = dict.fromkeys(self._nodes, 1) | {n: state[v] for v, n in names.items()}
        if (states := parameters.get("initial_states")) is not None:
            renamed["initial_states"] = states[0], [names[v] for v in states[1]]
        return renamed


def _with_chain_breaks_of(
    piece: dimod.BinaryQuadraticModel, embedding: Mapping[Hashable, Any], parameters: dict[str, Any]
) -> dict[str, Any]:
    """Copies the keywords, and points ``MinimizeEnergy``, which holds a model and its chains, at these."""

    def aimed(method: Any) -> Any:
        if isinstance(method, list | tuple):
            return list(map(aimed, method))
        return type(method)(piece, embedding) if hasattr(method, "chain_to_var") else method

    return {name: aimed(v) if name == "chain_break_method" else v for name, v in parameters.items()}


def _renamed(
    piece: dimod.BinaryQuadraticModel, names: dict[Hashable, Hashable]
) -> dimod.BinaryQuadraticModel:
    vectors = piece.to_numpy_vectors(sort_labels=False)
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        *vectors, piece.vartype, variable_order=[*names.values()]
    )
