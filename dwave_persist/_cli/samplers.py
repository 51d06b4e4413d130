"""Builds the sampler that ``--sampler`` names, and its keywords."""

import inspect
import pkgutil
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import dimod

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.output import warn
from dwave_persist._cli.stoppable import Stoppable, can_be_made_stoppable
from dwave_persist._ocean import layers, qpu_beneath

__all__ = ["SAMPLERS", "Child", "failure_of", "sampler_in_use"]

SAMPLERS = {
    "sa": "dwave.samplers:SimulatedAnnealingSampler",
    "tabu": "dwave.samplers:TabuSampler",
    "descent": "dwave.samplers:SteepestDescentSolver",
    "exact": "dimod:ExactSolver",
    "qpu": "dwave.system:DWaveSampler",
}
_READS, _QPU_READS = 10, 100
_EMBEDDING_KEYWORDS = {"chain_strength", "chain_break_fraction", "embedding_parameters"}


class Child(NamedTuple):
    sampler: dimod.Sampler
    keywords: dict[str, Any]

    @property
    def is_exact(self) -> bool:
        """A subclass might do anything."""
        return type(self.sampler) is dimod.ExactSolver


@contextmanager
def sampler_in_use(options: Namespace) -> Iterator[Child]:
    """Closes the sampler after the block. That waits for queued jobs, so print the answer within it."""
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
        keywords = _keywords(sampler, options)
        yield Child(Stoppable(sampler) if can_be_made_stoppable(sampler) else sampler, keywords)
    finally:
        try:
            getattr(sampler, "close", lambda: None)()
        except Exception as error:
            warn(f"the sampler {options.sampler} did not close: {error}")


def failure_of(error: Exception, options: Namespace) -> Exception:
    """Whatever a sampler raises, as a message."""
    if isinstance(error, CommandError | MemoryError):
        return error
    hint = "; --split sends pieces that fit" if "no embedding found" in str(error) else ""
    return CommandError(
        f"{options.file}: the sampler {options.sampler} failed: {str(error) or repr(error)}{hint}"
    )


def _keywords(sampler: dimod.Sampler, options: Namespace) -> dict[str, Any]:
    known = set(sampler.parameters) | _named_in_signatures(sampler) & {"seed", "num_reads"}
    if isinstance(sampler, dimod.Structured):
        known |= _EMBEDDING_KEYWORDS
    is_ours, extra = options.sampler in SAMPLERS, dict(options.param)
    given = {"num_reads": _QPU_READS if qpu_beneath(sampler) else _READS} if "num_reads" in known else {}
    if options.num_reads is not None:
        given["num_reads"] = options.num_reads
        if "num_reads" not in known and not is_ours:
            warn(f"the sampler {options.sampler} does not list num_reads, and may ignore --num-reads")
    if options.seed is not None and "seed" in known:
        given["seed"] = options.seed
    elif options.seed is not None and "seed" not in extra:  # a cloud solver would refuse the problem
        is_open = not is_ours and _takes_any_keyword(sampler)
        hint = f"; --param seed={options.seed} passes it all the same" if is_open else ""
        warn(f"the sampler {options.sampler} lists no seed, so it does not get --seed{hint}")
    given |= extra
    # Many samplers ignore a keyword that they do not know, and so would hide a slip.
    for name in given:
        if name not in known and is_ours:
            takes = ", ".join(sorted(known)) or "none"
            raise CommandError(f"the sampler {options.sampler} has no keyword {name}; it takes {takes}")
    return given


def _named_in_signatures(sampler: dimod.Sampler) -> set[str]:
    """OpenJij's samplers, for one, take keywords that ``parameters`` does not list."""
    names: set[str] = set()
    for layer in layers(sampler):
        # dimod's own sample() hands its keywords on to whichever of the others a sampler defines.
        is_inherited = getattr(type(layer), "sample", None) is dimod.Sampler.sample
        for method in ("sample_ising", "sample_qubo") if is_inherited else ("sample",):
            names.update(parameter.name for parameter in _signature(getattr(layer, method, None)))
        if not _takes_any_keyword(layer):
            break
    return names


def _takes_any_keyword(sampler: dimod.Sampler) -> bool:
    return any(parameter.kind is parameter.VAR_KEYWORD for parameter in _signature(sampler.sample))


def _signature(method: Any) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(method).parameters.values())
    except (TypeError, ValueError):  # compiled code need not have one
        return []
