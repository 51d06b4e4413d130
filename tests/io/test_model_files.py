"""Each format of models reads to the objective that its own convention defines."""

import csv
import itertools
import json

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler
from reading_support import energies, minimum

from dwave_persist import formulations
from dwave_persist.io import FileFormatError, read_bqm

ENTRIES = "1 1 -1\n1 2 3\n2 2 -2\n"
QPLIB = (
    "! a comment\nT\nQBN\nmaximize\n3 # variables\n2 # quadratic terms\n2 1 -8.0\n3 3 3\n"
    "1.0 default linear\n1\n1 3.0\n0.5 # constant\n1.0E+308 # infinity\n0.0\n0\n"
)
LP = "\\ by hand\n{}\n obj: - x - 2 y + [ 6 x * y + 2 x ^ 2 ]/2 + 5\nSubject To\n{}Binaries\n x y\nEnd\n"


@pytest.mark.parametrize(
    ("name", "text", "problem", "expected"),
    [
        ("m", "# ObjectiveOffset 10\n# Vars Non-zeros\n2 3\n" + ENTRIES, None, [10, 8, 9, 13]),
        ("m.qs", "2 3\n" + ENTRIES, None, [0, -2, -1, 3]),
        (
            "m.qubo",
            "c scale : 2.0\nc offset : 5.0\np qubo 0 2 2 1\n0 0 -1\n1 1 -2\n0 1 3\n",
            None,
            [10, 6, 8, 10],
        ),
        ("m.qubo", "p qubo 0 2 2 1\nc Offset = -1e1\n" + ENTRIES, None, [-10, -12, -11, -10]),
        ("m.qubo", ENTRIES, None, [0, -2, -1, 0]),
        ("m", "# vartype=BINARY, offset=4\n" + ENTRIES, None, [4, 2, 3, 4]),
        ("m", "# n=2 offset=4 vartype=BINARY\n" + ENTRIES, None, [4, 2, 3, 4]),
        ("m", "# vartype=BINARY offset=4 scale=2\n" + ENTRIES, None, [8, 4, 6, 8]),
        ("m", ENTRIES + "# constant: 4\n", "qubo", [4, 2, 3, 4]),
        ("m.csv", "offset,4\n-1,3\n0,-2\n", "qubo", [4, 2, 3, 4]),
        (
            "m",
            "%%MatrixMarket matrix coordinate real general\n% offset 4\n2 2 3\n" + ENTRIES,
            "qubo",
            [4, 2, 3, 4],
        ),
        ("m", "2 4\n2 1 3\n" + ENTRIES, "qubo", [0, -2, -1, 3]),
        (
            "m",
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 4\n2 1 3\n" + ENTRIES,
            "qubo",
            [0, -2, -1, 3],
        ),
        ("m", "1\n2 3\n" + ENTRIES, None, [0, 2, 1, -3]),
        ("m.qh", "2048 2\n4 4 1\n4 9 -3\n", None, [-4, 2, 4, -2]),
        ("m", "2 2\n0 0 1\n0 1 -3\n", "ising", [-4, 2, 4, -2]),
        ("m", LP.format("Minimize", ""), None, [5, 3, 5, 6]),
        ("m", LP.format("MAXIMIZE", ""), None, [-5, -3, -5, -6]),
        (
            "m",
            "Minimize\n - q[0] + 2 q[1] + 7 Constant\nBounds\n Constant = 1\nBinaries\n q[0] q[1]\nEnd",
            None,
            [7, 9, 6, 8],
        ),
        ("m", QPLIB, None, [-0.5, -3, -1.5, -4, -3.5, -6, -0.5, -3]),
    ],
)
def test_energies_are_those_of_the_file(write, name, text, problem, expected):
    bqm = read_bqm(write(name, text), problem=problem)
    assert energies(bqm, sorted(bqm.variables)) == expected


def test_a_stated_maximum_is_negated_once(write):
    for text in (QPLIB, LP.format("Maximize", ""), "1\n2 3\n" + ENTRIES):
        assert read_bqm(write("m", text), maximize=True) == read_bqm(write("m", text))


def test_an_offset_in_prose_is_reported_and_not_applied(write):
    with pytest.warns(UserWarning, match="not applied"):
        assert read_bqm(write("m", "# we dropped an offset of 12\n" + ENTRIES), problem="qubo").offset == 0


@pytest.mark.parametrize(("domain", "low"), [("spin", -1), ("boolean", 0)])
def test_bqpjson(write, domain, low):
    model = {
        "variable_ids": [4, 7],
        "variable_domain": domain,
        "scale": 2.0,
        "offset": 5.0,
        "linear_terms": [{"id": 7, "coeff": 1.5}],
        "quadratic_terms": [{"id_tail": 4, "id_head": 7, "coeff": -1.0}],
    }
    expected = [2 * (5 + 1.5 * y - x * y) for x in (low, 1) for y in (low, 1)]
    assert energies(read_bqm(write("m", json.dumps(model))), [4, 7]) == expected


