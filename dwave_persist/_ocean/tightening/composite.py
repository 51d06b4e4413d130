"""The composite that samples a model with tightened penalties, and repairs the samples."""

from collections.abc import Hashable, Mapping
from typing import Any, NoReturn

import dimod
import numpy as np

from dwave_persist._model import IntegerTerms, ModelArrays, best_first, export_model, read_samples
from dwave_persist._ocean.advice import add_notes
from dwave_persist._ocean.conditions import unmet_condition
from dwave_persist._ocean.deferred import when_resolved
from dwave_persist._ocean.keywords.table import KeywordTranslator
from dwave_persist._ocean.one_child import OneChildComposite
from dwave_persist._ocean.tightening.model import as_floats, largest_biases, tighten_model
from dwave_persist._reduction import reduce_model

__all__ = ["PenaltyTighteningComposite"]

#: The variables stay, so the keywords that matter hold a model or an energy, or change the model.
_TRANSLATED = ("fixed_variables", "chain_break_method", "energy_threshold", "h_gain_schedule")
_SPARSE = 200  # with fewer than n^2 / 200 couplings, a heap of flips is quicker than a scan


class PenaltyTighteningComposite(OneChildComposite):
    """Hand the child the model of :func:`tighten_penalties`, and repair the constraints that it breaks.

    Put it above the embedding, ``PenaltyTighteningComposite(EmbeddingComposite(qpu))``, so that the chain
    strength and the QPU's scale follow the smaller biases. It keeps nothing from one call to the next.

    Args:
        child: The sampler for the tightened model.

    Examples:
        >>> import dimod
        >>> from dwave_persist import PenaltyTighteningComposite
        >>> bqm = dimod.BinaryQuadraticModel({"a": 4, "b": 8, "c": 12}, {}, 0, "BINARY")
        >>> bqm.add_linear_equality_constraint([(v, 1) for v in "abc"], 1000, -1)
        >>> sampleset = PenaltyTighteningComposite(dimod.ExactSolver()).sample(bqm)
        >>> sampleset.record.sample.sum(axis=1).tolist()
        [1, 1, 1, 1, 1, 1, 1, 1]
        >>> sampleset.info["tightening"]["largest_quadratic_after"]
        1.0
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of :meth:`sample`: the child's, and ``fixed_variables``."""
        return {**self.child.parameters, "fixed_variables": []}

    def sample(self, bqm: dimod.BinaryQuadraticModel, **parameters: Any) -> dimod.SampleSet:
        """Tighten ``bqm``, sample it, and repair each row by steepest descent in the tightened model.

        Args:
            bqm: The model. It is not modified, and may be changed as soon as this returns.
            **parameters: Keywords for the child. ``fixed_variables`` is applied before tightening, and
                ``energy_threshold`` and ``chain_break_method`` are translated. Those on the scale of the
                biases (``chain_strength``, ``beta_range``, ``beta_schedule``, ``scalar``) are forwarded as
                they are: choose them for the tightened model, or leave them to their defaults.

        Returns:
            Samples of ``bqm`` with its energies, best first, with the child's info and data vectors;
            non-blocking if the child's result is. ``info["tightening"]`` holds ``largest_linear_before``,
            ``largest_linear_after``, ``largest_quadratic_before``, ``largest_quadratic_after``, and
            ``rows_repaired``, the number that descent changed. ``limited_by`` is there if the model was
            left as it is, to meet a keyword's condition.

        Raises:
            TypeError: If ``bqm`` is not a binary quadratic model.
            ValueError: If a bias is not finite, or a keyword cannot be translated.
        """
        original = export_model(bqm)
        tied = {name: parameters[name] for name in _TRANSLATED if name in parameters}
        translator = KeywordTranslator(tied, self.child, bqm.variables, bqm.vartype)
        loose = _with_idle(original, translator.fixed)

        def for_child(model: ModelArrays) -> tuple[dimod.BinaryQuadraticModel, dict[str, Any]]:
            sent = as_floats(model)
            others = {name: value for name, value in parameters.items() if name not in tied}
            return sent, others | translator.for_reduction(sent, None, loose.to_bqm)

        tight, report = tighten_model(loose) or loose, {}
        sent, keywords = for_child(tight)
        if tight is not loose and (objection := unmet_condition(sent, self.child, keywords)):
            as_given = for_child(loose)
            if unmet_condition(as_given[0], self.child, as_given[1]) is None:
                tight, (sent, keywords), report = loose, as_given, {"limited_by": objection.name}

        def finish(answer: dimod.SampleSet) -> dimod.SampleSet:
            sampleset, count = _repaired(answer, tight, original, translator.fixed)
            sampleset.info["tightening"] = _report(original, tight) | {"rows_repaired": count, **report}
            return sampleset

        def explain(error: Exception) -> NoReturn:
            before, after = max(largest_biases(original)), max(largest_biases(tight))
            note = f"gave {type(self.child).__name__} biases of up to {after:g}, in place of {before:g}."
            add_notes(error, f"PenaltyTighteningComposite {note}")
            raise error

        try:
            result = self.child.sample(sent, **keywords)
        except Exception as error:
            explain(error)
        return when_resolved(result, finish, explain)


def _with_idle(model: ModelArrays, fixed: Mapping[Hashable, int]) -> ModelArrays:
    """Fold the fixed variables into their neighbours. They stay, with no terms, so that keywords fit."""
    if not fixed:
        return model
    reduced = reduce_model(model, fixed=model.spins_of(fixed), rules=())
    free, positions = reduced.remainder, reduced.way_back.remaining
    values, unit, dropped = free.integers
    linear = np.zeros(len(model), values.dtype)
    linear[positions] = values[: len(free)]
    terms = IntegerTerms(np.concatenate([linear, values[len(free) :]]), unit, dropped)
    ends = positions[free.rows], positions[free.columns]
    return ModelArrays.from_integers(model.labels, model.vartype, *ends, terms, free.offset)


def _repaired(
    answer: dimod.SampleSet, tight: ModelArrays, original: ModelArrays, fixed: Mapping[Hashable, int]
) -> tuple[dimod.SampleSet, int]:
    """Return the answer after descent, as samples of ``original``, and the number of rows that moved."""
    labels = original.labels.tolist()
    given = read_samples(answer, labels, [original.vartype])
    start = original.values(given.values)
    start[:, [original.variables.index(v) for v in fixed]] = list(fixed.values())
    rows = _descended(tight, start) if start.size else start
    energies = original.to_bqm(labelled=False).energies((rows, range(len(labels))))
    sampleset = dimod.SampleSet.from_samples(
        (rows, labels), original.vartype, energies, info=given.info, **given.vectors
    )
    return best_first(sampleset), int((rows != start).any(axis=1).sum())


def _descended(model: ModelArrays, states: np.ndarray) -> np.ndarray:
    from dwave.samplers import SteepestDescentSolver

    is_sparse = len(model.quadratic) < len(model) ** 2 // _SPARSE
    minima = SteepestDescentSolver().sample(
        model.to_bqm(labelled=False), initial_states=(states, range(len(model))), large_sparse_opt=is_sparse
    )
    return minima.record.sample[:, [minima.variables.index(v) for v in range(len(model))]]


def _report(original: ModelArrays, tight: ModelArrays) -> dict[str, Any]:
    pairs = zip(("linear", "quadratic"), largest_biases(original), largest_biases(tight), strict=True)
    return {
        f"largest_{kind}_{when}": value
        for kind, before, after in pairs
        for when, value in (("before", before), ("after", after))
    }
