"""Qubits without and with reduction, and native models that must need no search."""

from collections.abc import Iterator
from pathlib import Path

import dimod
import minorminer
import numpy as np
from dwave.embedding import verify_embedding
from dwave.system import AutoEmbeddingComposite
from dwave.system.testing import MockDWaveSampler

from benchmarks._common import parser_with_instances, print_table, read_targets
from dwave_persist import PersistencyReductionComposite, reduce_bqm

TIMEOUT = 60
QPUS = {"C16": ("chimera", [16, 16, 4]), "P16": ("pegasus", [16]), "Z12": ("zephyr", [12, 4])}

#: Unreduced, these use up the whole timeout.
TOO_LARGE = [("G500.005", "C16"), ("road-euroroad.wel", "C16"), ("power-US-Grid.mc", "P16")]
FITTING = [
    ("G500.005", "P16"),
    ("G500.005", "Z12"),
    ("ca-netscience.mc", "P16"),
    ("t2g20_5555", "P16"),
    ("bqp100-1.sparse", "P16"),
]
NATIVE = [("C16", 0), ("C16", 1), ("P16", 0), ("P16", 3), ("Z12", 0), ("Z12", 6)]


def embed(bqm: dimod.BinaryQuadraticModel, qpu: MockDWaveSampler) -> list[object]:
    """Qubits and longest chain from the search that ``EmbeddingComposite`` makes."""
    if not bqm.num_variables:
        return [0, 0]
    edges = [*bqm.quadratic, *((v, v) for v in bqm.variables)]
    chains = minorminer.find_embedding(edges, qpu.edgelist, timeout=TIMEOUT, random_seed=1)
    if not chains:
        return ["none found", ""]
    verify_embedding(chains, dimod.to_networkx_graph(bqm), qpu.to_networkx_graph())
    lengths = [len(chain) for chain in chains.values()]
    return [sum(lengths), max(lengths)]


def rows(folder: Path, try_everything: bool) -> Iterator[list[object]]:
    targets = {target.name: target for target in read_targets(folder)}
    for case in TOO_LARGE + FITTING:
        name, label = case
        topology, shape = QPUS[label]
        qpu = MockDWaveSampler(topology_type=topology, topology_shape=shape)
        bqm = targets[name].load()
        whole = embed(bqm, qpu) if try_everything or case in FITTING else ["not tried", ""]
        reduced = reduce_bqm(bqm).bqm
        yield [name, label, bqm.num_variables, *whole, reduced.num_variables, *embed(reduced, qpu)]


def broken_qpu(label: str) -> MockDWaveSampler:
    """A full-size mock that lacks one qubit in 40 and one coupler in 200."""
    topology, shape = QPUS[label]
    ideal = MockDWaveSampler(topology_type=topology, topology_shape=shape)
    broken = {"broken_nodes": set(ideal.nodelist[7::40]), "broken_edges": set(ideal.edgelist[3::200])}
    return MockDWaveSampler(topology_type=topology, topology_shape=shape, **broken)


def glass_on(qpu: MockDWaveSampler, field: float) -> dimod.BinaryQuadraticModel:
    """Normal couplings on every coupler, and normal fields of deviation ``field``."""
    rng = np.random.default_rng(0)
    linear = {qubit: field * rng.normal() for qubit in qpu.nodelist}
    return dimod.BinaryQuadraticModel(linear, {edge: rng.normal() for edge in qpu.edgelist}, 0, "SPIN")


def no_search(*_: object, **__: object) -> None:
    raise AssertionError("an embedding search was started")


def native_rows() -> Iterator[list[object]]:
    for label, field in NATIVE:
        qpu = broken_qpu(label)
        bqm = glass_on(qpu, field)
        free = reduce_bqm(bqm).bqm
        added = sum(v not in bqm.adj[u] for u, v in free.quadratic)
        sampler = PersistencyReductionComposite(AutoEmbeddingComposite(qpu, find_embedding=no_search))
        sent = sampler.sample(bqm).info["persistency"]["num_variables_after"]
        yield [label, field, bqm.num_variables, free.num_variables, added, sent]


def main() -> None:
    parser = parser_with_instances(__doc__, required=False)
    parser.add_argument(
        "--all", action="store_true", help=f"also try the three models that do not embed in {TIMEOUT} s"
    )
    options = parser.parse_args()
    native = ["QPU", "Fields", "Variables", "Left if free", "Couplings added if free", "Left and sampled"]
    print_table(native, native_rows(), name="native")
    if options.instances is not None:
        size = ["Qubits", "Longest chain"]
        header = ["Instance", "QPU", "Variables", *size, "Reduced", *size]
        print_table(header, rows(options.instances, options.all), name="embedding")


if __name__ == "__main__":
    main()
