"""What the tests of the command share."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import dimod
import networkx as nx
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system.testing import MockDWaveSampler

import dwave_persist

GRAPH = nx.gnp_random_graph(14, 0.5, seed=2)
CLIQUE_NUMBER = max(map(len, nx.find_cliques(GRAPH)))
#: With all the rules, nothing of a model this small would reach the sampler.
WEAK = "--rules", "symmetry,dominance"


def mock_qpu():
    return MockDWaveSampler(
        topology_type="pegasus", substitute_sampler=SimulatedAnnealingSampler(), substitute_kwargs={"seed": 0}
    )


def energies(bqm):
    return dimod.ExactSolver().sample(bqm).record.energy


def follow(run, command, *more):
    """Runs a command that was suggested, as a shell would split it."""
    program, *arguments = shlex.split(command, comments=True)
    assert program == "dwave-persist"
    return run(*arguments, *more)


def start(*arguments, code="", **streams):
    """The command in a process of its own, after ``code`` has run there."""
    script = f"{code}\nimport runpy; runpy.run_module('dwave_persist', run_name='__main__')"
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE) | streams
    environment = {**os.environ, "PYTHONPATH": str(Path(dwave_persist.__file__).parents[1])}
    return subprocess.Popen([sys.executable, "-c", script, *arguments], env=environment, **streams)
