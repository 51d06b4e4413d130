"""The command line, run in this process except where the process itself matters."""

import csv
import io
import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

import dimod
import dwave.graphs
import dwave.system
import networkx as nx
import numpy as np
import pytest
from dimod.serialization import coo
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system.testing import MockDWaveSampler
from minorminer import busclique

import dwave_persist
from dwave_persist import RULES, Reduction, reduce_bqm
from dwave_persist._cli import main
from dwave_persist._cli.reduce import CLIQUE_SIZES
from dwave_persist.io import read_bqm

GRAPH = nx.gnp_random_graph(14, 0.5, seed=2)
CLIQUE_NUMBER = max(map(len, nx.find_cliques(GRAPH)))
#: With all the rules, nothing of a model this small would reach the sampler.
WEAK = "--rules", "symmetry,dominance"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Works in a folder of sample files, with the mock in place of any QPU."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(dwave.system, "DWaveSampler", mock_qpu)
    nx.write_edgelist(GRAPH, "graph.txt")
    bqm = dimod.generators.ran_r(3, 10, seed=1)
    bqm.add_quadratic_from([(0, 10, 1), (10, 11, -2)])
    bqm.add_linear_from([(11, 0.5), (3, 1)])
    (tmp_path / "model.coo").write_text(coo.dumps(bqm, vartype_header=True))
    return tmp_path


def mock_qpu():
    return MockDWaveSampler(
        topology_type="pegasus", substitute_sampler=SimulatedAnnealingSampler(), substitute_kwargs={"seed": 0}
    )


@pytest.fixture
def run(capsys):
    """Returns standard output, parsed if it is JSON; or standard error, if a failure is expected."""

    def run(*arguments, status=0):
        try:
            ended = main(arguments)
        except SystemExit as stop:
            ended = stop.code
        out, err = capsys.readouterr()
        assert ended == status, err
        if status in (1, 2):
            assert out == ""
            return err
        return json.loads(out) if "--json" in arguments else out

    return run


def energies(bqm):
    return dimod.ExactSolver().sample(bqm).record.energy


def test_reduce_reports_what_the_library_finds(run):
    reduction = reduce_bqm(read_bqm("model.coo"))
    report = run("reduce", "model.coo", "--json")
    assert (report["format"], report["problem"], report["num_variables_before"]) == ("coo", "ising", 12)
    assert report["lower_bound"] == reduction.lower_bound
    assert list(report["rules"]) == list(RULES)
    assert sum(rule["removed"] for rule in report["rules"].values()) == 12 - report["num_variables_after"]
    text = run("reduce", "model.coo", *WEAK)
    assert all(word in text for word in ("dominance", "lower bound", "Pegasus P16"))


def test_reduce_says_which_qpus_hold_the_rest(run):
    nx.write_edgelist(nx.cycle_graph(181), "ring.txt")
    report = run("reduce", "ring.txt", "--problem", "cut", "--rules", "", "--json")
    fits = {family: facts["fits"] for family, facts in report["clique_embedding"].items()}
    assert fits == {"chimera": False, "pegasus": False, "zephyr": True}


def test_clique_capacities_are_those_of_minorminer():
    for (family, shape), size in CLIQUE_SIZES.items():
        graph = getattr(dwave.graphs, f"{family.lower()}_graph")(shape)
        assert len(busclique.busgraph_cache(graph).largest_clique()) == size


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


def test_expand_reads_csv_and_plain_json(run, folder, monkeypatch):
    run("reduce", "model.coo", *WEAK, "--save", "r")
    reduction = Reduction.from_file("r")
    sample = {v: 1 - 2 * (v % 2) for v in reversed(reduction.bqm.variables)}
    expected = reduction.expand(sample)
    table = pandas_style(sample)
    for content in (
        table,
        table.replace(",", ";"),
        table.replace(",", "\t"),
        json.dumps([sample]),
        json.dumps(sample),
    ):
        (folder / "samples").write_text(content, encoding="utf-16")
        report = run("expand", "r", "samples", "--json")
        assert dict(zip(report["variables"], report["samples"][0], strict=True)) == expected.first.sample
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(table.encode())))
    (row,) = csv.DictReader(io.StringIO(run("expand", "r", "-")))
    assert (float(row["energy"]), row["num_occurrences"]) == (expected.first.energy, "4")


