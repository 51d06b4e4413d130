"""The splitter on models far larger than its child, beside simulated annealing and dwave-hybrid."""

import csv
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import dimod
import hybrid
import networkx as nx
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler, SteepestDescentSolver

from benchmarks._common import DOCS, parser_with_instances, print_table
from benchmarks.applications import application
from benchmarks.stand_ins import Annealer
from dwave_persist import CliqueSplittingComposite
from dwave_persist.formulations import independent_set_qubo
from dwave_persist.io import read_bqm

MAX_SIZE = 177
APPLICATIONS = ("traffic", "gates", "queries", "tour", "tail_assignment", "tracking")
PARTS = ("time", "calls", "applications", "million")


class Graph(NamedTuple):
    name: str
    bqm: dimod.BinaryQuadraticModel
    best: float

    def gap(self, energy: Any) -> Any:
        """In percent of the best known energy."""
        return 100 * (energy - self.best) / abs(self.best)


class TimedAnnealer(Annealer):
    first_call = float("nan")

    def sample(self, bqm: dimod.BinaryQuadraticModel) -> dimod.SampleSet:
        if not self.sizes:
            self.first_call = time.perf_counter()
        return super().sample(bqm)


class Result(NamedTuple):
    energy: float  #: recomputed by dimod
    seconds: float
    first_call: float
    info: dict[str, Any]


def read_graphs(folder: Path) -> list[Graph]:
    with open(folder / "large.tsv", newline="", encoding="utf-8") as file:
        cuts = {row["file"]: float(row["best_cut"]) for row in csv.DictReader(file, delimiter="\t")}
    models = {name: read_bqm(folder / name, problem="cut") for name in cuts}
    return [
        Graph(Path(name).stem, bqm, sum(bqm.quadratic.values()) - 2 * cuts[name])
        for name, bqm in models.items()
    ]


def split(bqm: dimod.BinaryQuadraticModel, heuristics: bool = True, **limits: float) -> Result:
    child = TimedAnnealer()
    sampler = CliqueSplittingComposite(child, max_size=MAX_SIZE, heuristics=heuristics)
    start = time.perf_counter()
    result = sampler.sample(bqm, **limits)
    seconds = time.perf_counter() - start
    return Result(float(bqm.energies(result)[0]), seconds, child.first_call - start, result.info["splitting"])


def anneal(bqm: dimod.BinaryQuadraticModel, seconds: float, seed: int) -> tuple[float, float]:
    """The energy and the time of one read, which is lengthened until it takes at least ``seconds``."""
    sweeps = 100
    while True:
        start = time.perf_counter()
        result = SimulatedAnnealingSampler().sample(bqm, num_sweeps=sweeps, seed=seed)
        taken = time.perf_counter() - start
        if taken >= seconds:
            return float(bqm.energies(result)[0]), taken
        sampling = result.info["timing"]["sampling_ns"] / 1e9
        wanted = 1.08 * seconds - (taken - sampling) if sampling > seconds / 25 else seconds / 15
        sweeps = int(sweeps * max(1.1, wanted / sampling))


def decompose(bqm: dimod.BinaryQuadraticModel, calls: int, seed: int) -> list[float]:
    """The best energy of dwave-hybrid's breadth-first decomposer at the start, and after each child call."""
    decomposer = hybrid.EnergyImpactDecomposer(size=MAX_SIZE, rolling_history=0.85, traversal="bfs")
    workflow = decomposer | hybrid.HybridSubproblemRunnable(Annealer()) | hybrid.SplatComposer()
    state = hybrid.State.from_samples(SteepestDescentSolver().sample(bqm, seed=seed), bqm)
    energies = [state.samples.first.energy]
    for _ in range(calls):
        after = workflow.run(state, executor=hybrid.immediate_executor).result()
        state = after if after.samples.first.energy <= energies[-1] else state
        energies.append(state.samples.first.energy)
    return energies


def with_means(rows: Iterator[list[Any]], columns: tuple[int, ...]) -> Iterator[list[Any]]:
    """Rounds floats, and adds the means of some columns."""
    table = []
    for row in rows:
        table.append(row)
        yield [f"{cell:.2f}" if isinstance(cell, float) else cell for cell in row]
    means = {column: f"{mean(row[column] for row in table):.2f}" for column in columns}
    yield ["Mean", *(means.get(column, "") for column in range(1, len(table[0])))]


def against_time(graphs: list[Graph], seconds: float, seed: int, curves: dict) -> Iterator[list[Any]]:
    for graph in graphs:
        ours = split(graph.bqm, split_time_limit=seconds)
        energy, taken = anneal(graph.bqm, ours.seconds, seed)
        times, _, energies = np.array(ours.info["energy_over_time"]).T
        gaps = graph.gap(np.append(energies, ours.energy))
        curves[graph.name] = (np.append(times, ours.seconds), gaps), ([taken], [graph.gap(energy)])
        calls = ours.info["child_calls"], ours.first_call
        yield [graph.name, len(graph.bqm), *calls, float(gaps[-1]), ours.seconds, graph.gap(energy), taken]


