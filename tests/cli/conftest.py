"""The command runs in this process, except where the process itself matters."""

import json

import dimod
import dwave.system
import networkx as nx
import pytest
from cli_support import GRAPH, mock_qpu
from dimod.serialization import coo

from dwave_persist._cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Works in a folder of sample files, with the mock in place of any QPU."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(dwave.system, "DWaveSampler", mock_qpu)
    nx.write_edgelist(GRAPH, "graph.txt")
    nx.write_edgelist(nx.mycielski_graph(4), "gap.txt")  # its cliques have 2 vertices, and it needs 4 colours
    bqm = dimod.generators.ran_r(3, 10, seed=1)
    bqm.add_quadratic_from([(0, 10, 1), (10, 11, -2)])
    bqm.add_linear_from([(11, 0.5), (3, 1)])
    (tmp_path / "model.coo").write_text(coo.dumps(bqm, vartype_header=True))
    return tmp_path


@pytest.fixture
def run(capsys):
    """Returns standard output, parsed if it is JSON; or standard error, if a failure is expected.

    ``run.stderr`` holds the warnings of the last call.
    """

    def run(*arguments, status=0):
        try:
            ended = main(arguments)
        except SystemExit as stop:
            ended = stop.code
        out, err = capsys.readouterr()
        assert ended == status, err
        run.stderr = err
        if status in (1, 2):
            assert out == ""
            return err
        return json.loads(out) if "--json" in arguments else out

    return run