def test_lp_as_dimod_writes_it(write):
    bqm = dimod.generators.gnp_random_bqm([f"x{i}" for i in range(30)], 0.5, "BINARY", random_state=1)
    assert read_bqm(write("m", dimod.lp.dumps(dimod.CQM.from_bqm(bqm)))) == bqm


def test_index_chooses_a_problem_of_or_library(write):
    path = write("bqp.txt", "2\n2 3\n" + ENTRIES + "1 1\n1 1 7\n")
    assert energies(read_bqm(path, index=2)) == [0, -7]
    for index in (None, 3):
        with pytest.raises(
            FileFormatError, match="2 OR-Library problems; choose one with index=1 up to index=2"
        ):
            read_bqm(path, index=index)
    with pytest.raises(FileFormatError, match="one problem"):
        read_bqm(write("m.sparse", "2 3\n" + ENTRIES), index=2)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (LP.format("Minimize", " c: x + y <= 1\n"), "1 constraint; .* dimod.cqm_to_bqm"),
        (LP.format("Minimize", "").replace("End", "SOS\n s: S1:: x:1 y:2\nEnd"), "constraints"),
        (LP.format("Minimize", "").replace(" x y\n", " x\n"), "'y' of the LP file is not binary"),
        (LP.format("Minimize", "")[:-4], "cut short"),
        (QPLIB.replace("QBN", "QBL"), "constraints; .* dimod.cqm_to_bqm"),
        (QPLIB.replace("QBN", "QCB"), "not binary"),
        (QPLIB[: QPLIB.index("0.5")], "cut short"),
        (QPLIB.replace("2 # quad", "1 # quad"), "default linear"),
        (dimod.CQM().to_file().read(), "cqm_to_bqm"),
        ("2\n2 3\n" + ENTRIES, "promises 2 problems"),
        ("# vartype=SPIN\n# offset=1\n# offset=2\n0 1 1\n", "two different"),
        ("# vartype=SPIN\n# offset=1,250\n0 1 1\n", "not a finite number"),
    ],
    ids=range(12),
)
def test_what_is_no_whole_unconstrained_binary_model_is_refused(write, content, cause):
    with pytest.raises(FileFormatError, match=cause):
        read_bqm(write("m", content))


@pytest.mark.parametrize("seed", range(8))
def test_ground_states_of_a_cover_model_are_the_lightest_covers(write, seed):
    rng = np.random.default_rng(seed)
    edges, weights = rng.integers(1, 8, (9, 2)).tolist(), rng.integers(-1, 6, 7).tolist()
    graph = nx.Graph()
    graph.add_nodes_from((v, {"weight": w}) for v, w in enumerate(weights, 1))
    graph.add_edges_from(edges)
    lines = [f"{'nv'[seed % 2]} {v} {w}" for v, w in enumerate(weights, 1)] + [f"e {u} {v}" for u, v in edges]
    bqm = read_bqm(write("g.mwvc", "\n".join(["p edges 7 9", *lines])))
    assert bqm == formulations.vertex_cover_qubo(graph, weight="weight")
    states = list(dimod.ExactSolver().sample(bqm).data(["sample", "energy"]))
    covers = [(x, energy) for x, energy in states if all(x[u] or x[v] for u, v in edges)]
    assert all(energy == sum(w * x[v] for v, w in enumerate(weights, 1)) for x, energy in covers)
    assert sum(energy == minimum(bqm) for _, energy in covers) == sum(
        e == states[0].energy for _, e in states
    )


@pytest.fixture
def formats(instances):
    if not (instances.parent / "formats").is_dir():
        pytest.skip("no folder 'formats' beside the instances")
    return instances.parent / "formats"


@pytest.mark.instances
def test_public_files_reach_their_published_optima(formats):
    with open(formats / "index.tsv") as index:
        rows = [row for row in csv.DictReader(index, delimiter="\t") if row["known_value"]]
    assert rows
    for row in rows:
        for index, value in enumerate(row["known_value"].split(";"), 1):
            bqm = read_bqm(formats / row["file"], index=index)
            best = -float(value) if row["objective"].startswith("max") else float(value)
            if row["format"] == "qplib":
                found = best_of_many_anneals(bqm)
            else:
                reads = 60 if row["file"].startswith("labs") else 2
                found = (
                    TabuSampler()
                    .sample(bqm, num_reads=reads, num_restarts=2, timeout=None, seed=1)
                    .first.energy
                )
            assert found == best, row["file"]


def best_of_many_anneals(bqm):
    """For a sparse spin glass: takes over each connected difference from another sample that helps."""
    beta = 1 / np.abs(list(bqm.quadratic.values())).mean()
    samples = SimulatedAnnealingSampler().sample(
        bqm, num_reads=150, num_sweeps=2000, beta_range=(beta, 20 * beta), seed=1
    )
    graph, best = nx.Graph(list(bqm.quadratic)), dict(samples.first.sample)
    for other, flip in itertools.product(list(map(dict, samples.samples())) * 2, (0, 1)):
        for part in nx.connected_components(graph.subgraph([v for v in graph if best[v] != other[v] ^ flip])):
            best = min(best, best | {v: 1 - best[v] for v in part}, key=bqm.energy)
    return bqm.energy(best)
