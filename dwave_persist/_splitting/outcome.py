"""Runs the right search on a graph or a model, and turns its end into a sample set."""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import dimod
import numpy as np

from dwave_persist._model import export_model, fix_variables
from dwave_persist._splitting.clique.problem import GraphInput
from dwave_persist._splitting.clique.recognition import recognise
from dwave_persist._splitting.clique.search import search_clique
from dwave_persist._splitting.general.model import Model
from dwave_persist._splitting.general.search import search_model
from dwave_persist._splitting.numbers import round_down
from dwave_persist._splitting.run import Run

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["Outcome", "solve_graph", "solve_model", "to_sampleset"]

_PRUNING_CAUSES = ("degree", "colouring", "probing", "persistency", "roof_duality")
_NEGLIGIBLE_ROUNDING = 1e-6  # relative to the energy that was found


class Outcome(NamedTuple):
    """The best state, and what is known about it without trusting the child."""

    labels: Iterable[Hashable]
    values: np.ndarray
    vartype: dimod.Vartype
    energy: float
    lower_bound: float
    bound_is_met: bool
    method: str


def solve_graph(run: Run, graph: "nx.Graph", weight: Hashable | None) -> Outcome:
    given = GraphInput(graph, weight, run.terms.keywords.fixed)
    result = search_clique(run, given.problem, given.offset)
    values, energy = given.sample_of(result.clique)
    bound = round_down(given.offset - result.bound * given.problem.unit)
    return Outcome(given.labels, values, dimod.BINARY, energy, bound, result.bound == result.weight, "clique")


def solve_model(run: Run, bqm: dimod.BinaryQuadraticModel) -> Outcome:
    arrays, fixed = export_model(bqm), run.terms.keywords.fixed
    whole = Model.from_arrays(arrays)
    model = Model.from_arrays(export_model(fix_variables(bqm, fixed))) if fixed else whole
    rounding = whole.rounding_margin(always=arrays.exact is not None)

    conflicts = recognise(model)
    if conflicts and conflicts.is_plainly_a_clique_problem(run.terms.pruning, run.terms.max_size):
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
    return Outcome(arrays.variables, values, bqm.vartype, float(energy), bound, is_met, method)


def _with_fixed(
    variables: dimod.variables.Variables, free: np.ndarray, fixed: Mapping[Hashable, int]
) -> np.ndarray:
    positions = [variables.index(v) for v in fixed]
    values, is_free = np.empty(len(variables), np.int8), np.ones(len(variables), bool)
    values[positions], is_free[positions] = list(fixed.values()), False
    values[is_free] = free
    return values


def to_sampleset(run: Run, outcome: Outcome) -> dimod.SampleSet:
    tally = run.close_accounts()
    counts = tally.counts
    info = {
        "method": outcome.method,
        "complete": run.stopped is None,
        "stopped": run.stopped,
        "proven_optimal": bool(outcome.bound_is_met and not tally.error_bound),
        "lower_bound": float(min(outcome.lower_bound, outcome.energy)),
        "error_bound": float(tally.error_bound),
        "child_calls": counts["child_calls"],
        "max_size": run.terms.max_size,
        "largest_piece": tally.largest_piece,
        "embedding_failures": counts["embedding_failures"],
        "nodes": counts["nodes"],
        "pruned": {cause: counts[f"pruned_by_{cause}"] for cause in _PRUNING_CAUSES},
        "classical_time": tally.times["classical"],
        "child_time": tally.times["child"],
        "qpu_access_time": tally.times["qpu"],
        "problem_ids": tally.problem_ids,
    }
    samples = outcome.values[np.newaxis], outcome.labels
    return dimod.SampleSet.from_samples(
        samples, outcome.vartype, [outcome.energy], sort_labels=False, info={"splitting": info}
    )
