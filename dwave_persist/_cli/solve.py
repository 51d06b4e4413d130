"""``dwave-persist solve`` and ``dwave-persist clique``."""

import math
import time
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

import dimod

from dwave_persist._cli import interrupts
from dwave_persist._cli.answer import Answer, deliver
from dwave_persist._cli.descent import quick_answer, repair
from dwave_persist._cli.inputs import Problem, read_file, read_model, reduce_model, reduction_facts
from dwave_persist._cli.paths import check_outputs
from dwave_persist._cli.samplers import sampler_in_use
from dwave_persist._cli.samples import SAMPLE_SUFFIXES
from dwave_persist._cli.search import Found, search_clique, search_model
from dwave_persist._reduction import Reduction

__all__ = ["run_clique", "run_solve"]


def run_solve(options: Namespace) -> int:
    check_outputs([options.file], (options.output, SAMPLE_SUFFIXES))
    bqm, problem = read_model(options)
    deadline = time.monotonic() + (math.inf if options.time_limit is None else options.time_limit)
    reduction, found = None, Found(None)
    with ExitStack() as stack:
        try:
            reduction = reduce_model(bqm, options)
            if reduction.bqm.num_variables:
                child = stack.enter_context(sampler_in_use(options))
                seconds = None if options.time_limit is None else max(deadline - time.monotonic(), 0)
                found = search_model(reduction.bqm, child, options, seconds)
        except KeyboardInterrupt:
            found = Found(None, is_interrupted=True)
        with interrupts.held_back():
            return deliver(_answer(bqm, problem, reduction, found, options), options)


def _answer(
    bqm: dimod.BinaryQuadraticModel,
    problem: Problem,
    reduction: Reduction | None,
    found: Found,
    options: Namespace,
) -> Answer:
    """``reduction`` is None after a Ctrl-C while reducing."""
    left = (bqm if reduction is None else reduction.bqm).num_variables
    samples = _whole_samples(bqm, reduction, found, options)
    if left and problem.is_graph and problem.name != "cut":
        repair(bqm, samples)
    size = bqm.num_variables + problem.left_out
    facts: dict[str, Any] = {
        "sampler": options.sampler if left else None,
        "num_variables_before": size,
        "num_variables_after": left,
        "tightening": found.tightening,
        **reduction_facts(reduction),
    }
    if reduction is None:
        return Answer(
            "solve", problem, facts, [("variables", f"{size}, interrupted while reducing")], samples, found
        )
    bound = reduction.lower_bound
    if found.split:
        bound = max(bound, found.split["lower_bound"] - reduction.error_bound)
    rows = [("variables", f"{size}, reduced to {left}")]
    if facts["groups"]:
        rows.append(("groups", f"{facts['groups']} found"))
    if facts["out_of_budget"]:
        rows.append(("budget", f"used up by {', '.join(facts['out_of_budget'])}; a higher --effort may help"))
    is_met = bool(left or reduction.error_bound) and _meets_bound(samples, reduction)
    return Answer("solve", problem, facts, rows, samples, found, bound, reduction.error_bound, is_met)


def _meets_bound(samples: dimod.SampleSet, reduction: Reduction) -> bool:
    """Exactly, as a large offset or penalty can round a worse state to the same float."""
    best = samples.record[samples.record.energy.argmin()]
    if not math.isclose(best.energy, reduction.lower_bound, rel_tol=1e-9):
        return False
    original = reduction._reduced.original
    state = best.sample[[samples.variables.index(v) for v in original.variables]]
    return original.energy(state) <= reduction._reduced.lower_bound


def _whole_samples(
    bqm: dimod.BinaryQuadraticModel, reduction: Reduction | None, found: Found, options: Namespace
) -> dimod.SampleSet:
    if reduction is None:
        return quick_answer(bqm)
    rest = found.samples
    if rest is None:
        rest = quick_answer(reduction.bqm) if reduction.bqm.num_variables else {}
    elif found.is_interrupted and not options.output:
        rest = rest.truncate(1) if len(rest) > 1 else rest
    return reduction.expand(rest)


def run_clique(options: Namespace) -> int:
    check_outputs([options.file], (options.output, SAMPLE_SUFFIXES))
    content = read_file(options, "clique")
    graph, problem = content.vertex_weighted_graph(), Problem.of(options.file, content)
    with sampler_in_use(options) as child:
        found = search_clique(graph, child, options)
        if found.samples is None or found.split is None:
            raise KeyboardInterrupt
        size = len(graph.labels) + problem.left_out
        facts = {"sampler": options.sampler, "num_vertices": size, "num_edges": len(graph.row)}
        rows = [("graph", f"{size} vertices, {len(graph.row)} edges")]
        with interrupts.held_back():
            bound = found.split["lower_bound"]
            return deliver(Answer("clique", problem, facts, rows, found.samples, found, bound), options)
