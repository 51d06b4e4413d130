"""Stored reductions come back as they were, and damaged ones are refused."""

import enum
import gzip
import io
import json
import os
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import dimod
import numpy as np
import pytest

from dwave_persist import RULES, Reduction, reduce_bqm
from dwave_persist._files import open_source
from dwave_persist._reduction import storage as _storage
from dwave_persist.io import FileFormatError

FIXTURE = Path(__file__).parents[1] / "data" / "version1.reduction"


def sample_model(vartype="SPIN", seed=0):
    """A dense core that resists the rules, with parts that get fixed, merged, eliminated and pinned."""
    rng = np.random.default_rng(seed)
    bqm = dimod.BQM({"held": 50}, {("held", 0): 1, ("follower", 1): 3, (("x", 1), ("x", 2)): 2}, 1.5, "SPIN")
    bqm.add_quadratic_from((u, v, rng.choice([-1, 1])) for u in range(20) for v in range(u))
    bqm.add_quadratic_from(("star", v, 1) for v in (2, 3, 4))
    return bqm.change_vartype(vartype, inplace=False)


def stored(reduction):
    file = io.BytesIO()
    reduction.to_file(file)
    return file.getvalue()


def load(data):
    return Reduction.from_file(io.BytesIO(data))


def assert_same(loaded, reduction, bqm):
    for name in ("bqm", "lower_bound", "error_bound", "fixed", "merged", "eliminated"):
        assert getattr(loaded, name) == getattr(reduction, name)
    assert str(loaded) == str(reduction)
    states = dimod.RandomSampler().sample(bqm, num_reads=8, seed=0)
    assert loaded.project(states) == reduction.project(states)
    expanded = loaded.expand(loaded.project(states))
    assert expanded == reduction.expand(reduction.project(states))
    assert np.allclose(expanded.record.energy, bqm.energies(expanded))


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("rules", [None, [], *([rule] for rule in RULES)])
def test_a_reduction_survives_the_round_trip(tmp_path, vartype, rules):
    bqm = sample_model(vartype)
    reduction = reduce_bqm(bqm, rules=rules)
    reduction.to_file(tmp_path / "r")
    assert_same(Reduction.from_file(str(tmp_path / "r")), reduction, bqm)
    assert_same(load(gzip.compress(stored(reduction))), reduction, bqm)


@pytest.mark.parametrize("seed", range(30))
def test_whatever_the_rules_write_passes_the_checks(seed):
    rng = np.random.default_rng(seed)
    bqm = dimod.BQM(60, "SPIN")
    bqm.add_quadratic_from(
        (u, v, rng.integers(-2, 3)) for u, v in rng.integers(0, 60, (40 + 6 * seed, 2)) if u != v
    )
    bqm.add_linear_from_array(rng.integers(-1, 2, 60) * float(seed % 2))
    reduction = reduce_bqm(bqm, strict=seed % 3 == 0, keep_structure=seed % 5 == 0)
    assert_same(load(stored(reduction)), reduction, bqm)


def test_the_empty_model_and_a_rounded_one():
    assert load(stored(reduce_bqm(dimod.BQM({}, {}, 2.5, "BINARY")))).expand({}).first.energy == 2.5
    bqm = dimod.BQM({0: 1e200, 1: 1e-200}, {(0, 1): 1}, 0, "SPIN")
    assert load(stored(reduce_bqm(bqm))).error_bound == reduce_bqm(bqm).error_bound > 0


