"""The ways in which a piece can reach a child."""

import copy
import dataclasses
from collections.abc import Callable, Hashable, Mapping
from itertools import takewhile
from typing import Any

import dimod

from dwave_persist import _ocean as stack
from dwave_persist._splitting.child.cache_race import despite_cache_race
from dwave_persist._splitting.child.chip import Chip
from dwave_persist._splitting.child.floor_plan import FloorPlan
from dwave_persist._splitting.child.packing import PackedPieces
from dwave_persist._splitting.child.request import Request
from dwave_persist._splitting.child.submission import Answers, SinglePiece, Submission

__all__ = [
    "ChainsByKeyword",
    "ChainsBySearch",
    "OntoChip",
    "Renaming",
    "Route",
    "layers_above",
    "stated_limit",
]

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


def layers_above(embedder: dimod.Sampler, child: dimod.Sampler) -> list[dimod.Sampler]:
    return list(takewhile(lambda layer: layer is not embedder, stack.layers(child)))


def stated_limit(child: dimod.Sampler, name: str) -> int | None:
    """A limit in the properties of any layer, such as those of Leap's hybrid solvers."""
    limits = ((getattr(layer, "properties", None) or {}).get(name) for layer in stack.layers(child))
    return min((int(limit) for limit in limits if limit), default=None)


class Route:
    """Hands each piece to ``sampler`` as it is.

    Attributes:
        sampler: What takes the caller's keywords: the child, or an embedding composite over it.
        capacity: The size of the largest piece that is sure to fit, if there is such a limit.
        is_capacity_final: Whether a larger one is sure not to.
    """

    def __init__(
        self, sampler: dimod.Sampler, capacity: int | None, *, is_capacity_final: bool = False
    ) -> None:
        self.sampler, self.capacity, self.is_capacity_final = sampler, capacity, is_capacity_final
        self._max_biases = stated_limit(sampler, "maximum_number_of_biases")

    def check_keywords(self, parameters: Mapping[str, Any]) -> None:
        """Refuses those that could not follow a piece."""

    def can_pack(self, parameters: Mapping[str, Any]) -> bool:
        """Whether pieces may share a submission."""
        return False

    def new_submission(self, request: Request, max_size: int, check: Callable[[], None]) -> Submission:
        return SinglePiece(request, self.sample)

    def sample(self, request: Request) -> Answers:
        if self._max_biases and sum(request.model.shape) > self._max_biases:
            raise ValueError(f"cannot embed the piece: the child takes at most {self._max_biases} biases")
        request = request.with_idle(stack.held_variables(self.sampler, request.parameters))
        request = request.within_ranges(self.sampler)
        answer = despite_cache_race(lambda: self._call(request))
        return [request.best_rows(answer)], answer.info or {}

    def _call(self, request: Request) -> dimod.SampleSet:
        return self.sampler.sample(request.model, **request.parameters)


class Renaming(Route):
    """For a child whose graph is complete: each piece is named after its nodes, shortest chains first."""

    def __init__(self, child: dimod.Sampler, nodes: list[Hashable]) -> None:
        super().__init__(child, len(nodes), is_capacity_final=True)
        chains = getattr(stack.embedding_beneath(child), "embedding", None) or {}
        self._nodes = sorted(nodes, key=lambda node: len(chains.get(node, ())))

    def check_keywords(self, parameters: Mapping[str, Any]) -> None:
        for name in _BOUND_TO_NAMES:
            if parameters.get(name) is not None and not stack.acts_on_qubits(self.sampler, name):
                raise ValueError(
                    f"cannot pass {name!r} to the child: pieces are renamed after the nodes of its graph"
                )

    def sample(self, request: Request) -> Answers:
        return super().sample(request.renamed(self._nodes))


class OntoChip(Route):
    """Embeds pieces in the place of ``embedder``, which gets only those that need a search."""

    def __init__(self, embedder: dimod.Sampler, chip: Chip) -> None:
        super().__init__(embedder, chip.capacity)
        self._chip = chip

    def can_pack(self, parameters: Mapping[str, Any]) -> bool:
        """Not if rows are chosen by their total energy, or if unused qubits serve as ancillas."""
        return not (
            parameters.get("embedding_parameters")
            or parameters.get("max_answers")
            or any(isinstance(layer, dimod.TruncateComposite) for layer in stack.layers(self.sampler))
            or "LinearAncillaComposite" in stack.conditions_in_force(self.sampler, parameters)
        )

    def new_submission(self, request: Request, max_size: int, check: Callable[[], None]) -> Submission:
        if (
            request.parameters.get("embedding_parameters")
            or request.model.num_variables > self._chip.capacity
        ):
            return super().new_submission(request, max_size, check)
        largest = min(max_size + request.has_reference, self._chip.capacity)
        plan = FloorPlan(self._chip, largest, check) if self.can_pack(request.parameters) else None
        return PackedPieces(request, self.sampler, self._chip, plan)


class ChainsBySearch(Route):
    """For Ocean's composites above an embedding composite: in copies of them, its search returns our chains.

    So the chains suit whatever part of a piece arrives there. The copies are shallow and made for each call,
    which lets a ``TrackingComposite`` go on filling its lists.
    """

    def __init__(
        self, child: dimod.Sampler, embedder: dimod.Sampler, stand_in: dimod.Sampler, size: int
    ) -> None:
        super().__init__(child, size)
        self._embedder, self._stand_in = embedder, stand_in

    def _call(self, request: Request) -> dimod.SampleSet:
        sampler = self._stand_in
        for layer in reversed(layers_above(self._embedder, self.sampler)):
            lists = [name for name, value in vars(layer).items() if value is layer.children]
            sampler, children = copy.copy(layer), [sampler]
            vars(sampler).update(dict.fromkeys(lists, children))
        return sampler.sample(request.model, **request.parameters)


class ChainsByKeyword(Route):
    """For other composites above an embedding composite: it is told the chains, as ``fixed_chains``."""

    def __init__(self, child: dimod.Sampler, chip: Chip) -> None:
        super().__init__(child, chip.capacity)
        self._chip = chip

    def _call(self, request: Request) -> dimod.SampleSet:
        chains = self._chip.best_chains(request.model.num_variables)
        if chains and not request.parameters.get("embedding_parameters"):
            fixed = {"fixed_chains": dict(zip(request.model.variables, chains, strict=True))}
            parameters = request.parameters | {"embedding_parameters": fixed}
            try:
                return super()._call(dataclasses.replace(request, parameters=parameters))
            except RuntimeError as error:  # from minorminer, if a layer has dropped a variable
                if "fixed_chains" not in str(error):
                    raise
        return super()._call(request)
