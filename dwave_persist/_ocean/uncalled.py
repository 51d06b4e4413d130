"""What a child would have answered and warned of, for a model that was solved without it."""

import difflib
import inspect
import warnings
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import dimod
import numpy as np

from dwave_persist._ocean.beneath import embedding_beneath, layers, qpu_beneath
from dwave_persist._ocean.whole_chains import saves_warnings

__all__ = ["idle_info", "may_take", "reads_of_nothing", "warn_of_unknown_keywords"]

_QPU_TIMES = (
    "qpu_sampling_time",
    "qpu_anneal_time_per_sample",
    "qpu_readout_time_per_sample",
    "qpu_access_time",
    "qpu_access_overhead_time",
    "qpu_programming_time",
    "qpu_delay_time_per_sample",
    "total_post_processing_time",
    "post_processing_overhead_time",
)
_LEAP_TIMES = ("qpu_access_time", "charge_time", "run_time")
#: These shape the answer to a solved model, whatever the child.
_READS_KEYWORDS = {"num_reads", "answer_mode", "initial_states"}
#: ``DWaveCliqueSampler`` hands these to an embedding composite of its own, and lists none of them.
_EMBEDDING_KEYWORDS = ("chain_strength", "chain_break_method", "chain_break_fraction", "return_embedding")


def idle_info(child: dimod.Sampler, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Return the entries that code written for ``child`` reads from its info, for a run that used nothing."""
    info: dict[str, Any] = {}
    *_, leaf = layers(child)
    embedder, category = embedding_beneath(child), getattr(leaf, "properties", {}).get("category")
    if category == "qpu" or qpu_beneath(child) is not None:
        info["timing"] = dict.fromkeys(_QPU_TIMES, 0.0)
    elif category == "hybrid":
        info |= dict.fromkeys(_LEAP_TIMES, 0)
    if info and parameters.get("label") is not None:
        info["problem_label"] = parameters["label"]
    if (embedder is not None or "timing" in info) and saves_warnings(embedder or leaf, parameters):
        info["warnings"] = []
    wants_embedding = parameters.get("return_embedding")
    if wants_embedding is None:
        wants_embedding = getattr(embedder, "return_embedding_default", False)
    if wants_embedding and embedder is not None:
        info["embedding_context"] = _embedding_context(embedder, parameters)
    return info


def reads_of_nothing(
    empty: dimod.BinaryQuadraticModel,
    child: dimod.Sampler,
    parameters: Mapping[str, Any],
    num_initial_states: int,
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
    if "chain_break_fraction" in _known_keywords(child) and parameters.get("chain_break_fraction", True):
        vectors["chain_break_fraction"] = np.zeros(rows)
    samples, info = np.empty((rows, 0), dtype=np.int8), idle_info(child, parameters)
    return dimod.SampleSet.from_samples((samples, []), empty.vartype, empty.offset, info=info, **vectors)


def warn_of_unknown_keywords(
    sampler: dimod.Sampler, parameters: Mapping[str, Any], stacklevel: int = 3
) -> None:
    """Warn, as dimod's samplers do, of each keyword that no layer of ``sampler`` takes.

    The default ``stacklevel`` points at the caller of the function that calls this one.
    """
    known = _known_keywords(sampler) | _READS_KEYWORDS if parameters else set()
    for name in parameters:
        if name not in known and not name.startswith("x_"):  # a QPU takes experimental parameters unlisted
            guess = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(name, known, 1))
            message = f"Ignoring unknown kwarg: {name!r}{guess}"
            warnings.warn(message, dimod.exceptions.SamplerUnknownArgWarning, stacklevel=stacklevel)


def may_take(sampler: dimod.Sampler, name: str) -> bool:
    """Tell whether a keyword is of use to a sampler. Ocean's own list all of theirs; others' may not."""
    *_, leaf = layers(sampler)
    if name in _known_keywords(sampler) or type(leaf).__module__.startswith(("dimod.", "dwave.")):
        return name in _known_keywords(sampler)
    arguments = inspect.signature(leaf.sample).parameters.values()
    return not leaf.parameters and any(each.kind is each.VAR_KEYWORD for each in arguments)


def _known_keywords(sampler: dimod.Sampler) -> set[str]:
    known: set[str] = set()
    for layer in layers(sampler):
        known.update(layer.parameters)
        for method in layer.sample, getattr(layer, "sample_ising", None), getattr(layer, "sample_qubo", None):
            arguments = inspect.signature(method).parameters.values() if method else ()
            known.update(each.name for each in arguments if each.default is not each.empty)
        if hasattr(type(layer), "largest_clique_size"):
            known.update(_EMBEDDING_KEYWORDS)
    return known


def _embedding_context(embedder: dimod.Sampler, parameters: Mapping[str, Any]) -> dict[str, Any]:
    method, strength = parameters.get("chain_break_method"), parameters.get("chain_strength")
    return {
        "embedding": dict(getattr(embedder, "embedding", None) or {}),
        "chain_break_method": "majority_vote" if method is None else getattr(method, "__name__", None),
        "embedding_parameters": dict(parameters.get("embedding_parameters") or {}),
        "chain_strength": float(strength) if isinstance(strength, Real) else None,
        "timing": {"embedding": 0.0, "unembedding": 0.0},
    }