def pandas_style(sample):
    names, values = (",".join(map(str, part)) for part in (sample, sample.values()))
    return f",{names},energy,num_occurrences\n0,{values},0.0,4\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,c\n1,1\n", "line 1: the header has no column for the variable 'b'"),
        ("a,b,a\n1,1,1\n", "twice"),
        ("a,b\n1,1\n1,0\n", "line 3: expected values that are -1 or 1"),
        ("a,b\n1,1\n1\n", "line 3: expected 2 numbers"),
        ('{"a": 1}', "no value for 'b'"),
        ('{"a": 1, "b": 7}', "not a SPIN value"),
        ("[[1, 1]]", "expected a SampleSet"),
        ('{"type": "SampleSet"}', "samples"),
        ("", "no data"),
    ],
)
def test_expand_refuses_bad_samples(run, folder, content, cause):
    reduce_bqm(dimod.BQM({}, {"ab": 1}, 0, "SPIN"), rules=[]).to_file("r")
    (folder / "samples").write_text(content)
    assert cause in run("expand", "r", "samples", "-o", "out.csv", status=1)
    assert not (folder / "out.csv").exists()


def test_expand_needs_samples_only_if_something_remains(run):
    run("reduce", "model.coo", *WEAK, "--save", "r")
    assert "give a file" in run("expand", "r", status=1)
    reduce_bqm(dimod.BQM({"a": 1}, {}, 0, "SPIN")).to_file("r")
    assert run("expand", "r") == "a,energy,num_occurrences\n-1,-1,1\n"


@pytest.mark.parametrize("sampler", ["sa", "tabu", "exact", "qpu", "dwave.samplers:TabuSampler"])
def test_solve_finds_the_minimum(run, sampler):
    bqm = read_bqm("model.coo")
    report = run("solve", "model.coo", *WEAK, "--sampler", sampler, "--json", "--seed", "1")
    assert report["num_variables_after"] > 0
    assert report["value"] == bqm.energy((report["sample"], report["variables"])) == energies(bqm).min()
    assert report["bound"] <= report["value"]
    assert report["proven_optimal"] == (sampler == "exact")


def test_solve_maximises_on_request(run):
    report = run("solve", "model.coo", "--maximize", "--sampler", "exact", "--json")
    assert report["value"] == report["bound"] == energies(read_bqm("model.coo")).max()


def test_solve_states_a_cut_in_the_terms_of_the_graph(run, folder):
    report = run("solve", "graph.txt", "--problem", "cut", *WEAK, "--seed", "1", "--json", "-o", "all.csv")
    best = (GRAPH.size() - energies(read_bqm("graph.txt", problem="cut")).min()) / 2
    assert report["value"] == nx.cut_size(GRAPH, report["vertices"]) == best <= report["bound"]
    assert len((folder / "all.csv").read_text().splitlines()) == 11
    assert f"cut weight    {best:.0f}\n" in run("solve", "graph.txt", "--problem", "cut", "--seed", "1")


@pytest.mark.parametrize(("problem", "adjacent"), [("clique", True), ("independent-set", False)])
def test_a_poor_sampler_still_gives_a_valid_set(run, problem, adjacent):
    poor = "--sampler", "dimod:RandomSampler", "--num-reads", "1", "--seed", "0"
    report = run("solve", "graph.txt", "--problem", problem, "--rules", "", *poor, "--json")
    assert report["value"] == len(report["vertices"]) > 1
    assert all(GRAPH.has_edge(*pair) == adjacent for pair in itertools.combinations(report["vertices"], 2))


@pytest.mark.parametrize("sampler", ["sa", "exact", "qpu"])
def test_clique_sends_pieces_and_finds_the_largest(run, sampler):
    report = run(
        "clique", "graph.txt", "--sampler", sampler, "--max-size", "8", "--pruning", "none", "--json"
    )
    assert report["splitting"]["child_calls"] > 0
    assert report["value"] == len(report["vertices"]) == CLIQUE_NUMBER
    assert nx.density(GRAPH.subgraph(report["vertices"])) == 1


def test_clique_uses_the_weights_of_vertices(run, folder):
    (folder / "g.clq").write_text("p edge 4 3\nn 4 9\ne 1 2\ne 2 3\ne 1 3\n")
    assert "clique weight 9\noptimal       yes, proven\nvertices      4\n" in run("clique", "g.clq")
    assert "clique size   3\n" in run("clique", "g.clq", "--no-weights")


def test_what_does_not_fit_the_qpu_is_split_on_request(run, monkeypatch):
    monkeypatch.setattr(dwave.system, "DWaveSampler", lambda: MockDWaveSampler(topology_shape=[1, 1, 4]))
    assert "--split" in run("solve", "model.coo", *WEAK, "--sampler", "qpu", status=1)
    report = run("solve", "model.coo", *WEAK, "--sampler", "qpu", "--split", "--pruning", "none", "--json")
    assert report["splitting"]["child_calls"] > 0
    assert report["value"] == energies(read_bqm("model.coo")).min()


