"""Physical qubits and embedding time on ideal QPU graphs, without and with reduction."""

import time
from collections.abc import Iterator
from pathlib import Path

import dimod
import minorminer
from dwave.embedding import verify_embedding
from dwave.system.testing import MockDWaveSampler

from benchmarks._common import parser_with_instances, print_table, read_targets
from dwave_persist import reduce_bqm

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


def embed(bqm: dimod.BinaryQuadraticModel, qpu: MockDWaveSampler) -> list[object]:
    """Qubits, longest chain and seconds of the search that ``EmbeddingComposite`` makes."""
    if not bqm.num_variables:
        return [0, 0, "0.0"]
    edges = [*bqm.quadratic, *((v, v) for v in bqm.variables)]
    start = time.perf_counter()
    chains = minorminer.find_embedding(edges, qpu.edgelist, timeout=TIMEOUT, random_seed=1)
    seconds = f"{time.perf_counter() - start:.1f}"
    if not chains:
        return ["none found", "", seconds]
    verify_embedding(chains, dimod.to_networkx_graph(bqm), qpu.to_networkx_graph())
    lengths = [len(chain) for chain in chains.values()]
    return [sum(lengths), max(lengths), seconds]


def rows(folder: Path, try_everything: bool) -> Iterator[list[object]]:
    targets = {target.name: target for target in read_targets(folder)}
    for case in TOO_LARGE + FITTING:
        name, label = case
        topology, shape = QPUS[label]
        qpu = MockDWaveSampler(topology_type=topology, topology_shape=shape)
        bqm = targets[name].load()
        whole = embed(bqm, qpu) if try_everything or case in FITTING else ["not tried", "", ""]
        yield [name, label, "whole", bqm.num_variables, "", *whole]
        start = time.perf_counter()
        reduced = reduce_bqm(bqm).bqm
        seconds = f"{time.perf_counter() - start:.3f}"
        yield ["", "", "reduced", reduced.num_variables, seconds, *embed(reduced, qpu)]


def main() -> None:
    parser = parser_with_instances(__doc__)
    parser.add_argument(
        "--all", action="store_true", help=f"also try the three models that do not embed in {TIMEOUT} s"
    )
    options = parser.parse_args()
    print_table(
        ["Instance", "QPU", "Model", "Variables", "Reduction, s", "Qubits", "Longest chain", "Embedding, s"],
        rows(options.instances, options.all),
    )


if __name__ == "__main__":
    main()
