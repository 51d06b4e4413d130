"""Builds the sampler that ``--sampler`` names, and its keywords."""

import pkgutil
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import dimod

from dwave_persist._cli.errors import CommandError

__all__ = ["SAMPLERS", "sampler_in_use"]

SAMPLERS = {
    "sa": "dwave.samplers:SimulatedAnnealingSampler",
    "tabu": "dwave.samplers:TabuSampler",
    "descent": "dwave.samplers:SteepestDescentSolver",
    "exact": "dimod:ExactSolver",
    "qpu": "dwave.system:DWaveSampler",
}


@contextmanager
def sampler_in_use(options: Namespace) -> Iterator[tuple[dimod.Sampler, dict[str, Any]]]:
    """Yields the sampler and its keywords, and closes it. Whatever a sampler raises becomes a message."""
    try:
        sampler = pkgutil.resolve_name(SAMPLERS.get(options.sampler, options.sampler))
        if isinstance(sampler, type) or not hasattr(sampler, "sample"):
            sampler = sampler()
    except Exception as error:
        hint = "; 'dwave config create' sets up access" if options.sampler == "qpu" else ""
        raise CommandError(f"cannot start the sampler {options.sampler}: {error}{hint}") from error
    if not isinstance(sampler, dimod.Sampler):
        raise CommandError(f"{options.sampler} is not a dimod sampler")
    try:
        yield sampler, _keywords(sampler, options)
    except (CommandError, MemoryError):
        raise
    except Exception as error:
        hint = "; --split sends pieces that fit" if "no embedding found" in str(error) else ""
        raise CommandError(
            f"the sampler {options.sampler} failed: {str(error) or repr(error)}{hint}"
        ) from error
    finally:
        if hasattr(sampler, "close"):
            sampler.close()


def _keywords(sampler: dimod.Sampler, options: Namespace) -> dict[str, Any]:
    known = set(sampler.parameters)
    if isinstance(sampler, dimod.Structured):
        known |= {"chain_strength", "chain_break_fraction", "embedding_parameters"}
    given = {
        name: getattr(options, name) for name in ("num_reads", "seed") if getattr(options, name) is not None
    }
    if "seed" not in known:
        given.pop("seed", None)
    given |= dict(options.param)
    # Many samplers ignore a keyword that they do not know, and so would hide a slip.
    for name in given:
        if name not in known and options.sampler in SAMPLERS:
            takes = ", ".join(sorted(known)) or "none"
            raise CommandError(f"the sampler {options.sampler} has no keyword {name}; it takes {takes}")
    default_reads = {"num_reads": 100 if options.sampler == "qpu" else 10} if "num_reads" in known else {}
    return default_reads | given
