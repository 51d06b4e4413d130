"""What ``reduce`` reports: the rules, the files, the next command, and the QPUs."""

import json
import re

import dimod
import networkx as nx
import pytest
from cli_support import WEAK, energies, follow
from dwave.embedding import verify_embedding
from minorminer import busclique

from dwave_persist import RULES, reduce_bqm
from dwave_persist._cli.qpu_fit import CHIPS
from dwave_persist.io import read_bqm


def test_reduce_reports_what_the_library_finds(run):
    reduction = reduce_bqm(read_bqm("model.coo"))
    report = run("reduce", "model.coo", "--json")
    assert (report["format"], report["problem"], report["num_variables_before"]) == ("coo", "ising", 12)
    assert report["lower_bound"] == reduction.lower_bound
    assert list(report["rules"]) == list(RULES)
    assert sum(rule["removed"] for rule in report["rules"].values()) == 12 - report["num_variables_after"]
    text = run("reduce", "model.coo", *WEAK)
    assert all(word in text for word in ("dominance", "lower bound", "Pegasus P16"))


def test_plot_writes_a_picture(run, folder):
    run("reduce", "model.coo", "--plot", "p.png")
    assert (folder / "p.png").read_bytes().startswith(b"\x89PNG")


def test_reduce_names_its_files_and_the_command_that_follows(run, folder):
    text = run("reduce", "model.coo", *WEAK, "-o", "small.qubo", "--save=-it's; a name")
    assert "wrote         small.qubo" in text
    assert "wrote         -it's; a name" in text
    assert run.stderr == ""
    (folder / "SAMPLES").write_text("1" * len(read_bqm("small.qubo")))
    assert len(follow(run, text.splitlines()[-1], "--json")["samples"]) == 1


@pytest.mark.parametrize("rules", [(), ("--rules", ""), ("--rules", "pairs,dominance", "--effort", "2")])
def test_the_next_command_solves_the_same_model(run, folder, rules):
    (folder / "my roads.csv").write_text("from,to,km,toll\n1,2,5,1\n2,3,7,1\n1,3,2,9\n")
    report = run("reduce", "my roads.csv", "--problem", "cut", "--weights", "km", *rules, "--json")
    answer = follow(run, report["next"], "--json", "--seed", "1")
    assert (answer["value"], answer["num_variables_after"]) == (12, report["num_variables_after"])


def test_a_solved_model_is_expanded_without_samples(run):
    report = run("reduce", "model.coo", "--save", "r", "--json")
    assert follow(run, report["next"], "--json")["energies"] == [energies(read_bqm("model.coo")).min()]


def test_an_output_without_the_way_back_gets_a_warning(run):
    run("reduce", "model.coo", *WEAK, "-o", "small.bqm")
    assert "cannot be expanded" in run.stderr
    assert "--save" in run.stderr


@pytest.mark.parametrize("chip", CHIPS, ids=str)
def test_the_figures_of_a_chip_are_those_of_its_graph(chip):
    graph = chip.graph()
    assert (len(graph), graph.size()) == (chip.qubits, chip.couplers)
    assert max(degree for _, degree in graph.degree) == chip.degree
    assert len(busclique.busgraph_cache(graph).largest_clique()) == chip.clique


def reduce_graph(run, graph, *flags):
    nx.write_edgelist(graph, "g.txt", data=False)
    return run("reduce", "g.txt", "--problem", "cut", "--rules", "", *flags)


@pytest.mark.parametrize(
    ("graph", "fits"),
    [
        (nx.cycle_graph(64), [True, True, True]),
        (nx.cycle_graph(181), [None, None, True]),
        (nx.cycle_graph(5000), [False, None, False]),
        (nx.complete_graph(320), [False, False, False]),
    ],
)
def test_without_a_search_only_counts_decide_the_fit(run, graph, fits):
    report = reduce_graph(run, graph, "--json")
    assert [report["embedding"][chip.family]["fits"] for chip in CHIPS] == fits
    assert report["clique_embedding"]["zephyr"] == {"capacity": 184, "fits": len(graph) <= 184}
    text = reduce_graph(run, graph)
    assert (text.count(" no: "), "--embed" in text) == (fits.count(False), fits != [False] * 3)


@pytest.mark.parametrize("graph", [nx.star_graph(8), nx.complete_graph(30)])
def test_embed_finds_valid_chains(run, graph):
    report = reduce_graph(run, graph, "--embed-time", "inf", "--json")
    for chip in CHIPS:
        found = report["embedding"][chip.family]
        assert verify_embedding(dict(enumerate(found["chains"])), graph, chip.graph())
        assert found["qubits"] == sum(map(len, found["chains"]))


def test_embed_takes_a_native_model_as_it_is_and_admits_a_failed_search(run):
    text = reduce_graph(run, CHIPS[0].graph(), "--embed", "--embed-time", "0")
    assert "Chimera C16   yes: 2048 qubits, longest chain 1" in text
    assert "Pegasus P16   not known: no embedding found" in text


@pytest.mark.parametrize("command", ["reduce", "solve"])
def test_groups_and_a_spent_budget_are_reported(run, folder, command):
    bqm = dimod.generators.gnp_random_bqm(12, 0.5, "BINARY", random_state=1)
    for start in (0, 4, 8):
        bqm.add_linear_equality_constraint([(start + i, 1) for i in range(4)], 100, -1)
    (folder / "groups.json").write_text(json.dumps(bqm.to_serializable()))
    report = run(command, "groups.json", "--rules", "groups", "--json")
    assert (report["groups"], report["out_of_budget"]) == (3, [])
    assert re.search(r"groups( found)? +3\b", run(command, "groups.json", "--rules", "groups"))

    nx.write_edgelist(nx.random_regular_graph(8, 200, seed=1), "g.txt", data=False)
    flags = "g.txt", "--problem", "cut", "--rules", "probing", "--effort", "0.001"
    assert run(command, *flags, "--json")["out_of_budget"] == ["probing"]
    assert "higher --effort may help" in run(command, *flags)


def test_vertices_that_only_a_header_claims_are_counted(run, folder):
    (folder / "g.clq").write_text("p edge 600000 1\ne 1 2\n")
    assert run("clique", "g.clq", "--json")["num_vertices"] == 600_000
    assert run("reduce", "g.clq", "--problem", "cut", "--json")["num_variables_before"] == 600_000
    report = run("solve", "g.clq", "--problem", "independent-set", "--json")
    assert (report["num_variables_before"], report["value"]) == (600_000, 599_999)
    assert "isolated" in report["notes"][0]
