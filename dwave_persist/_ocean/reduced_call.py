"""One call of the reducing composite: from the caller's model to the child, and back."""

import time
from collections.abc import Mapping
from functools import partial
from typing import Any

import dimod

from dwave_persist._model import best_first, export_model
from dwave_persist._ocean.advice import add_notes, advice_on, found_no_embedding
from dwave_persist._ocean.beneath import adds_couplings, drops_variables, embedding_beneath
from dwave_persist._ocean.choice import Choice, choose_reduction
from dwave_persist._ocean.conditions import Objection, conditions_in_force, unmet_condition
from dwave_persist._ocean.deferred import when_resolved
from dwave_persist._ocean.keywords.table import KeywordTranslator
from dwave_persist._ocean.kinds import is_a
from dwave_persist._ocean.uncalled import reads_of_nothing, warn_of_unknown_keywords
from dwave_persist._ocean.whole_chains import chain_strength_without, held_variables, named_chains
from dwave_persist._reduction import Reduction, reduce_model

__all__ = ["ReducedCall"]


class ReducedCall:
    """What one call knows: the model, the child's keywords, and whether a first reduction was refused."""

    def __init__(
        self, composite: dimod.ComposedSampler, bqm: dimod.BinaryQuadraticModel, parameters: Mapping[str, Any]
    ) -> None:
        self._composite, self._child, self._parameters = composite, composite.child, parameters
        start = time.perf_counter()
        self._model = export_model(bqm)
        self._seconds = time.perf_counter() - start
        self._keywords = KeywordTranslator(parameters, self._child, bqm.variables, bqm.vartype)
        self._fixed = self._model.spins_of(self._keywords.fixed)
        self._retried: str | None = None

    def sample(self, options: Mapping[str, Any]) -> dimod.SampleSet:
        """Reduce with ``options``, hand the child what remains, and return the pending expansion."""
        start = time.perf_counter()
        choice = choose_reduction(self._reduce, options, self._child, self._judge)
        self._seconds += time.perf_counter() - start
        reduction, report = choice.reduction, self._report(choice)

        def finish(remainder: dimod.SampleSet) -> dimod.SampleSet:
            sampleset = best_first(reduction.expand(remainder))
            inner = sampleset.info.get("persistency")
            sampleset.info["persistency"] = report if inner is None else {**report, "child": inner}
            return sampleset

        if report["solved"]:
            warn_of_unknown_keywords(self._composite, self._parameters, stacklevel=4)
            reads = self._keywords.num_initial_states
            return finish(reads_of_nothing(reduction.bqm, self._child, self._parameters, reads))

        recover = partial(self._recover, choice, report)
        model, keywords = self._for_child(reduction)
        try:
            result = self._child.sample(model, **keywords)
        except Exception as error:
            return recover(error)
        return when_resolved(result, finish, recover)

    def _reduce(self, **options: Any) -> Reduction:
        return Reduction(reduce_model(self._model, fixed=self._fixed, rounded=True, **options))

    def _unreduced(self) -> dimod.BinaryQuadraticModel:
        """The caller's model as it was at the call, without the fixed variables."""
        return self._reduce(rules=()).bqm

    def _for_child(self, reduction: Reduction) -> tuple[dimod.BinaryQuadraticModel, dict[str, Any]]:
        model = reduction.bqm
        idle = [v for v in held_variables(self._child, self._parameters) if v not in model.variables]
        if idle:
            model = model.copy()
            model.add_linear_from((v, 0) for v in idle)
        keywords = self._keywords.for_reduction(model, reduction, self._unreduced)
        if idle and is_a(embedding_beneath(self._child), "EmbeddingComposite"):
            keywords["chain_strength"] = chain_strength_without(idle, keywords.get("chain_strength"))
        return model, keywords

    def _judge(self, reduction: Reduction) -> Objection | None:
        if not conditions_in_force(self._child, self._parameters) and not drops_variables(self._child):
            return None
        return unmet_condition(reduction.bqm, self._child, self._for_child(reduction)[1])

    def _recover(self, choice: Choice, report: dict[str, Any], error: Exception) -> dimod.SampleSet:
        """Answer the child's error with a second try if one can help, or else explain and raise it."""
        reduced, original = choice.reduction.bqm, self._unreduced()
        if (
            self._retried is None
            and found_no_embedding(error, by_search=True)
            and adds_couplings(reduced, original)
        ):
            self._retried = "no embedding found"
            return self.sample({**choice.options, "keep_structure": True})
        if self._names_dropped_chain(error):
            if self._retried is None and choice.size < original.num_variables:
                self._retried = "embedding_parameters"
                return self.sample({**choice.options, "rules": ()})
            raise ValueError(
                "cannot pass 'embedding_parameters' to the child: it has a chain for a variable that a "
                "layer above the embedding drops; give chains only for variables that reach the embedding"
            ) from error
        add_notes(error, _summary(self._child, report), advice_on(error, self._child, original, reduced))
        raise error

    def _names_dropped_chain(self, error: Exception) -> bool:
        """Tell whether minorminer, before anything was submitted, met a chain of a variable that it lacks."""
        chains = named_chains(self._parameters.get("embedding_parameters"))
        is_minorminers = isinstance(error, RuntimeError) and "_chains" in str(error)
        return is_minorminers and bool(chains) and drops_variables(self._child)

    def _report(self, choice: Choice) -> dict[str, Any]:
        reduction = choice.reduction
        report = {
            "num_variables_before": len(self._model),
            "num_variables_after": int(reduction.bqm.num_variables),
            "num_interactions_before": len(self._model.quadratic),
            "num_interactions_after": int(reduction.bqm.num_interactions),
            "lower_bound": float(reduction.lower_bound),
            "error_bound": float(reduction.error_bound),
            "reduction_time": self._seconds,
            "keep_structure": bool(choice.options["keep_structure"]),
            "solved": not choice.size,
        }
        exceptional = {"limited_by": choice.limited_by, "retried": self._retried}
        return report | {key: value for key, value in exceptional.items() if value is not None}


def _summary(child: dimod.Sampler, report: Mapping[str, Any]) -> str:
    summary = (
        f"PersistencyReductionComposite gave {type(child).__name__} the reduced model: "
        f"{report['num_variables_after']} of {report['num_variables_before']} variables, "
        f"{report['num_interactions_after']} couplings."
    )
    if "limited_by" in report:
        summary += f" Without {report['limited_by']!r} it would have reduced further."
    if "retried" in report:
        summary += " This was the second try; the child had refused a smaller model too."
    return summary
