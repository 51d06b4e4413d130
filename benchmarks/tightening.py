"""Best energies under simulated noise, with the penalties as given and tightened."""

import argparse
from collections.abc import Callable, Iterator
from statistics import mean

import dimod
import networkx as nx
from dwave.samplers import SteepestDescentComposite

from benchmarks._common import print_table
from benchmarks.applications import application
from benchmarks.stand_ins import NoisyAnnealer
from dwave_persist import PenaltyTighteningComposite, PersistencyReductionComposite, tighten_penalties

STACKS: dict[str, Callable[[dimod.Sampler], dimod.Sampler]] = {
    "Plain descent": SteepestDescentComposite,
    "Tightened": PenaltyTighteningComposite,
    "Reduced, plain descent": lambda child: PersistencyReductionComposite(SteepestDescentComposite(child)),
    "Reduced, then tightened": lambda child: PersistencyReductionComposite(PenaltyTighteningComposite(child)),
    "Tightened, then reduced": lambda child: PenaltyTighteningComposite(PersistencyReductionComposite(child)),
}


def models() -> Iterator[tuple[str, dimod.BinaryQuadraticModel]]:
    graph = nx.gnm_random_graph(300, 1200, seed=7)
    linear, penalties = dict.fromkeys(graph, -1), dict.fromkeys(graph.edges, 1000)
    yield "independent set", dimod.BinaryQuadraticModel(linear, penalties, 0, "BINARY")
    for name in ("queries", "traffic", "segmentation"):
        yield name, application(name)


def rows(seeds: list[int]) -> Iterator[list[object]]:
    for name, bqm in models():
        couplings = f"{bqm.quadratic.max():,.6g} to {tighten_penalties(bqm).quadratic.max():,.4g}"
        energies = [
            mean(stack(NoisyAnnealer(seed=seed)).sample(bqm).first.energy for seed in seeds)
            for stack in STACKS.values()
        ]
        yield [name, couplings, *(f"{energy:,.1f}" for energy in energies)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2], help="of the noise")
    print_table(["Model", "Largest coupling", *STACKS], rows(parser.parse_args().seeds), name="tightening")


if __name__ == "__main__":
    main()
