"""The two functions that find persistencies."""

import math
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager

import dimod
import numpy as np

from dwave_persist._model import export_model, round_down
from dwave_persist._reduction.core import reduce_model, roof_dual
from dwave_persist._reduction.options import check_amount, check_flag, check_rules
from dwave_persist._reduction.reduced_model import ReducedModel
from dwave_persist._reduction.result import Reduction

__all__ = ["reduce_bqm", "roof_duality"]


def roof_duality(
    bqm: dimod.BinaryQuadraticModel, *, strict: bool = True
) -> tuple[float, dict[Hashable, int]]:
    """Bounds a model's minimum and finds the variables that roof duality fixes, in exact arithmetic.

    Replaces ``dwave.preprocessing.roof_duality``, with the same call.

    Args:
        bqm: The model. It is not modified.
        strict: If true, every optimum has the returned values. If false, at least one optimum has
            them all, and more variables may be fixed.

    Returns:
        A lower bound on the energy, offset included, and the fixed values in the model's vartype.

    Raises:
        ValueError: A coefficient is NaN or infinite.

    Example:
        >>> import dimod
        >>> from dwave_persist import roof_duality
        >>> bqm = dimod.BinaryQuadraticModel.from_ising({"a": -1}, {"ab": -1, "bc": 1})
        >>> roof_duality(bqm)
        (-3.0, {'a': 1, 'b': 1, 'c': -1})
    """
    strict = check_flag("strict", strict)
    model = export_model(bqm)
    lower_bound, spins = roof_dual(model, strict=strict)
    positions = np.flatnonzero(spins)
    values = spins[positions] if model.vartype is dimod.SPIN else spins[positions].clip(0)
    labels = positions.data if model.has_range_labels else model.labels[positions]  # a list would cost more
    return round_down(lower_bound), dict(zip(labels, values.data, strict=True))


def reduce_bqm(
    bqm: dimod.BinaryQuadraticModel,
    *,
    strict: bool = False,
    rules: Iterable[str] | None = None,
    keep_structure: bool = False,
    effort: float = 1.0,
    time_limit: float | None = None,
    progress: bool = False,
) -> Reduction:
    """Shrinks a model without losing its optimum.

    Args:
        bqm: The model. It is not modified, and later changes to it do not affect the result.
        strict: Keep every optimum, not just one.
        rules: Names from :data:`RULES`; by default all of them.
        keep_structure: Add no coupling, so that the result fits wherever the model did.
        effort: Scales the budget of counted work, which is the same on every machine.
            ``math.inf`` runs until no rule applies.
        time_limit: Seconds after which to stop with the reduction found so far, which is valid.
        progress: Show a progress bar of the variables removed.

    Returns:
        The smaller model, and the way back from its samples.

    Raises:
        ValueError: A coefficient is NaN or infinite, or an option is out of range.

    Example:
        >>> import dimod
        >>> from dwave_persist import reduce_bqm
        >>> bqm = dimod.BinaryQuadraticModel.from_ising({}, {"ab": 1, "bc": 1, "ac": 1})
        >>> reduction = reduce_bqm(bqm)
        >>> reduction.bqm.num_variables
        0
        >>> float(reduction.expand({}).first.energy)
        -1.0
    """
    start = time.perf_counter()
    chosen = check_rules(rules)
    strict, keep_structure = check_flag("strict", strict), check_flag("keep_structure", keep_structure)
    effort = check_amount("effort", effort)
    time_limit = math.inf if time_limit is None else check_amount("time_limit", time_limit)
    model = export_model(bqm)
    with _progress_bar(len(model), check_flag("progress", progress)) as show_removed:
        reduced = reduce_model(
            model,
            rules=chosen,
            strict=strict,
            keep_structure=keep_structure,
            effort=effort,
            time_limit=time_limit - (time.perf_counter() - start),
            rounded=True,
            on_progress=show_removed,
        )
        if show_removed is not None:
            show_removed(len(reduced.way_back.expansion))
    # Copying a model is ten times as fast as building it.
    return Reduction(reduced, bqm.copy() if _is_its_own_remainder(bqm, reduced) else None)


def _is_its_own_remainder(bqm: dimod.BinaryQuadraticModel, reduced: ReducedModel) -> bool:
    is_plain = type(bqm) is dimod.BinaryQuadraticModel and bqm.dtype == np.float64
    before, after = reduced.original, reduced.remainder
    same_terms = len(after) == len(before) and len(after.quadratic) == len(before.quadratic)
    return is_plain and same_terms and not reduced.error_bound


@contextmanager
def _progress_bar(total: int, shown: bool) -> Iterator[Callable[[int], None] | None]:
    if not shown:
        yield None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, desc="variables removed", unit="var") as bar:
        yield lambda removed: bar.update(removed - bar.n)
