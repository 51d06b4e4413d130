"""The keywords that other people's samplers get."""

import json

import dimod
import dwave.system
import networkx as nx
import pytest
from cli_support import WEAK, energies
from dwave.system.testing import MockDWaveSampler

from dwave_persist._cli import main, stoppable

calls = []


@pytest.fixture(autouse=True)
def no_calls_yet():
    calls.clear()


class Plain(dimod.Sampler):
    parameters = properties = property(lambda self: {})

    def sample(self, bqm):
        calls.append({})
        return dimod.ExactSolver().sample(bqm)


class Unlisted(Plain):
    def sample(self, bqm, seed=None, num_reads=1):
        calls.append({"seed": seed, "num_reads": num_reads})
        return dimod.ExactSolver().sample(bqm)


class IsingOnly(dimod.Sampler):
    parameters = properties = property(lambda self: {})

    def sample_ising(self, h, J, seed=None, num_reads=1):
        return Unlisted().sample(dimod.BQM.from_ising(h, J), seed, num_reads)


class Open(Plain):
    def sample(self, bqm, **keywords):
        calls.append(keywords)
        return dimod.ExactSolver().sample(bqm)


def stacked():
    return dimod.TruncateComposite(Unlisted(), 2)


class Qpu(MockDWaveSampler):
    def sample(self, bqm, **keywords):
        calls.append(keywords)
        return super().sample(bqm, **keywords)


def embedded_qpu():
    return dwave.system.EmbeddingComposite(Qpu())


class Failing(Plain):
    def sample(self, bqm):
        if len(calls) == 2:
            raise RuntimeError("the quota is used up")
        return super().sample(bqm)

    def close(self):
        raise RuntimeError("no connection")


def solve_with(run, name, *flags):
    run("solve", "model.coo", *WEAK, "--sampler", f"{__name__}:{name}", *flags)
    assert calls
    return calls[-1]


@pytest.mark.parametrize("splitting", [(), ("--pruning", "none", "--max-size", "9")])
@pytest.mark.parametrize("name", ["Unlisted", "IsingOnly", "stacked"])
def test_seed_and_reads_reach_a_sampler_that_does_not_list_them(run, name, splitting):
    assert solve_with(run, name, "--seed", "7", *splitting) == {"seed": 7, "num_reads": 10}
    assert solve_with(run, name, "--num-reads", "3", *splitting) == {"seed": None, "num_reads": 3}
    assert run.stderr == ""


def test_the_user_is_told_of_a_keyword_that_may_not_arrive(run):
    assert solve_with(run, "Plain", "--seed", "7") == {}
    assert "does not get --seed" in run.stderr
    assert "--param" not in run.stderr
    assert solve_with(run, "Open", "--seed", "7", "--num-reads", "3") == {"num_reads": 3}
    assert "may ignore --num-reads" in run.stderr
    assert "--param seed=7" in run.stderr
    assert solve_with(run, "Open", "--param", "seed=7") == {"seed": 7}


@pytest.mark.parametrize("name", ["Qpu", "embedded_qpu"])
def test_any_qpu_gets_a_hundred_reads(run, name):
    assert solve_with(run, name)["num_reads"] == 100
    assert solve_with(run, name, "--num-reads", "2")["num_reads"] == 2


def test_a_sampler_that_fails_late_loses_no_answer(capsys):
    flags = "--pruning", "none", "--max-size", "5", "--sampler", f"{__name__}:Failing", "--json"
    assert main(["clique", "graph.txt", *flags]) == 1
    out, err = capsys.readouterr()
    assert json.loads(out)["value"] >= 2
    assert "graph.txt: the sampler" in err
    assert "the quota is used up" in err


@pytest.mark.parametrize("sampler", ["sa", "descent"])
def test_reads_in_batches_are_distinct_and_repeatable(run, monkeypatch, folder, sampler):
    monkeypatch.setattr(stoppable, "_VISITS_PER_BATCH", 1)
    nx.write_edgelist(nx.random_regular_graph(5, 100, seed=1), "g.txt", data=False)
    for name in ("a.csv", "b.csv"):
        flags = "--sampler", sampler, "--num-reads", "5", "--seed", "3", "-o", name
        run("solve", "g.txt", "--problem", "cut", "--rules", "", *flags)
    lines = (folder / "a.csv").read_text().splitlines()
    assert lines == (folder / "b.csv").read_text().splitlines()
    assert len(lines) == 6
    assert len(set(lines)) > 3


class Watching(Plain):
    def sample(self, bqm):
        calls.append(max(map(abs, bqm.quadratic.values()), default=0))
        return dimod.ExactSolver().sample(bqm)


@pytest.mark.parametrize("splitting", [(), ("--pruning", "none", "--max-size", "6")])
def test_tighten_hands_the_sampler_small_penalties(run, folder, splitting):
    bqm = dimod.generators.gnp_random_bqm(9, 0.5, "BINARY", random_state=1)
    for start in (0, 3, 6):
        bqm.add_linear_equality_constraint([(start + i, 1) for i in range(3)], 1000, -1)
    (folder / "m.json").write_text(json.dumps(bqm.to_serializable()))
    command = "solve", "m.json", "--rules", "", "--sampler", f"{__name__}:Watching", "--tighten", *splitting
    report = run(*command, "--json")
    assert 0 < max(calls) < 100 < 2000 <= report["tightening"]["largest_quadratic_before"]
    assert report["bound"] <= report["value"] == pytest.approx(energies(bqm).min())
    assert "tightening    largest bias from 200" in run(*command)


def test_pieces_that_share_a_call_are_counted(run):
    flags = "--sampler", "qpu", "--pruning", "none", "--max-size", "4"
    split = run("clique", "graph.txt", *flags, "--json")["splitting"]
    assert split["pieces"] > split["child_calls"] > 0
    assert f"for {split['pieces']} pieces" in run("clique", "graph.txt", *flags)
