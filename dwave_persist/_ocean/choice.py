"""Choose the strongest reduction that the stack beneath will still take."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import dimod

from dwave_persist._ocean.beneath import (
    embedding_beneath,
    fits,
    graph_keeper,
    needs_keep_structure,
    qpu_beneath,
)
from dwave_persist._ocean.conditions import Objection
from dwave_persist._ocean.kinds import is_a
from dwave_persist._reduction import Reduction

__all__ = ["Choice", "choose_reduction"]

Reduce = Callable[..., Reduction]
Judge = Callable[[Reduction], Objection | None]


class Choice(NamedTuple):
    """A reduction, the options that gave it, and the keyword or layer that ruled out a stronger one."""

    reduction: Reduction
    options: dict[str, Any]
    limited_by: str | None = None

    @property
    def size(self) -> int:
        return self.reduction.bqm.num_variables


def choose_reduction(
    reduce: Reduce, options: Mapping[str, Any], child: dimod.Sampler, judge: Judge
) -> Choice:
    """Reduce with ``options``, settling ``keep_structure=None`` and leaving out rules if need be.

    Args:
        reduce: Reduces the model with the options that it is given.
        judge: Returns why the child would refuse what a reduction leaves, or None.

    Raises:
        ValueError: If the child is certain to refuse even the model as it is.
    """

    def reduced(keep_structure: bool) -> Choice:
        return _acceptable(reduce, {**options, "keep_structure": keep_structure}, judge)

    if options["keep_structure"] is not None:
        return reduced(options["keep_structure"])
    if needs_keep_structure(child):
        return reduced(True)
    free = reduced(False)
    qpu = _graph_searched_by(child)
    if not free.size or qpu is None or fits(free.reduction.bqm, qpu) or not fits(reduce(rules=()).bqm, qpu):
        return free
    # The model needs no chains. A few added couplings would take a search, which fails on a full chip.
    kept = reduced(True)
    return free if free.size < kept.size and free.size <= _plainly_embedded_size(qpu) else kept


def _acceptable(reduce: Reduce, options: dict[str, Any], judge: Judge) -> Choice:
    """Use all the rules if the child takes the result; else add them one by one, and keep the harmless."""

    def attempt(rules: tuple[str, ...]) -> tuple[Choice, Objection | None]:
        chosen = {**options, "rules": rules}
        choice = Choice(reduce(**chosen), chosen)
        return choice, judge(choice.reduction) if choice.size else None

    strongest, objection = attempt(options["rules"])
    if objection is None:
        return strongest
    best, last_objection = attempt(())
    rules: tuple[str, ...] = ()
    for rule in options["rules"]:
        choice, remaining = attempt((*rules, rule))
        if remaining is None and (last_objection is not None or choice.size <= best.size):
            best, last_objection, rules = choice, None, (*rules, rule)
    if last_objection is not None and last_objection.is_certain:
        raise last_objection.error()
    return best._replace(limited_by=objection.name)


def _graph_searched_by(child: dimod.Sampler) -> dimod.Sampler | None:
    """Return the structured layer in which the child searches for an embedding of each model, if it does."""
    embedder = embedding_beneath(child)
    if isinstance(embedder, dimod.Structured) or not is_a(embedder, "EmbeddingComposite"):
        return None
    return graph_keeper(embedder.child)  # type: ignore[union-attr]


def _plainly_embedded_size(qpu: dimod.Sampler) -> float:
    """A size at which even a clique embeds, with room to spare.

    The largest clique of Chimera, Pegasus and Zephyr has 0.7 to 0.9 times the root of their couplers.
    """
    return math.sqrt(len(qpu.edgelist)) * 2 / 3 if qpu_beneath(qpu) is not None else 0
