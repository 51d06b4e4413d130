"""The composite that reduces a model, samples what remains and expands the samples."""

import time
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import dimod
import numpy as np

from dwave_persist._model import best_first, fix_variables, require_bqm, restore_fixed
from dwave_persist._ocean.advice import advise
from dwave_persist._ocean.beneath import needs_keep_structure
from dwave_persist._ocean.keywords.table import KeywordTranslator
from dwave_persist._reduction import Reduction, check_amount, check_flag, check_rules, reduce_bqm

__all__ = ["PersistencyReductionComposite", "checked_options"]


class PersistencyReductionComposite(dimod.ComposedSampler):
    """Hand the child a smaller model with the same minimum, and return samples of the whole model.

    Put it above the embedding, ``PersistencyReductionComposite(EmbeddingComposite(qpu))``, so that only what
    remains has to fit. It keeps nothing from one call to the next, so threads may share it if they may share
    the child.

    Args:
        child: The sampler for the reduced model.
        strict: Keep every optimum, not just one.
        rules: The names of the rules to use, from :data:`RULES`; all of them by default.
        keep_structure: Add no coupling, so that the reduced model is a subgraph of the original. None
            chooses this when the child takes only a fixed graph, as a bare QPU or a fixed embedding does.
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
        if isinstance(child, type) or not (hasattr(child, "sample") and hasattr(child, "parameters")):
            raise TypeError(f"child must be a dimod sampler instance, not {child!r}")
        self._children = [child]
        self._options = checked_options(strict, rules, keep_structure, effort)

    @property
    def children(self) -> list[dimod.Sampler]:
        """The child, in a list."""
        return self._children

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of :meth:`sample`: the child's, the four options and ``fixed_variables``."""
        return {**self.child.parameters, **{name: [] for name in (*self._options, "fixed_variables")}}

    @property
    def properties(self) -> dict[str, Any]:
        """The child's properties, under ``"child_properties"``."""
        return {"child_properties": dict(self.child.properties)}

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
            ``solved``, which is true if nothing remained.

        Raises:
            TypeError: If ``bqm`` is not a binary quadratic model, or an option has the wrong type.
            ValueError: If a bias is not finite, a rule is unknown, or a keyword cannot be translated.
        """
        require_bqm(bqm)
        given: dict[str, Any] = dict(strict=strict, rules=rules, keep_structure=keep_structure, effort=effort)
        options = self._options | {name: value for name, value in given.items() if value is not None}
        if options["keep_structure"] is None:
            options["keep_structure"] = needs_keep_structure(self.child)
        keywords = KeywordTranslator(parameters, self.child, bqm.variables, bqm.vartype)

        start = time.perf_counter()
        unreduced = fix_variables(bqm, keywords.fixed)
        reduction = reduce_bqm(unreduced, **options)
        report = _report(bqm, reduction, time.perf_counter() - start, options["keep_structure"])

        def finish(remainder: dimod.SampleSet) -> dimod.SampleSet:
            sampleset = best_first(restore_fixed(reduction.expand(remainder), keywords.fixed))
            inner = sampleset.info.get("persistency")
            sampleset.info["persistency"] = report if inner is None else {**report, "child": inner}
            return sampleset

        if report["solved"]:
            return finish(self._reads_of_nothing(reduction.bqm, parameters, keywords.num_initial_states))
        translated = keywords.for_reduction(reduction, unreduced)
        try:
            return dimod.SampleSet.from_future(self.child.sample(reduction.bqm, **translated), finish)
        except Exception as error:
            advise(error, self.child, unreduced, reduction.bqm)
            raise

    def _reads_of_nothing(
        self, empty: dimod.BinaryQuadraticModel, parameters: Mapping[str, Any], num_initial_states: int
    ) -> dimod.SampleSet:
        """Answer for the child, since children differ on an empty model: no rows, or even an error."""
        num_reads = parameters.get("num_reads")
        if num_reads is None:
            num_reads = num_initial_states or 1
        if not isinstance(num_reads, Integral):
            raise TypeError(f"num_reads must be a positive integer, not {num_reads!r}")
        if num_reads < 1:
            raise ValueError(f"num_reads must be a positive integer, not {num_reads!r}")

        rows = 1 if parameters.get("answer_mode") == "histogram" else int(num_reads)
        vectors: dict[str, Any] = {"num_occurrences": np.full(rows, num_reads // rows)}
        if "chain_break_fraction" in self.child.parameters and parameters.get("chain_break_fraction", True):
            vectors["chain_break_fraction"] = np.zeros(rows)
        samples = np.empty((rows, 0), dtype=np.int8)
        return dimod.SampleSet.from_samples((samples, []), empty.vartype, empty.offset, **vectors)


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


def _report(
    bqm: dimod.BinaryQuadraticModel, reduction: Reduction, seconds: float, keep_structure: bool
) -> dict[str, Any]:
    return {
        "num_variables_before": int(bqm.num_variables),
        "num_variables_after": int(reduction.bqm.num_variables),
        "num_interactions_before": int(bqm.num_interactions),
        "num_interactions_after": int(reduction.bqm.num_interactions),
        "lower_bound": float(reduction.lower_bound),
        "error_bound": float(reduction.error_bound),
        "reduction_time": seconds,
        "keep_structure": bool(keep_structure),
        "solved": not reduction.bqm.num_variables,
    }