def against_calls(graphs: list[Graph], calls: int, seed: int, curves: dict) -> Iterator[list[Any]]:
    for graph in graphs:
        ours = split(graph.bqm, heuristics=False, max_child_calls=calls)
        peer = graph.gap(np.array(decompose(graph.bqm, calls, seed)))
        _, counts, energies = np.array(ours.info["energy_over_time"]).T
        gaps = graph.gap(np.append(energies, ours.energy))
        curves[graph.name] = (np.append(counts, ours.info["child_calls"]), gaps), (range(calls + 1), peer)
        by_child = 100 * ours.info["gains"]["child"] / abs(graph.best)
        yield [graph.name, float(gaps[-1]), by_child, ours.seconds, float(peer[-1])]


def applications(seconds: float, seed: int) -> Iterator[list[Any]]:
    models = {name: application(name, seed) for name in APPLICATIONS}
    for density in 0.005, 0.5:
        graph = nx.fast_gnp_random_graph(2000, density, seed)
        models[f"independent set, G(2000, {density})"] = independent_set_qubo(graph)
    for name, bqm in models.items():
        ours = split(bqm, split_time_limit=seconds)
        energy, taken = anneal(bqm, seconds, seed)
        yield [name, len(bqm), f"{ours.energy:.8g}", f"{ours.seconds:.1f}", f"{energy:.8g}", f"{taken:.1f}"]


def million(seconds: float, side: int, seed: int) -> Iterator[list[Any]]:
    """A cubic lattice with periodic borders and couplings of -1 and 1."""
    sites = np.arange(side**3).reshape((side,) * 3)
    ends = np.tile(sites.ravel(), 3), np.concatenate([np.roll(sites, 1, axis).ravel() for axis in range(3)])
    couplings = np.random.default_rng(seed).choice([-1.0, 1.0], 3 * sites.size)
    bqm = dimod.BinaryQuadraticModel.from_numpy_vectors(np.zeros(sites.size), (*ends, couplings), 0, "SPIN")
    ours = split(bqm, split_time_limit=seconds)
    yield [
        len(bqm),
        seconds,
        f"{ours.seconds:.1f}",
        ours.info["child_calls"],
        f"{ours.energy / len(bqm):.4f}",
    ]


def plot(by_time: dict, by_calls: dict, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, curves, style in (left, by_time, "x"), (right, by_calls, ":"):
        for name, (ours, peer) in curves.items():
            (line,) = axes.step(*ours, where="post", label=name)
            axes.plot(*peer, style, color=line.get_color())
    left.set(xscale="log", xlim=(0.05, None), xlabel="seconds", ylabel="gap to the best known energy, %")
    left.set_yscale("symlog", linthresh=0.1)
    left.set(ylim=(-0.06, 40), title="Default options (×: one read of annealing)")  # noqa: RUF001
    left.yaxis.set_major_formatter("{x:g}")
    right.set(xlabel="child calls", title="heuristics=False (dotted: dwave-hybrid)")
    left.legend(loc="lower left")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = parser_with_instances(__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seconds", type=float, default=10, help="the lattice gets three times as long")
    parser.add_argument("--calls", type=int, default=100)
    parser.add_argument("--side", type=int, default=100, help="of the cubic lattice")
    parser.add_argument("--seed", type=int, default=0, help="of the generated models and of the peers")
    parser.add_argument("--plot", type=Path, default=DOCS / "images" / "large-models.png")
    options = parser.parse_args()
    graphs, by_time, by_calls = read_graphs(options.instances), {}, {}
    if "time" in options.parts:
        header = ["Graph", "Variables", "Child calls", "First call, s", "Gap, %", "s", "Annealing, %", "s"]
        rows = against_time(graphs, options.seconds, options.seed, by_time)
        print_table(header, with_means(rows, (4, 6)), name="large-time")
    if "calls" in options.parts:
        header = ["Graph", "Gap, %", "Gained by the child, %", "s", "dwave-hybrid, %"]
        rows = against_calls(graphs, options.calls, options.seed, by_calls)
        print_table(header, with_means(rows, (1, 4)), name="large-calls")
    if by_time and by_calls:
        plot(by_time, by_calls, options.plot)
    if "applications" in options.parts:
        header = ["Model", "Variables", "Energy", "s", "Annealing", "s"]
        print_table(header, applications(options.seconds, options.seed), name="large-applications")
    if "million" in options.parts:
        header = ["Variables", "Limit, s", "Taken, s", "Child calls", "Energy per spin"]
        print_table(header, million(3 * options.seconds, options.side, options.seed), name="large-million")


if __name__ == "__main__":
    main()
