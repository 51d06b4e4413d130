"""Runs the right search on a graph or a model, and turns its end into a sample set."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import dimod
import numpy as np

from dwave_persist._model import (
    AdjacencyLists,
    export_model,
    nearest_float,
    round_down,
    round_up,
    sorted_columns,
)
from dwave_persist._reduction import reduce_model
from dwave_persist._splitting.clique import GraphInput, search_clique
from dwave_persist._splitting.general import minimise
from dwave_persist._splitting.run import Run

__all__ = ["Solution", "solve_graph", "solve_model", "to_sampleset"]

_PRUNING_CAUSES = ("degree", "colouring", "probing", "persistency", "roof_duality")
_MAX_TOTAL = 1e305  # local search and the child add in floats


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
    start = given.clique_in(run.settings.keywords.starts(given.labels))
    result = search_clique(run, given.problem, given.offset, start)
    values, energy = given.sample_of(result.clique)
    bound = round_down(given.offset - result.bound * given.problem.unit)
    return Solution(
        given.labels, values, dimod.BINARY, energy, bound, result.bound == result.weight, "clique"
    )


def solve_model(run: Run, bqm: dimod.BinaryQuadraticModel) -> Solution:
    whole, keywords, tally = export_model(bqm), run.settings.keywords, run.tally
    with np.errstate(over="ignore"):
        if np.abs(whole.linear).sum() + np.abs(whole.quadratic).sum() > _MAX_TOTAL:
            raise OverflowError(f"the model's coefficients add up to more than {_MAX_TOTAL}; scale it down")
    model, fixing = whole.without_zeros(), None
    if keywords.fixed:
        fixing = reduce_model(whole, fixed=whole.spins_of(keywords.fixed), rules=())
        model = fixing.remainder

    starts = sorted(keywords.starts(model.labels), key=model.energy) or [np.zeros(len(model), bool)]
    state, bound, method = minimise(run, model, np.array(starts))
    if fixing is not None:
        state, bound = fixing.way_back.expand(state), bound - fixing.error_bound
        tally.error_bound += round_up(fixing.error_bound)
    energy = whole.energy(state)
    run.note_energy(energy, "reduction")
    if bound < energy:
        tally.error_bound += tally.piece_rounding
    numbers = nearest_float(energy), round_down(bound), energy <= bound
    return Solution(whole.variables, whole.values(state), bqm.vartype, *numbers, method)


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
        **run.ledger.to_info(),
    }
    order, labels = sorted_columns(solution.labels)
    values = solution.values[order]
    # SampleSet.from_samples would make a list of the labels, even of a range.
    fields = [("sample", values.dtype, values.shape), ("energy", float), ("num_occurrences", int)]
    record = np.array([(values, solution.energy, 1)], fields).view(np.recarray)
    return dimod.SampleSet(record, labels, {"splitting": info}, solution.vartype)
