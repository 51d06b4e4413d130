"""Runs the right search on a graph or a model, and turns its end into a sample set."""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

import dimod
import numpy as np

from dwave_persist._model import AdjacencyLists, export_model, fix_variables, sorted_columns
from dwave_persist._splitting.clique import GraphInput, recognise, search_clique
from dwave_persist._splitting.general import Model, search_model
from dwave_persist._splitting.numbers import round_down
from dwave_persist._splitting.run import Run

__all__ = ["Solution", "solve_graph", "solve_model", "to_sampleset"]

_PRUNING_CAUSES = ("degree", "colouring", "probing", "persistency", "roof_duality")
_NEGLIGIBLE_ROUNDING = 1e-6  # relative to the energy that was found


class Solution(NamedTuple):
    """The best state, and what is known about it without trusting the child."""

    labels: Iterable[Hashable]
    values: np.ndarray
    vartype: dimod.Vartype
    energy: float
    lower_bound: float
    bound_is_met: bool
    method: str


def solve_graph(run: Run, graph: AdjacencyLists) -> Solution:
    given = GraphInput(graph, run.settings.keywords.fixed)
    result = search_clique(run, given.problem, given.offset)
    values, energy = given.sample_of(result.clique)
    bound = round_down(given.offset - result.bound * given.problem.unit)
    return Solution(
        given.labels, values, dimod.BINARY, energy, bound, result.bound == result.weight, "clique"
    )


def solve_model(run: Run, bqm: dimod.BinaryQuadraticModel) -> Solution:
    arrays, fixed = export_model(bqm), run.settings.keywords.fixed
    whole = Model.from_arrays(arrays)
    model = Model.from_arrays(export_model(fix_variables(bqm, fixed))) if fixed else whole
    rounding = whole.rounding_margin(always=arrays.exact is not None)

    conflicts = recognise(model)
    if conflicts and conflicts.is_plainly_a_clique_problem(run.settings.pruning, run.settings.max_size):
        problem = conflicts.clique_problem()
        result = search_clique(run, problem, conflicts.offset)
        state, method, is_met = conflicts.state_of(result.clique), "clique", result.bound == result.weight
        if not fixed and arrays.exact is None:
            rounding = 0.0
        bound = round_down(conflicts.offset - result.bound * problem.unit - Fraction(rounding))
    else:
        root = search_model(run, model)
        state = conflicts.repaired(root.state) if conflicts else root.state
        method, is_met = "branch_and_reduce", root.energy - root.bound <= rounding
        bound = root.bound - rounding

    values = _with_fixed(arrays.variables, model.values(state), fixed)
    energy = whole.energy(values > 0) if arrays.exact is None else bqm.energy((values, arrays.variables))
    # Rounding follows the largest terms. Beside a huge penalty or offset, it can hide a much better state.
    scale = min(abs(float(energy)), abs(float(energy) - whole.offset))
    if arrays.exact is not None or rounding > _NEGLIGIBLE_ROUNDING * scale:
        run.tally.error_bound += rounding
    return Solution(arrays.variables, values, bqm.vartype, float(energy), bound, is_met, method)


def _with_fixed(
    variables: dimod.variables.Variables, free: np.ndarray, fixed: Mapping[Hashable, int]
) -> np.ndarray:
    positions = [variables.index(v) for v in fixed]
    values, is_free = np.empty(len(variables), np.int8), np.ones(len(variables), bool)
    values[positions], is_free[positions] = list(fixed.values()), False
    values[is_free] = free
    return values


def to_sampleset(run: Run, solution: Solution) -> dimod.SampleSet:
    tally = run.close_accounts()
    counts = tally.counts
    info = {
        "method": solution.method,
        "complete": run.stopped is None,
        "stopped": run.stopped,
        "proven_optimal": bool(solution.bound_is_met and not tally.error_bound),
        "lower_bound": float(min(solution.lower_bound, solution.energy)),
        "error_bound": float(tally.error_bound),
        "child_calls": counts["child_calls"],
        "pieces": counts["pieces"],
        "max_size": run.settings.max_size,
        "largest_piece": tally.largest_piece,
        "embedding_failures": counts["embedding_failures"],
        "nodes": counts["nodes"],
        "pruned": {cause: counts[f"pruned_by_{cause}"] for cause in _PRUNING_CAUSES},
        "classical_time": tally.times["classical"],
        "child_time": tally.times["child"],
        "qpu_access_time": tally.times["qpu"],
        "problem_ids": tally.problem_ids,
    }
    order, labels = sorted_columns(solution.labels)
    values = solution.values[order]
    # SampleSet.from_samples would make a list of the labels, even of a range.
    fields = [("sample", values.dtype, values.shape), ("energy", float), ("num_occurrences", int)]
    record = np.array([(values, solution.energy, 1)], fields).view(np.recarray)
    return dimod.SampleSet(record, labels, {"splitting": info}, solution.vartype)
