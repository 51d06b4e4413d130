"""The answers of ``solve`` and ``clique``, and what is said of their proof."""

import itertools
import math
import re
import sys

import dimod
import dwave.system
import networkx as nx
import numpy as np
import pytest
from cli_support import CLIQUE_NUMBER, GRAPH, WEAK, energies, follow
from dwave.system.testing import MockDWaveSampler

from dwave_persist.io import read_bqm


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


def test_a_vertex_cover_is_stated_by_its_weight(run, folder):
    weights = [0.1 * (v + 1) for v in GRAPH]
    edges = [*GRAPH.edges, (13, 13)]
    lines = [f"p edge 14 {len(edges)}", *(f"n {v + 1} {w}" for v, w in enumerate(weights))]
    (folder / "g.clq").write_text("\n".join(lines + [f"e {u + 1} {v + 1}" for u, v in edges]))
    states = np.array(list(itertools.product([0, 1], repeat=14)))
    covers = states[np.all([states[:, u] | states[:, v] for u, v in edges], axis=0)]
    command = "solve", "g.clq", "--problem", "vertex-cover"
    best = run(*command, "--sampler", "exact", "--json")
    assert best["value"] == best["bound"] == pytest.approx((covers @ weights).min())
    poor = run(*command, "--rules", "", "--sampler", "dimod:RandomSampler", "--num-reads", "1", "--json")
    for report in (best, poor):
        assert all(u + 1 in report["vertices"] or v + 1 in report["vertices"] for u, v in edges)
        assert report["value"] == math.fsum(weights[v - 1] for v in report["vertices"]) >= report["bound"]
    assert "cover weight " in run(*command)
    assert "cover size " in run(*command, "--no-weights")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("clique gap.txt --pruning none --max-size 30 --num-reads 3", "the search is complete, but sa"),
        ("clique gap.txt --pruning none --max-child-calls 0", "--max-child-calls ended"),
        ("solve model.coo --rules symmetry --maximize", "nothing checks the answer of sa"),
    ],
)
def test_an_answer_without_proof_says_why_and_what_proves_it(run, arguments, cause):
    assert f"why           {cause}" in run(*arguments.split())
    report = run(*arguments.split(), "--json")
    assert not report["proven_optimal"]
    proven = follow(run, report["to_prove"], "--json")
    assert (proven["proven_optimal"], proven["why_unproven"]) == (True, None)
    assert report["value"] <= proven["value"] <= report["bound"]


def test_rounding_is_named_as_the_obstacle(run, folder):
    (folder / "wide.coo").write_text("# vartype=SPIN\n0 1 1e-200\n1 2 1e-200\n0 2 1e-200\n2 3 1e200\n")
    report = run("solve", "wide.coo", "--sampler", "exact", "--json")
    assert not report["proven_optimal"]
    assert "rounding" in report["why_unproven"]


def test_a_long_answer_is_cut_short_on_a_terminal_only(run, monkeypatch):
    nx.write_edgelist(nx.path_graph(2000), "path.txt", data=False)
    command = "solve", "path.txt", "--problem", "cut"
    assert len(run(*command).splitlines()[-1].split()) == 1002
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")
    *_, side, pointer = run(*command).splitlines()
    assert len(side) <= 400
    assert pointer.split()[:4] == ["and", str(1000 - len(side.split()[2:-1])), "more;", "--output"]
    assert len(run(*command, "--json")["vertices"]) == 1000


def test_without_heuristics_the_gains_are_stated_in_the_terms_of_the_problem(run):
    graph = nx.random_regular_graph(6, 300, seed=1)
    nx.write_edgelist(graph, "g.txt", data=False)
    command = "solve", "g.txt", "--problem", "cut", "--no-heuristics", "--max-child-calls", "3", "--seed", "1"
    report = run(*command, "--json")
    split = report["splitting"]
    assert (split["child_calls"], split["gains"]["classical"], run.stderr) == (3, 0, "")
    start = (graph.size() - split["initial_energy"]) / 2
    (row,) = (line for line in run(*command).splitlines() if line.startswith("gains"))
    assert start + sum(map(float, re.findall(r"[\d.]+", row))) == nx.cut_size(graph, report["vertices"])


@pytest.mark.filterwarnings("default")
def test_a_search_without_end_gets_a_warning_that_names_the_flags(run):
    nx.write_edgelist(nx.random_regular_graph(20, 300, seed=1), "g.txt", data=False)
    flags = "--no-heuristics", "--sampler", f"{__name__}:Interrupting"
    assert "Ctrl-C ended the search" in run("solve", "g.txt", "--problem", "cut", *flags, status=130)
    assert run.stderr.startswith("dwave-persist: warning: ")
    assert "set --time-limit or --max-child-calls" in run.stderr


class Interrupting(dimod.NullSampler):
    def sample(self, bqm):
        raise KeyboardInterrupt


@pytest.mark.parametrize("offset", [0, 1e30])
def test_only_an_exact_match_with_the_bound_is_a_proof(run, folder, offset):
    for name, sign, is_proven in [("easy.coo", -1, True), ("frustrated.coo", 1, False)]:
        couplings = "".join(f"{u} {v} {sign * 0.1}\n" for u, v in itertools.combinations(range(3), 2))
        (folder / name).write_text(f"# vartype=SPIN\n# offset={offset}\n{couplings}")
        report = run("solve", name, "--rules", "", "--sampler", "descent", "--seed", "1", "--json")
        assert (report["num_variables_after"], report["proven_optimal"]) == (3, is_proven)