def test_labels_keep_their_types():
    labels = [7, "7", 2.5, (None,), b"\xff", ("a", (1, ())), frozenset({1, "b"}), "\ud800", (Fraction(1, 3),)]
    labels += [(Decimal("0.1"), 1j, range(3), float("inf"), True, 10**30)]
    loaded = load(stored(reduce_bqm(dimod.BQM(dict.fromkeys([*labels, np.int64(40)], 1), {}, 0, "SPIN"))))
    assert list(loaded.fixed) == [*labels, 40]
    assert [type(label) for label in loaded.fixed] == [*map(type, labels), int]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "r"
    path.write_bytes(b"old")
    with pytest.raises(TypeError, match="of type Colour, cannot be stored"):
        reduce_bqm(dimod.BQM({enum.Enum("Colour", "RED").RED: 1}, {}, 0, "SPIN")).to_file(path)

    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        reduce_bqm(sample_model()).to_file(path)
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("r", b"old")]


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_writing_follows_a_link_and_keeps_the_mode(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    reduce_bqm(sample_model()).to_file(tmp_path / "link")
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600
    assert Reduction.from_file(tmp_path / "real").fixed["held"] == -1


def test_a_relabelled_result_is_not_stored():
    reduction = reduce_bqm(sample_model(), rules=[])
    reduction.bqm.relabel_variables({"held": "other"})
    with pytest.raises(ValueError, match="have been changed"):
        stored(reduction)


def test_every_truncation_and_every_changed_byte_is_noticed():
    data = stored(reduce_bqm(dimod.BQM({"a": 1}, {"ab": 1}, 0, "SPIN")))
    for i in range(1, len(data)):
        with pytest.raises(FileFormatError, match="cut short"):
            load(data[:i])
        with pytest.raises(FileFormatError):
            load(data[:i] + bytes([data[i] ^ 1]) + data[i + 1 :])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data[:12] + b"\2" + data[13:], "version 2.*upgrade"),
        (lambda data: data + b"\n", "too long"),
        (lambda data: data.replace(b"\r\n", b"\n"), "copied as text"),
        (lambda data: b"", "not a stored reduction"),
        (lambda data: sample_model().to_file().read(), "not a stored reduction"),
    ],
)
def test_other_files_are_told_apart(change, cause):
    with pytest.raises(FileFormatError, match=cause):
        load(change(stored(reduce_bqm(sample_model()))))


def parts():
    reduction = reduce_bqm(sample_model(), rules=["symmetry", "dominance", "elimination"])
    header, body = _storage.unseal(open_source(io.BytesIO(stored(reduction))))
    return json.loads(header), _storage._split_arrays(json.loads(header)["counts"], body)


def forge(header, arrays):
    body = b"".join(arrays[name].astype(dtype).tobytes() for name, dtype, _, _ in _storage._ARRAYS)
    return _storage.seal(json.dumps(header).encode(), body)


@pytest.mark.parametrize("name", [name for name, *_ in _storage._ARRAYS])
def test_a_valid_checksum_does_not_let_a_bad_value_through(name):
    header, arrays = parts()
    load(forge(header, arrays))
    assert len(arrays[name])
    for position in {0, 1, 2, 3, 4, len(arrays[name]) - 1}:
        for value in [np.nan, np.inf] if arrays[name].dtype.kind == "f" else [-2, 2**31 - 1, 99]:
            changed = arrays[name].copy()
            changed[position] = value
            with pytest.raises(FileFormatError, match="corrupt"):
                load(forge(header, arrays | {name: changed}))


def test_steps_must_set_each_variable_once_and_in_order():
    header, arrays = parts()
    steps = arrays["expansion"].reshape(-1, 5)
    steps[0, 1] = steps[-1, 0]
    with pytest.raises(FileFormatError, match="too early"):
        load(forge(header, arrays))
    steps[0, 0] = steps[-1, 0]
    with pytest.raises(FileFormatError, match="once"):
        load(forge(header, arrays))


@pytest.mark.parametrize("value", [[[1]], "x", -1, 2**70, {"variables": 2**70}, True])
def test_a_valid_checksum_does_not_let_a_bad_header_through(value):
    header, arrays = parts()
    for key in header:
        with pytest.raises(FileFormatError, match="corrupt"):
            load(forge(header | {key: value}, arrays))


def test_a_version_1_file_still_loads():
    """The file must never be written again: it stands for those that users keep."""
    reduction, bqm = Reduction.from_file(FIXTURE), sample_model("BINARY")
    assert reduction.bqm.num_variables == 19
    assert reduction.fixed["held"] == 0
    assert reduction.merged == {"follower": (1, -1)}
    assert "star" in reduction.eliminated
    states = dimod.RandomSampler().sample(reduction.bqm, num_reads=20, seed=0)
    expanded = reduction.expand(states)
    assert bqm.energies(expanded).tolist() == expanded.record.energy.tolist() == states.record.energy.tolist()
    assert reduction.project(expanded) == states


def test_a_rule_that_stopped_on_its_budget_is_named_also_after_storing():
    bqm = dimod.generators.ran_r(1, 40, seed=0)
    hurried = reduce_bqm(bqm, rules="pairs", effort=1e-6)
    assert str(hurried).endswith("Stopped on the budget: pairs. More effort may help.")
    assert str(load(stored(hurried))) == str(hurried)
    assert "effort" not in str(reduce_bqm(bqm, rules="pairs", effort=float("inf")))
