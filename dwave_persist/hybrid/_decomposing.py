"""Reduction as a decomposer, and expansion as its composer."""

import copy
from collections.abc import Iterable
from typing import Any

import hybrid
from hybrid import traits

from dwave_persist._model import best_first
from dwave_persist.hybrid._reducer import Reducer

__all__ = ["PersistencyComposer", "PersistencyDecomposer"]


class PersistencyDecomposer(
    traits.ProblemDecomposer, traits.SubsamplesProducing, traits.SISO, hybrid.Runnable
):
    """Make the reduced ``problem`` the ``subproblem``; follow it with :class:`PersistencyComposer`.

    It also sets ``reduction``, and replaces ``subsamples`` with the projection of ``samples``, so a
    subproblem sampler starts from the current samples and never from those of another subproblem. If the
    rules solve the problem, the subproblem is empty.

    Args:
        strict: As for :func:`~dwave_persist.reduce_bqm`.
        rules: Likewise.
        keep_structure: Likewise. Set it if the subproblem goes to a fixed embedding or a bare QPU.
        effort: Likewise.
        **runopts: As for any runnable.

    Examples:
        >>> import dimod, hybrid
        >>> from dwave_persist.hybrid import PersistencyComposer, PersistencyDecomposer
        >>> workflow = PersistencyDecomposer() | hybrid.TabuSubproblemSampler() | PersistencyComposer()
        >>> bqm = dimod.BQM({"a": -1}, {"ab": 1, "bc": 1}, 0, "SPIN")
        >>> state = workflow.run(hybrid.State.from_problem(bqm)).result()
        >>> float(state.samples.first.energy)
        -3.0
    """

    def __init__(
        self,
        *,
        strict: bool = False,
        rules: Iterable[str] | None = None,
        keep_structure: bool = False,
        effort: float = 1.0,
        **runopts: Any,
    ) -> None:
        super().__init__(**runopts)
        self.outputs.add("reduction")
        self._reduce = Reducer(strict, rules, keep_structure, effort)

    def __repr__(self) -> str:
        return f"{self.name}({self._reduce})"

    def next(self, state: hybrid.State, **runopts: Any) -> hybrid.State:
        """Return the state with ``subproblem``, ``subsamples`` and ``reduction`` set."""
        # Its own object for each state: one branch may fill its caches while another deep-copies it.
        reduction = copy.copy(self._reduce(state.problem, runopts))
        return state.updated(
            reduction=reduction, subproblem=reduction.bqm.copy(), subsamples=reduction.project(state.samples)
        )


class PersistencyComposer(traits.SubsamplesComposer, traits.SISO, hybrid.Runnable):
    """Expand ``subsamples`` into ``samples``, by the ``reduction`` that :class:`PersistencyDecomposer` set.

    Every row is kept, best first, with the info and data vectors. A solved problem gives its optimum,
    whatever the subproblem sampler made of an empty model; otherwise no subsamples leave ``samples`` as they
    were. ``subsamples`` is removed, since the sampler after another decomposer would try to start from it.

    Args:
        **runopts: As for any runnable.
    """

    def __init__(self, **runopts: Any) -> None:
        super().__init__(**runopts)
        self.inputs.add("reduction")

    def next(self, state: hybrid.State, **runopts: Any) -> hybrid.State:
        """Return the state with ``samples`` replaced."""
        reduction, subsamples = state.reduction, state.subsamples
        remaining = set(reduction.bqm.variables)
        if not remaining:
            samples = reduction.expand({})
        elif not len(subsamples):
            samples = state.samples
        elif set(subsamples.variables) == remaining:
            samples = best_first(reduction.expand(subsamples))
        else:
            raise ValueError(
                "'subsamples' are not samples of the reduced problem; to decompose it further, wrap that "
                "workflow in ReducedWorkflow instead of putting it between the decomposer and the composer"
            )
        if set(samples.variables) != set(state.problem.variables):
            raise ValueError("'reduction' belongs to another problem; run PersistencyDecomposer again")
        composed = state.updated(samples=samples)
        del composed["subsamples"]
        return composed
