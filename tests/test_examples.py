import functools
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import dwave_persist

EXAMPLES = Path(__file__).parents[1] / "examples"


@functools.cache
def output_of(name):
    """Run the example as a user would, on the same copy of the package as the tests."""
    paths = [str(Path(dwave_persist.__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    result = subprocess.run(
        [sys.executable, EXAMPLES / name],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def numbers(pattern, name):
    return [[int(group) for group in match.groups()] for match in re.finditer(pattern, output_of(name))]


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.glob("*.py")))
def test_example_runs_and_prints(name):
    assert output_of(name).strip()


def test_quickstart_embeds_what_remains_of_a_model_larger_than_the_qpu():
    (qubits,), (before,), (after,), (used,), (reads,) = numbers(r"(?m)^\w+: +(\d+) ", "quickstart.py")
    assert 0 < after <= used <= qubits < before
    assert f"{reads} reads of {before} variables" in output_of("quickstart.py")


def test_max_cut_beats_a_random_cut_on_both_topologies():
    runs = numbers(r"(\d+) vertices -> (\d+) variables -> \d+ qubits; cut (\d+) of (\d+)", "max_cut.py")
    assert len(runs) == 2
    for vertices, remaining, cut, edges in runs:
        assert 0 < remaining < vertices
        assert cut > 0.85 * edges


def test_hybrid_loop_sees_only_what_remains():
    (remaining,), (whole,) = numbers(r"(\d+) variables", "hybrid_workflow.py")
    assert 0 < remaining < whole


def test_constrained_model_shrinks_and_comes_back_feasible():
    ((before, after),) = numbers(r"(\d+) variables -> (\d+)", "constrained_model.py")
    ((cost, bound),) = numbers(r"cost (\d+), and none is below (\d+)", "constrained_model.py")
    assert 0 < after < before / 2 and 0 < bound <= cost
    assert "feasible: True" in output_of("constrained_model.py")
