"""The time that PersistencyReductionComposite adds to a call on 20 variables."""

import argparse
import timeit
from collections.abc import Iterator

import dimod
import networkx as nx

from benchmarks._common import print_table
from dwave_persist import PersistencyReductionComposite

SIZE = 20
DENSITIES = (0.1, 0.25, 0.5, 0.75, 1.0)


class InstantSampler(dimod.Sampler):
    """Repeats its first answer, so that all the time measured is the composite's."""

    parameters = properties = property(lambda self: {})
    answer: dimod.SampleSet | None = None

    def sample(self, bqm: dimod.BinaryQuadraticModel) -> dimod.SampleSet:
        if self.answer is None:
            self.answer = dimod.RandomSampler().sample(bqm, num_reads=10, seed=1)
        return self.answer


def milliseconds(bqm: dimod.BinaryQuadraticModel, rules: list[str] | None) -> tuple[str, int]:
    """The time of a call, and the number of variables that it leaves."""
    sampler = PersistencyReductionComposite(InstantSampler(), rules=rules)
    remaining = sampler.sample(bqm).info["persistency"]["num_variables_after"]
    seconds = min(timeit.repeat(lambda: sampler.sample(bqm).resolve(), number=1, repeat=1000))
    return f"{1000 * seconds:.2f}", remaining


def rows() -> Iterator[list[object]]:
    for density in DENSITIES:
        graph = nx.gnp_random_graph(SIZE, density, seed=1)
        bqm = dimod.generators.uniform(graph, "SPIN", low=-1, high=1, seed=1)
        total, remaining = milliseconds(bqm, None)
        yield [density, remaining, total, milliseconds(bqm, [])[0]]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print_table(
        ["Density", "Variables left", "Default rules, ms", "No rules, ms"], rows(), name="composite-overhead"
    )


if __name__ == "__main__":
    main()