class Interrupted(dimod.RandomSampler):
    def sample(self, bqm, **parameters):
        raise KeyboardInterrupt


def test_ctrl_c_keeps_the_best_clique_so_far(run):
    options = "--sampler", f"{__name__}:Interrupted", "--json"
    report = run("clique", "graph.txt", "--pruning", "none", *options, status=130)
    assert report["splitting"]["stopped"] == "interrupt"
    assert main(["solve", "model.coo", *WEAK, *options]) == 130


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("", 2, "COMMAND"),
        ("reduce model.coo --rules magic", 2, "unknown rule 'magic'"),
        ("reduce model.coo --effort -1", 2, "zero or more"),
        ("solve model.coo --sampler oracle", 2, "choose from sa"),
        ("solve model.coo --num-reads 0", 2, "whole number from 1"),
        ("reduce missing.txt", 1, "missing.txt: No such file"),
        ("reduce graph.txt", 1, "pass --problem cut|clique|independent-set"),
        ("reduce graph.txt --problem cut --maximize", 1, "--maximize is for"),
        ("reduce graph.txt --format dimacs", 1, "graph.txt: there is no line 'p edge"),
        ("reduce model.coo -o small.xls", 1, "must end in .bqm"),
        ("reduce model.coo -o model.coo", 1, "overwrite an input"),
        ("reduce model.coo -o small.bqm --save nowhere/r", 1, "folder does not exist"),
        ("clique model.coo", 1, "poses the problem 'ising'"),
        ("expand model.coo", 1, "not a stored reduction"),
        ("clique graph.txt --param sweeps=3", 1, "no keyword sweeps"),
        ("clique graph.txt --sampler nowhere:Sampler", 1, "cannot start"),
        ("clique graph.txt --sampler builtins:dict", 1, "not a dimod sampler"),
        ("solve model.coo --rules symmetry --param num_sweeps=many", 1, "the sampler sa failed"),
        ("solve model.coo --rules symmetry --sampler dimod:NullSampler", 1, "no sample"),
    ],
)
def test_a_mistake_gets_a_message_and_writes_nothing(run, folder, arguments, status, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert cause in run(*arguments.split(), status=status)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_names_from_a_file_stay_text(run, folder):
    names = ["=1+1", "\x1b[2J", "energy", "New York"]
    (folder / "g.csv").write_text(
        "source,target\n" + "".join(f"{u},{v}\n" for u, v in itertools.combinations(names, 2))
    )
    text = run("clique", "g.csv", "-o", "best.csv")
    assert all(shown in text for shown in ("\\x1b[2J", "=1+1", "'New York'"))
    assert "\x1b" not in text
    header = (folder / "best.csv").read_text().splitlines()[0].split(",")
    assert sorted(header) == sorted(["'=1+1", "\\x1b[2J", "'energy", "New York", "energy", "num_occurrences"])
    run("reduce", "g.csv", "--problem", "clique", "--rules", "", "--save", "r")
    assert run("expand", "r", "best.csv", "--json")["energies"] == [-4]


def test_progress_shows_on_a_terminal_only(capsys, monkeypatch):
    for is_terminal, flags, shown in [(False, [], False), (True, [], True), (True, ["--quiet"], False)]:
        monkeypatch.setattr(sys.stderr, "isatty", lambda answer=is_terminal: answer)
        main(["reduce", "model.coo", "--json", *flags])
        out, err = capsys.readouterr()
        assert ("variables removed" in err) == shown
        assert json.loads(out)["num_variables_before"] == 12


def test_plot_writes_a_picture(run, folder):
    run("reduce", "model.coo", "--plot", "p.png")
    assert (folder / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("command", ["reduce", "expand", "solve", "clique"])
def test_help(run, command):
    assert command in run("--help")
    assert run(command, "--help").startswith(f"usage: dwave-persist {command}")


@pytest.mark.skipif(os.name != "posix", reason="needs pipes that break")
def test_the_module_reads_standard_input_and_ends_quietly_on_a_closed_pipe():
    command = [sys.executable, "-m", "dwave_persist", "solve", "-", "--problem", "cut"]
    path = np.arange(40_000).repeat(2)[1:-1].reshape(-1, 2)
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, cwd=Path(dwave_persist.__file__).parents[1], **pipes) as process:
        np.savetxt(process.stdin, path, "%d")
        process.stdin.close()
        assert process.stdout.readline() == b"file          -\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
