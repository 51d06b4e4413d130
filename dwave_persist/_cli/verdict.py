"""Says what a search did, whether that is a proof, and if not, what would be."""

from argparse import Namespace
from collections.abc import Iterator
from typing import NamedTuple

from dwave_persist._cli.output import count_of
from dwave_persist._cli.search import Found
from dwave_persist._cli.suggestions import on_same_model

__all__ = ["Doubt", "doubt_about", "search_rows"]

_STOPS = {
    "split_time_limit": "--time-limit",
    "max_child_calls": "--max-child-calls",
    "interrupt": "Ctrl-C",
    "error": "the sampler's error",
}
_GAINERS = {"child": "the sampler", "reduction": "reduction", "classical": "classical search"}


class Doubt(NamedTuple):
    cause: str
    remedy: str | None


def doubt_about(found: Found, error_bound: float, command: str, options: Namespace) -> Doubt | None:
    """Why an answer that misses the reduction's bound may not be optimal; None if it surely is."""
    split = found.split
    exact_search = on_same_model(command, options, "--sampler", "exact") + "  # can take exponential time"
    if found.is_interrupted and not (split and split["proven_optimal"]):
        return Doubt("Ctrl-C ended the search", None)
    if rounding := error_bound + (split["error_bound"] if split else 0):
        cause = f"the coefficients span too many digits, and rounding may hide {rounding:.3g} in energy"
        return Doubt(cause, "narrow their range, for instance with smaller penalties or whole numbers")
    if found.samples is None:  # reduction left nothing
        return None
    if not split:
        return Doubt(
            f"nothing checks the answer of {options.sampler} but the reduction's bound", exact_search
        )
    if split["proven_optimal"] or (split["complete"] and found.trusts_child):
        return None
    if not split["complete"]:
        return Doubt(f"{_STOPS.get(split['stopped'], split['stopped'])} ended the search", exact_search)
    pieces = count_of(split["pieces"], "piece")
    cause = f"the search is complete, but {options.sampler} is not known to be exact, and it solved {pieces}"
    return Doubt(cause, exact_search)


def search_rows(found: Found, scale: float, options: Namespace) -> Iterator[tuple[str, str]]:
    """A unit of energy is worth ``scale`` in the problem's terms."""
    if tightening := found.tightening:
        before, after = (
            max(tightening[f"largest_{kind}_{when}"] for kind in ("linear", "quadratic"))
            for when in ("before", "after")
        )
        repaired = count_of(tightening["rows_repaired"], "read")
        change = f"from {before:g} to {after:g}" if after < before else f"stays {before:g}"
        yield "tightening", f"largest bias {change}, {repaired} repaired"
    if split := found.split:
        pieces = f" for {split['pieces']} pieces" * (split["pieces"] > split["child_calls"])
        end = "search complete" if split["complete"] else "stopped early"
        yield "sampler", f"{options.sampler}, {count_of(split['child_calls'], 'call')}{pieces}, {end}"
        if split["child_calls"] or not split["complete"]:
            gains = (f"{abs(scale) * split['gains'][key]:.10g} by {name}" for key, name in _GAINERS.items())
            yield "gains", ", ".join(gains)
    elif found.samples is not None:
        reads = count_of(int(found.samples.record.num_occurrences.sum()), "read")
        yield "sampler", f"{options.sampler}, {reads}{', interrupted' * found.is_interrupted}"
    elif found.is_interrupted:
        yield "sampler", "no read was finished; this is the result of a short descent"
