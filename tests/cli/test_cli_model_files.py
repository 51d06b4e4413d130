"""The way out to other solvers and back, with each file read as those solvers would read it."""

import itertools
import json
from pathlib import Path

import dimod
import numpy as np
import pytest
from cli_support import WEAK, energies

from dwave_persist import Reduction
from dwave_persist._cli import model_files
from dwave_persist.io import read_bqm


@pytest.mark.parametrize("model", ["small.bqm", "small.json", "small.coo"])
def test_reduce_then_sample_elsewhere_then_expand(run, folder, model):
    run("reduce", "model.coo", *WEAK, "-o", model, "--save", "way.back")
    small, whole = read_bqm(model), read_bqm("model.coo")
    assert small == Reduction.from_file("way.back").bqm
    assert 0 < len(small) < len(whole)
    best = dimod.ExactSolver().sample(small).truncate(3)
    (folder / "samples.json").write_text(json.dumps(best.to_serializable()))
    run("expand", "way.back", "samples.json", "-o", "full.json")
    full = dimod.SampleSet.from_serializable(json.loads((folder / "full.json").read_text()))
    assert whole.energies(full).tolist() == best.record.energy.tolist()
    assert full.first.energy == energies(whole).min()


def qbsolv_file(path):
    comment, header, *lines = map(str.split, Path(path).read_text().splitlines())
    size, entries = int(header[3]), [(int(i), int(j), float(bias)) for i, j, bias in lines]
    assert [int(count) for count in header[4:]] == [size, len(lines) - size]
    assert all(i == j if k < size else i < j for k, (i, j, _) in enumerate(entries))
    matrix = np.zeros((size, size))
    for i, j, bias in entries:
        matrix[i, j] = bias
    assert comment[:3] == ["c", "offset", ":"]
    return matrix, float(comment[3])


def lp_file(path):
    model = dimod.lp.load(path)
    objective, size = model.objective, len(model.variables)
    assert list(model.variables) == [f"x{i}" for i in range(size)]
    assert all(model.vartype(v) is dimod.BINARY for v in model.variables)
    matrix = np.diag([objective.get_linear(f"x{i}") for i in range(size)])
    for (u, v), bias in objective.quadratic.items():
        matrix[int(u[1:]), int(v[1:])] = bias
    return matrix, objective.offset


def npz_file(path):
    with np.load(path) as arrays:
        return arrays["Q"], float(arrays["offset"])


READERS = {
    ".qubo": qbsolv_file,
    ".lp": lp_file,
    ".npz": npz_file,
    ".npy": lambda path: (np.load(path), None),
    ".txt": lambda path: (np.loadtxt(path), None),
    ".csv": lambda path: (np.loadtxt(path, delimiter=","), None),
}
LABELS = {
    "mixed": ["b", ("a", 1), 7, "x0", -3, 2, 1, "New York"],
    "shuffled numbers": [3, 0, 6, 1, 7, 2, 5, 4],
    "shuffled names": [f"x{i}" for i in (3, 0, 6, 1, 7, 2, 5, 4)],
}


def store(bqm):
    with bqm.to_file() as file:
        Path("whole.bqm").write_bytes(file.read())


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("kind", READERS)
def test_every_state_has_the_same_energy_outside_and_expanded(run, folder, kind, vartype, labels):
    rng = np.random.default_rng(3)
    whole = dimod.BQM({v: rng.integers(-2, 3) / 4 for v in LABELS[labels]}, {}, 1e-7, vartype)
    whole.add_quadratic_from((u, v, rng.normal()) for u, v in itertools.combinations(LABELS[labels], 2))
    whole.add_linear("fixed", 5)
    store(whole)
    report = run("reduce", "whole.bqm", "--rules", "dominance", "-o", f"s{kind}", "--save", "r", "--json")
    written = report["written"]["model"]
    matrix, offset = READERS[kind](f"s{kind}")
    assert 3 < len(matrix) == report["num_variables_after"] < len(whole)
    assert (written["vartype"], written["numbered"]) == ("BINARY", True)
    assert offset in (None, written["offset"])
    assert kind == ".lp" or repr(written["offset"]) in written["notes"][-1]
    assert any("spins became bits" in note for note in written["notes"]) == (vartype == "SPIN")

    states = np.array(list(itertools.product([0, 1], repeat=len(matrix))))
    outside = np.einsum("si,ij,sj->s", states, matrix, states) + written["offset"]
    strings = "\n".join("".join(map(str, state)) for state in states)
    backwards = [{f"x{i}": int(state[i]) for i in reversed(range(len(state)))} for state in states]
    numbered = dimod.SampleSet.from_samples(states, "BINARY", 0, aggregate_samples=False)
    for content in (strings, json.dumps(backwards), json.dumps(numbered.to_serializable())):
        (folder / "samples").write_text(content)
        assert run("expand", "r", "samples", "--json")["energies"] == pytest.approx(outside, abs=1e-12)
    assert outside.min() == pytest.approx(energies(whole).min(), abs=1e-12)


def test_the_numbers_follow_the_order_of_the_model(run):
    store(dimod.BQM({"z": 1, "a": 2, "m": 3}, {"za": 4}, 0, "BINARY"))
    run("reduce", "whole.bqm", "--rules", "", "-o", "q.npy")
    assert np.load("q.npy").tolist() == [[1, 4, 0], [0, 2, 0], [0, 0, 3]]


def test_coo_numbers_the_labels_that_it_cannot_hold(run):
    store(dimod.BQM({"z": 1, "a": 0}, {"za": 1e-9}, 2, "SPIN"))
    assert "numbered from 0" in run("reduce", "whole.bqm", "--rules", "", "-o", "s.coo")
    assert read_bqm("s.coo") == dimod.BQM({0: 1, 1: 0}, {(0, 1): 1e-9}, 2, "SPIN")


@pytest.mark.parametrize("kind", model_files.MODEL_SUFFIXES)
def test_an_empty_remainder_is_written_too(run, folder, kind):
    assert run("reduce", "model.coo", "-o", f"s{kind}", "--json")["solved"]
    assert (folder / f"s{kind}").exists()


def test_what_a_format_cannot_hold_is_said(run, folder, monkeypatch):
    store(dimod.BQM({"a": 1}, {"ab": 2.0**60, "bc": 1}, 0, "SPIN"))
    assert "may hide the smallest biases" in run("reduce", "whole.bqm", "--rules", "", "-o", "s.lp")
    store(dimod.BQM({}, {"ab": 1e308}, 0, "SPIN"))
    assert "too large for a float" in run("reduce", "whole.bqm", "--rules", "", "-o", "s.qubo", status=1)
    monkeypatch.setattr(model_files, "MAX_DENSE_VARIABLES", 11)
    assert "write .qubo or .lp" in run("reduce", "model.coo", "--rules", "", "-o", "s.npy", status=1)
    assert [path.name for path in folder.glob("s.*")] == ["s.lp"]
