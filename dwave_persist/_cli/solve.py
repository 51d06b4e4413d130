"""``dwave-persist solve`` and ``dwave-persist clique``."""

import math
import time
from argparse import Namespace
from contextlib import ExitStack

import dimod

from dwave_persist._cli import interrupts
from dwave_persist._cli.answer import Answer, deliver
from dwave_persist._cli.inputs import Problem, read_file, read_model, reduce_model
from dwave_persist._cli.paths import check_outputs
from dwave_persist._cli.samplers import sampler_in_use
from dwave_persist._cli.samples import SAMPLE_SUFFIXES
from dwave_persist._cli.search import Found, descended, search_clique, search_model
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
    rest = found.samples
    if rest is None:
        rest = descended(bqm if reduction is None else reduction.bqm) if left else {}
    elif found.is_interrupted and not options.output:
        rest = rest.truncate(1)
    samples = rest if reduction is None else reduction.expand(rest)
    if left and reduction is not None and problem.is_graph and problem.name != "cut":
        samples = descended(bqm, samples)  # a sampler's set may have a conflict, and a local minimum has none

    facts = {
        "sampler": options.sampler if left else None,
        "num_variables_before": bqm.num_variables,
        "num_variables_after": left,
    }
    if reduction is None:
        rows = [("variables", f"{left}, interrupted while reducing")]
        return Answer("solve", problem, facts, rows, samples, found)
    bound = reduction.lower_bound
    if found.split:
        bound = max(bound, found.split["lower_bound"] - reduction.error_bound)
    rows = [("variables", f"{bqm.num_variables}, reduced to {left}")]
    return Answer("solve", problem, facts, rows, samples, found, bound, reduction.error_bound)


def run_clique(options: Namespace) -> int:
    check_outputs([options.file], (options.output, SAMPLE_SUFFIXES))
    content = read_file(options, "clique")
    graph, problem = content.vertex_weighted_graph(), Problem.of(options.file, content)
    with sampler_in_use(options) as child:
        found = search_clique(graph, child, options)
        if found.samples is None or found.split is None:
            raise KeyboardInterrupt
        facts = {"sampler": options.sampler, "num_vertices": len(graph.labels), "num_edges": len(graph.row)}
        rows = [("graph", f"{len(graph.labels)} vertices, {len(graph.row)} edges")]
        with interrupts.held_back():
            bound = found.split["lower_bound"]
            return deliver(Answer("clique", problem, facts, rows, found.samples, found, bound), options)
