"""``dwave-persist solve`` and ``dwave-persist clique``."""

import math
import time
from argparse import Namespace
from typing import Any

import dimod

from dwave_persist._cli.answer import print_answer
from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.inputs import read_file, read_model, reduce_model
from dwave_persist._cli.output import check_outputs, shows_progress, suffix, write_files
from dwave_persist._cli.sample_files import SAMPLE_SUFFIXES, sample_file
from dwave_persist._cli.samplers import sampler_in_use
from dwave_persist._splitting import CliqueSplittingComposite

__all__ = ["run_clique", "run_solve"]

_INTERRUPTED = 130


def run_solve(options: Namespace) -> int:
    check_outputs([options.file], (options.output, SAMPLE_SUFFIXES))
    bqm, about = read_model(options)
    start = time.monotonic()
    reduction = reduce_model(bqm, options)
    left = reduction.bqm.num_variables
    seconds = None if options.time_limit is None else max(options.time_limit - (time.monotonic() - start), 0)
    rest = _sample(reduction.bqm, options, seconds) if left else {}
    samples = reduction.expand(rest)
    if left and about["problem"] in ("clique", "independent_set"):
        samples = _made_feasible(bqm, samples)

    energy, split = float(samples.record.energy.min()), samples.info.get("splitting")
    bound = reduction.lower_bound
    if split:
        bound = max(bound, split["lower_bound"] - reduction.error_bound)
    is_exact = not left or (split is not None and _is_proven(split, options))
    facts = {
        **about,
        "sampler": options.sampler if left else None,
        "num_variables_before": bqm.num_variables,
        "num_variables_after": left,
        "splitting": split,
        "lower_bound": bound,
        "proven_optimal": energy <= bound or (is_exact and not reduction.error_bound),
    }
    notes = [("variables", f"{bqm.num_variables}, reduced to {left}")]
    if about["problem"] == "cut":
        weights = bqm.to_numpy_vectors(sort_labels=False).quadratic.biases
        objective = math.fsum(weights) / 2, -0.5
    else:
        objective = 0.0, -1.0 if options.maximize or about["problem"] not in ("qubo", "ising") else 1.0
    return _finish(options, facts, notes, samples, objective)


def run_clique(options: Namespace) -> int:
    check_outputs([options.file], (options.output, SAMPLE_SUFFIXES))
    content = read_file(options, "clique")
    content.listing.check_labels_fit_dimod()
    arrays = content.vertex_weighted_graph()
    graph, weight = arrays.to_networkx(), None if arrays.vertex_weights is None else "weight"
    with sampler_in_use(options) as (sampler, keywords):
        splitter, limits = _splitter(sampler, options, options.time_limit)
        samples = splitter.sample_clique(graph, weight=weight, **limits, **keywords)
    split = samples.info["splitting"]
    facts = {
        "file": options.file,
        "format": content.format,
        "problem": "clique",
        "sampler": options.sampler,
        "num_vertices": len(arrays.labels),
        "num_edges": len(arrays.row),
        "splitting": split,
        "lower_bound": split["lower_bound"],
        "proven_optimal": _is_proven(split, options),
    }
    notes = [("graph", f"{len(arrays.labels)} vertices, {len(arrays.row)} edges")]
    return _finish(options, facts, notes, samples, (0.0, -1.0))


def _sample(bqm: dimod.BinaryQuadraticModel, options: Namespace, seconds: float | None) -> dimod.SampleSet:
    tunes_splitting = (options.max_size, options.pruning, options.max_child_calls) != (None, None, None)
    with sampler_in_use(options) as (sampler, keywords):
        # ExactSolver lists every state, so it could not take the model whole.
        if options.split or tunes_splitting or isinstance(sampler, dimod.ExactSolver):
            splitter, limits = _splitter(sampler, options, seconds)
            return splitter.sample(bqm, **limits, **keywords)
        if isinstance(sampler, dimod.Structured):
            from dwave.system import EmbeddingComposite

            sampler = EmbeddingComposite(sampler)
        samples = sampler.sample(bqm, **keywords)
        if not len(samples):
            raise CommandError(f"the sampler {options.sampler} returned no sample")
        return samples


def _splitter(
    sampler: dimod.Sampler, options: Namespace, seconds: float | None
) -> tuple[CliqueSplittingComposite, dict[str, Any]]:
    limits = {
        "split_time_limit": seconds,
        "max_child_calls": options.max_child_calls,
        "progress": shows_progress(options),
    }
    return CliqueSplittingComposite(
        sampler, max_size=options.max_size, pruning=options.pruning or "full"
    ), limits


def _is_proven(split: dict[str, Any], options: Namespace) -> bool:
    return split["proven_optimal"] or (
        options.sampler == "exact" and split["complete"] and not split["error_bound"]
    )


def _made_feasible(bqm: dimod.BinaryQuadraticModel, samples: dimod.SampleSet) -> dimod.SampleSet:
    """A sampler may return a set with a conflict. Each local minimum of these models is free of them."""
    from dwave.samplers import SteepestDescentSolver

    is_sparse = bqm.num_interactions < 10 * bqm.num_variables
    lowered = SteepestDescentSolver().sample(bqm, initial_states=samples, large_sparse_opt=is_sparse)
    counts = samples.record.num_occurrences
    return dimod.SampleSet.from_samples_bqm(lowered, bqm, info=samples.info, num_occurrences=counts)


def _finish(
    options: Namespace,
    facts: dict[str, Any],
    notes: list[tuple[str, str]],
    samples: dimod.SampleSet,
    objective: tuple[float, float],
) -> int:
    split = facts["splitting"]
    if facts["proven_optimal"]:
        facts["lower_bound"] = float(samples.record.energy.min())
    if split:
        end = "search complete" if split["complete"] else f"stopped early ({split['stopped']})"
        notes.append(("sampler", f"{options.sampler}, {split['child_calls']} calls, {end}"))
    elif facts["sampler"]:
        notes.append(("sampler", f"{options.sampler}, {samples.record.num_occurrences.sum()} reads"))
    if options.output:
        write_files({options.output: sample_file(samples, suffix(options.output))})
    print_answer(facts, notes, samples, objective, options.json)
    return _INTERRUPTED if split and split["stopped"] == "interrupt" else 0
