"""Runs the sampler, whole or under the splitter, and keeps what it found if it is cut short."""

from argparse import Namespace
from typing import Any, NamedTuple

import dimod

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.output import shows_progress
from dwave_persist._cli.samplers import Child, failure_of
from dwave_persist._cli.stoppable import Stoppable
from dwave_persist._model import GraphArrays
from dwave_persist._ocean import PenaltyTighteningComposite
from dwave_persist._splitting import CliqueSplittingComposite

__all__ = ["Found", "search_clique", "search_model"]


class Found(NamedTuple):
    """What a search left.

    Attributes:
        samples: None if it was interrupted before there were any.
        trusts_child: The child is exact, so that a complete search is a proof.
        failure: What ended it, to be raised once the answer is printed.
    """

    samples: dimod.SampleSet | None
    is_interrupted: bool = False
    trusts_child: bool = False
    failure: Exception | None = None

    @property
    def split(self) -> dict[str, Any] | None:
        return None if self.samples is None else self.samples.info.get("splitting")

    @property
    def tightening(self) -> dict[str, Any] | None:
        return None if self.samples is None else self.samples.info.get("tightening")


def search_model(
    bqm: dimod.BinaryQuadraticModel, child: Child, options: Namespace, seconds: float | None
) -> Found:
    tunes_splitting = (options.max_size, options.pruning, options.max_child_calls) != (None, None, None)
    # ExactSolver lists every state, so it could not take the model whole.
    if (
        options.split
        or options.no_heuristics
        or tunes_splitting
        or isinstance(child.sampler, dimod.ExactSolver)
    ):
        return _split("sample", bqm, child, options, split_time_limit=seconds)
    sampler = child.sampler
    try:
        if isinstance(sampler, dimod.Structured):
            from dwave.system import EmbeddingComposite

            sampler = EmbeddingComposite(sampler)
        samples = _on_top(sampler, options).sample(bqm, **child.keywords)
        if not len(samples):
            raise CommandError(f"{options.file}: the sampler {options.sampler} returned no sample")
    except KeyboardInterrupt:
        finished = child.sampler.finished if isinstance(child.sampler, Stoppable) else None
        return Found(finished, is_interrupted=True)
    except Exception as error:
        raise failure_of(error, options) from error
    return Found(samples, (samples.info.get("splitting") or {}).get("stopped") == "interrupt")


def search_clique(graph: GraphArrays, child: Child, options: Namespace) -> Found:
    return _split("sample_clique", graph, child, options, split_time_limit=options.time_limit)


def _on_top(sampler: dimod.Sampler, options: Namespace) -> dimod.Sampler:
    """Tightening keeps the minimum, so the bounds and proofs of a search beneath it hold."""
    return PenaltyTighteningComposite(sampler) if getattr(options, "tighten", False) else sampler


def _split(method: str, problem: Any, child: Child, options: Namespace, **keywords: Any) -> Found:
    keywords |= {"max_child_calls": options.max_child_calls, "progress": shows_progress(options)}
    try:
        splitter = CliqueSplittingComposite(
            child.sampler,
            max_size=options.max_size,
            pruning=options.pruning or "full",
            heuristics=not options.no_heuristics,
        )
        samples = getattr(_on_top(splitter, options), method)(problem, **keywords, **child.keywords)
    except KeyboardInterrupt:  # before the search began
        return Found(None, is_interrupted=True)
    except Exception as error:
        best = getattr(error, "best_so_far", None)
        if best is None or not best.info["splitting"]["largest_piece"]:
            raise failure_of(error, options) from error
        return Found(best, failure=failure_of(error, options))  # the child's answers may have been paid for
    return Found(samples, samples.info["splitting"]["stopped"] == "interrupt", child.is_exact)
