"""The public benchmark files, against their published optima and the sizes to reach."""

import csv

import pytest

from dwave_persist import reduce_bqm, roof_duality
from dwave_persist.io import read_bqm

pytestmark = [pytest.mark.instances, pytest.mark.large]


def pytest_generate_tests(metafunc):
    if "row" not in metafunc.fixturenames:
        return
    folder, rows = metafunc.config.getoption("--instances"), [{"file": "none"}]
    if folder is not None:
        with open(folder / "targets.tsv", newline="", encoding="utf-8") as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
    metafunc.parametrize("row", rows, ids=[row["file"] for row in rows])


def test_reaches_its_target_and_respects_the_known_minimum(instances, row):
    bqm = read_bqm(instances / row["file"], problem=row["problem"])
    assert bqm.num_variables == int(row["variables"])
    reduction = reduce_bqm(bqm)
    assert reduction.bqm.num_variables <= int(row["must_reach"])
    state = dict.fromkeys(reduction.bqm.variables, 1)
    energy = bqm.energies(reduction.expand(state))[0]
    assert energy == pytest.approx(reduction.bqm.energy(state), rel=1e-12)
    if row["min_energy"]:
        minimum = float(row["min_energy"])
        # Published optima of decimal weights have eleven digits.
        slack = 0 if minimum.is_integer() else 1e-10 * abs(minimum)
        assert reduction.lower_bound <= minimum + slack
        assert state or abs(energy - minimum) <= slack


@pytest.mark.parametrize(
    ("name", "problem", "minimum"),
    [
        ("hamming6-2.clq", "clique", -32),
        ("hamming8-2.clq", "clique", -128),
        ("G48.txt", "cut", -6000),
        ("bqp50-1.sparse", "qubo", -2098),
        ("wiki-Vote.txt", "independent_set", -4866),
    ],
)
def test_roof_duality_alone_solves(instances, name, problem, minimum):
    bqm = read_bqm(instances / name, problem=problem)
    bound, values = roof_duality(bqm, strict=False)
    assert bound == bqm.energy(values) == minimum


@pytest.mark.parametrize(
    ("name", "size"), [("c-fat200-1", 12), ("c-fat200-5", 58), ("c-fat500-1", 14), ("c-fat500-5", 64)]
)
def test_probing_alone_solves(instances, name, size):
    bqm = read_bqm(instances / f"{name}.clq", problem="clique")
    reduction = reduce_bqm(bqm, rules=["roof_duality", "probing"], effort=float("inf"))
    assert reduction.expand({}).first.energy == -size
