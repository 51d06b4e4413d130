"""Best energy at equal wall time for simulated annealing and tabu search, without and with reduction."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import dimod
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

from benchmarks._common import parser_with_instances, print_table, read_targets
from dwave_persist import PersistencyReductionComposite

#: TabuSampler builds several dense matrices: 200 MB each at this size, and seconds before it starts.
TABU_MAX_VARIABLES = 5300
#: A reduced run that takes this much longer than the plain one is replaced by one with an earlier deadline.
TOLERANCE = 1.05
VERDICTS = ("Better", "Same", "Worse", "Only runs reduced")

Search = Callable[[dimod.BinaryQuadraticModel, float, int], dimod.SampleSet]


def anneal(bqm: dimod.BinaryQuadraticModel, deadline: float, seed: int) -> dimod.SampleSet:
    """Reads of the default 1000 sweeps, in growing batches, until one ends after the deadline."""
    batches, beta_range = [], None
    while not batches or time.perf_counter() < deadline:
        batch = SimulatedAnnealingSampler().sample(
            bqm,
            num_reads=4 ** len(batches),
            seed=100 * seed + len(batches),
            beta_range=beta_range,
            interrupt_function=lambda: time.perf_counter() >= deadline,
        )
        beta_range = batch.info["beta_range"]  # slow to work out, so only the first batch does
        batches.append(batch.truncate(1))
    return min(batches, key=lambda batch: batch.record.energy[0])


def tabu(bqm: dimod.BinaryQuadraticModel, deadline: float, seed: int) -> dimod.SampleSet:
    """One read, restarting until its timeout. The sampler does not count its own set-up."""
    if bqm.num_variables > TABU_MAX_VARIABLES:
        return dimod.NullSampler().sample(bqm)
    milliseconds = max(1, round(1000 * (deadline - time.perf_counter())))
    return TabuSampler().sample(bqm, timeout=milliseconds, seed=seed)


SEARCHES: dict[str, Search] = {"Annealing": anneal, "Tabu": tabu}


class Searcher(dimod.Sampler):
    """A search as a dimod sampler."""

    parameters = property(lambda self: {"deadline": [], "seed": []})
    properties = property(lambda self: {})

    def __init__(self, search: Search) -> None:
        self.search = search

    def sample(self, bqm: dimod.BinaryQuadraticModel, *, deadline: float, seed: int) -> dimod.SampleSet:
        return self.search(bqm, deadline, seed)


def timed(
    sampler: dimod.Sampler, bqm: dimod.BinaryQuadraticModel, seconds: float, seed: int
) -> tuple[float, float, dict[str, Any]]:
    """The best energy, recomputed by dimod and infinite if there is no sample; the wall time; the info."""
    start = time.perf_counter()
    sampleset = sampler.sample(bqm, deadline=start + seconds, seed=seed)
    sampleset.resolve()
    elapsed = time.perf_counter() - start
    return float(min(bqm.energies(sampleset), default=math.inf)), elapsed, sampleset.info


class Comparison(NamedTuple):
    """The best energies without and with reduction, and how many variables it left."""

    whole: float
    reduced: float
    left: int

    @property
    def verdict(self) -> str:
        if math.isinf(self.whole):
            return "Only runs reduced" if math.isfinite(self.reduced) else "Same"
        if math.isclose(self.whole, self.reduced, rel_tol=1e-12):
            return "Same"
        return "Better" if self.reduced < self.whole else "Worse"

    def cells(self) -> list[str]:
        return ["too large" if math.isinf(energy) else f"{energy:.10g}" for energy in self[:2]]


def compare(bqm: dimod.BinaryQuadraticModel, search: Search, seconds: float, seed: int) -> Comparison:
    sampler = Searcher(search)
    whole, whole_time, _ = timed(sampler, bqm, seconds, seed)
    # Neither sampler can stop on the dot, so the reduced run gets what the plain run really took.
    allowed, composite = max(seconds, whole_time), PersistencyReductionComposite(sampler)
    reduced, reduced_time, info = timed(composite, bqm, allowed, seed)
    if reduced_time > TOLERANCE * allowed:
        reduced, _, info = timed(composite, bqm, allowed - (reduced_time - allowed), seed)
    return Comparison(whole, reduced, info["persistency"]["num_variables_after"])


def main() -> None:
    parser = parser_with_instances(__doc__)
    parser.add_argument("--seconds", type=float, default=0.5, help="wall time of each run")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--first", type=int, help="take only this many of the models")
    options = parser.parse_args()
    tally: Counter[tuple[str, bool, str]] = Counter()

    def unsolved() -> Iterator[list[str]]:
        for target in read_targets(options.instances)[: options.first]:
            bqm, cells = target.load(), []
            for title, search in SEARCHES.items():
                result = compare(bqm, search, options.seconds, options.seed)
                tally[title, not result.left, result.verdict] += 1
                cells += result.cells()
            if result.left:
                yield [target.name, f"{bqm.num_variables} → {result.left}", *cells]

    header = ["Instance", "Variables", "Annealing", "Reduced", "Tabu", "Reduced"]
    print_table(header, unsolved(), name="quality-unsolved")
    totals = (
        [
            title,
            "solved" if solved else "not solved",
            *(tally[title, solved, verdict] for verdict in VERDICTS),
        ]
        for title in SEARCHES
        for solved in (True, False)
    )
    print_table(["Sampler", "Models", *VERDICTS], totals, name="quality-totals")


if __name__ == "__main__":
    main()
