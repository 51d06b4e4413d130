"""The composite that reduces a model, samples what remains and expands the samples."""

from collections.abc import Iterable
from typing import Any

import dimod

from dwave_persist._model import require_bqm
from dwave_persist._ocean.one_child import OneChildComposite
from dwave_persist._ocean.reduced_call import ReducedCall
from dwave_persist._reduction import check_amount, check_flag, check_rules

__all__ = ["PersistencyReductionComposite", "checked_options"]


class PersistencyReductionComposite(OneChildComposite):
    """Hand the child a smaller model with the same minimum, and return samples of the whole model.

    Put it above the embedding, ``PersistencyReductionComposite(EmbeddingComposite(qpu))``, so that only what
    remains has to fit. It keeps nothing from one call to the next, so threads may share it if they may share
    the child.

    Args:
        child: The sampler for the reduced model.
        strict: Keep every optimum, not just one.
        rules: The names of the rules to use, from :data:`RULES`; all of them by default.
        keep_structure: Add no coupling, so that the reduced model is a subgraph of the original. None
            chooses this when the child takes only a fixed graph, as a bare QPU or a fixed embedding does,
            and when the model fits the QPU as it is, unless what would remain plainly embeds.
        effort: Scales the budget of counted work; ``math.inf`` runs to a fixed point.

    Examples:
        A ring of 100 spins hangs on a core of 20 that no rule can shrink.

        >>> import dimod
        >>> from dwave.samplers import TabuSampler
        >>> from dwave_persist import PersistencyReductionComposite
        >>> bqm = dimod.generators.ran_r(1, 20, seed=1)
        >>> bqm.add_quadratic_from((v, v + 1, 1) for v in range(19, 119))
        >>> bqm.add_quadratic(119, 19, 1)
        >>> sampleset = PersistencyReductionComposite(TabuSampler()).sample(bqm, num_reads=2, seed=1)
        >>> sampleset.record.sample.shape
        (2, 120)
        >>> sampleset.info["persistency"]["num_variables_after"] <= 20
        True
    """

    def __init__(
        self,
        child: dimod.Sampler,
        *,
        strict: bool = False,
        rules: Iterable[str] | None = None,
        keep_structure: bool | None = None,
        effort: float = 1.0,
    ) -> None:
        super().__init__(child)
        self._options = checked_options(strict, rules, keep_structure, effort)

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of :meth:`sample`: the child's, the four options and ``fixed_variables``."""
        return {**self.child.parameters, **{name: [] for name in (*self._options, "fixed_variables")}}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        strict: bool | None = None,
        rules: Iterable[str] | None = None,
        keep_structure: bool | None = None,
        effort: float | None = None,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Reduce ``bqm``, sample what remains, and expand.

        If nothing remains the child is not called, and the optimum is returned ``num_reads`` times.

        Args:
            bqm: The model. It is not modified, and may be changed as soon as this returns.
            strict: Overrides the constructor's value for this call, unless None.
            rules: Likewise.
            keep_structure: Likewise.
            effort: Likewise.
            **parameters: Keywords for the child. Those tied to variables, such as ``initial_states``, are
                given for ``bqm`` and translated. ``fixed_variables`` is applied before reducing.

        Returns:
            Samples of ``bqm`` by rising energy, with the child's info and data vectors; non-blocking if the
            child's result is. ``info["persistency"]`` holds ``num_variables_before``,
            ``num_variables_after``, ``num_interactions_before``, ``num_interactions_after``,
            ``lower_bound``, ``error_bound``, ``reduction_time`` in seconds, ``keep_structure``, and
            ``solved``, which is true if nothing remained. ``limited_by`` is there if rules were left out to
            meet a keyword's condition, and ``retried`` if the child refused a first reduction.

        Raises:
            TypeError: If ``bqm`` is not a binary quadratic model, or an option has the wrong type.
            ValueError: If a bias is not finite, a rule is unknown, or a keyword cannot be translated
                or its condition met.
        """
        require_bqm(bqm)
        given: dict[str, Any] = dict(strict=strict, rules=rules, keep_structure=keep_structure, effort=effort)
        options = self._options | {name: value for name, value in given.items() if value is not None}
        return ReducedCall(self, bqm, parameters).sample(checked_options(**options))


def checked_options(
    strict: bool, rules: Iterable[str] | None, keep_structure: bool | None, effort: float
) -> dict[str, Any]:
    """Return the keywords for ``reduce_bqm``, so that a bad one is refused where it was written."""
    return {
        "strict": check_flag("strict", strict),
        "rules": check_rules(rules),
        "keep_structure": None if keep_structure is None else check_flag("keep_structure", keep_structure),
        "effort": check_amount("effort", effort),
    }
