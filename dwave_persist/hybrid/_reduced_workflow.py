"""Run any workflow on the reduced problem."""

from collections.abc import Iterable, Iterator
from typing import Any

import dimod
import hybrid
import numpy as np
from hybrid import traits
from hybrid.concurrency import immediate_executor

from dwave_persist._model import best_first
from dwave_persist.hybrid._reducer import Reducer

__all__ = ["ReducedWorkflow"]

_TIED_TO_PROBLEM = frozenset({"problem", "samples", "subproblem", "subsamples", "embedding", "reduction"})


class ReducedWorkflow(traits.ProblemSampler, traits.SISO, hybrid.Runnable):
    """Reduce ``problem``, run ``workflow`` on what remains, and expand its ``samples``.

    The workflow gets the reduced model as its ``problem`` and the projected ``samples``. Energies are the
    same in both models, so its thresholds keep their meaning. ``subproblem``, ``subsamples``, ``embedding``
    and ``reduction`` cross in neither direction; any other key crosses in both. If the workflow ends in
    several states, their samples are pooled. If the rules solve the problem, the workflow is not run.

    Args:
        workflow: Any runnable that takes one state.
        strict: As for :func:`~dwave_persist.reduce_bqm`.
        rules: Likewise.
        keep_structure: Likewise.
        effort: Likewise.
        **runopts: As for any runnable.

    Examples:
        >>> import dimod, hybrid
        >>> from dwave_persist.hybrid import ReducedWorkflow
        >>> workflow = ReducedWorkflow(hybrid.Loop(hybrid.TabuProblemSampler(timeout=5), max_iter=2))
        >>> bqm = dimod.generators.ran_r(1, 20, seed=1)
        >>> len(hybrid.HybridSampler(workflow).sample(bqm).variables)
        20
    """

    def __init__(
        self,
        workflow: hybrid.Runnable,
        *,
        strict: bool = False,
        rules: Iterable[str] | None = None,
        keep_structure: bool = False,
        effort: float = 1.0,
        **runopts: Any,
    ) -> None:
        if not isinstance(workflow, hybrid.Runnable):
            raise TypeError(f"workflow must be a hybrid.Runnable, not {workflow!r}")
        super().__init__(**runopts)
        self._workflow = workflow
        self._reduce = Reducer(strict, rules, keep_structure, effort)

    def __repr__(self) -> str:
        return f"{self.name}({self._workflow!r}, {self._reduce})"

    def __iter__(self) -> Iterator[hybrid.Runnable]:
        return iter((self._workflow,))

    def next(self, state: hybrid.State, **runopts: Any) -> hybrid.State:
        """Return the state with ``samples`` replaced, best first; unchanged if the workflow gives none."""
        reduction = self._reduce(state.problem, runopts)
        if not reduction.bqm.num_variables:
            return state.updated(samples=reduction.expand({}))

        inner = hybrid.State(_other_keys(state), problem=reduction.bqm.copy())
        if state.samples is not None:
            inner["samples"] = reduction.project(state.samples)
        result = self._workflow.run(inner, **{**runopts, "executor": immediate_executor}).result()

        ends = result if isinstance(result, hybrid.States) else [result]
        updates = {key: value for end in ends for key, value in _other_keys(end).items()}
        found = [reduction.expand(end.samples) for end in ends if end.samples]
        if found:
            updates["samples"] = best_first(_pooled(found))
        return state.updated(**updates)

    def halt(self) -> None:
        """Stop the workflow; what it has found is still expanded."""
        self._workflow.stop()


def _other_keys(state: hybrid.State) -> dict[str, Any]:
    return {key: value for key, value in state.items() if key not in _TIED_TO_PROBLEM}


def _pooled(samplesets: list[dimod.SampleSet]) -> dimod.SampleSet:
    if len(samplesets) == 1:
        return samplesets[0]
    # Branches differ in their data vectors and dtypes, which dimod.concatenate cannot always join.
    samples, energies, counts = (
        np.concatenate([each.record[field] for each in samplesets])
        for field in ("sample", "energy", "num_occurrences")
    )
    first = samplesets[0]  # one reduction expanded them all, so their columns agree
    return dimod.SampleSet.from_samples(
        (samples, first.variables), first.vartype, energies, num_occurrences=counts
    )
