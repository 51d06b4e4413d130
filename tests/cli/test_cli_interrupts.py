"""Ctrl-C at each stage. The signal is raised by the code that is running then, never by a clock."""

import os
import signal
import sys
import threading
import time
import weakref
from concurrent.futures import Future

import dimod
import numpy as np
import pytest
from cli_support import GRAPH, WEAK, start
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

from dwave_persist import Reduction
from dwave_persist._cli import solve, stoppable
from dwave_persist._native import host

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")
DEFAULT_HANDLER = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"


@pytest.fixture(autouse=True)
def default_handler():
    """A test run in the background inherits a Ctrl-C that is ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def press(*_, **__):
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


class Queued(dimod.NullSampler):
    """Like a cloud client, whose close() waits for the job, so that the user presses again."""

    def sample(self, bqm, **keywords):
        return dimod.SampleSet.from_future(Future(), press)

    close = press


@pytest.mark.parametrize(
    "arguments",
    [
        "clique gap.txt --pruning none",
        "solve model.coo --rules= --pruning none",
        "solve model.coo --rules=",
    ],
)
def test_the_answer_is_printed_before_the_sampler_closes(run, arguments):
    report = run(*arguments.split(), "--sampler", f"{__name__}:Queued", "--json", status=130)
    assert (report["interrupted"], report["proven_optimal"]) == (True, False)
    assert report["lower_bound"] <= report["energy"] <= 0


@pytest.mark.parametrize(("name", "kind"), [("sa", SimulatedAnnealingSampler), ("tabu", TabuSampler)])
def test_the_reads_so_far_are_kept_while_another_runs_on(run, monkeypatch, folder, name, kind):
    sample, answers, released = kind.sample, [], threading.Event()

    def sample_twice(self, bqm, **keywords):
        if len(answers) == 2:
            press()
            released.wait()
        answers.append(answer := sample(self, bqm, **keywords))
        return answer

    monkeypatch.setattr(kind, "sample", sample_twice)
    flags = "--sampler", name, "--num-reads", "1000000000", "-o", "all.csv", "--json"
    monkeypatch.setattr(stoppable, "_VISITS_PER_BATCH", 10**6)
    try:
        report = run("solve", "model.coo", *WEAK, *flags, status=130)
        assert report["energy"] == min(answer.first.energy for answer in answers)
        assert len((folder / "all.csv").read_text().splitlines()) == 1 + sum(map(len, answers))
    finally:
        released.set()


def test_ctrl_c_while_reducing_still_gives_a_valid_answer(run, monkeypatch):
    monkeypatch.setattr(solve, "reduce_model", press)
    report = run("solve", "graph.txt", "--problem", "independent-set", "--json", status=130)
    assert report["value"] == len(report["vertices"]) > 1
    assert (GRAPH.subgraph(report["vertices"]).size(), report["bound"]) == (0, None)
    assert "not proven\n" in run("solve", "model.coo", status=130)


def test_ctrl_c_after_the_search_does_not_lose_its_answer(run, monkeypatch):
    expand = Reduction.expand
    monkeypatch.setattr(Reduction, "expand", lambda *arguments: press() or expand(*arguments))
    assert run("solve", "model.coo", "--json", status=130)["proven_optimal"]


@pytest.mark.parametrize(
    "module", ["dwave_persist._cli.interrupts", "numpy", "dwave_persist._readers", "dwave.samplers"]
)
def test_ctrl_c_during_an_import_gives_no_traceback(module):
    code = f"""{DEFAULT_HANDLER}
import sys
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            sys.meta_path.remove(self)
            signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, Finder())
"""
    with start("solve", "model.coo", *WEAK, code=code) as process:
        out, err = process.communicate()
    assert process.returncode == 130
    if module == "dwave.samplers":  # by then there is a model to answer
        assert (b"energy" in out, err) == (True, b"")
    else:
        assert (out, err) == (b"", b"dwave-persist: interrupted\n")


def test_the_process_ends_although_a_read_never_would():
    code = f"""{DEFAULT_HANDLER}
import os
from dwave.samplers.sa import sampler
anneal = sampler.simulated_annealing
sampler.simulated_annealing = lambda *arguments: os.kill(os.getpid(), signal.SIGINT) or anneal(*arguments)
"""
    sweeps = "--param", "num_sweeps=100000000000", "--param", "num_sweeps_per_beta=100000000"
    with start("solve", "model.coo", *WEAK, *sweeps, code=code) as process:
        try:
            out, err = process.communicate(timeout=300)
        finally:
            process.kill()
    assert (process.returncode, err) == (130, b"")
    assert b"no read was finished" in out


def test_ctrl_c_inside_a_finaliser_is_not_lost(run, monkeypatch):
    class Garbage:
        __del__ = press

    def reduce_for_ever(*_):
        Garbage()
        for _ in range(6000):
            time.sleep(0.01)

    monkeypatch.setattr(solve, "reduce_model", reduce_for_ever)
    assert run("solve", "model.coo", "--json", status=130)["interrupted"]
    assert run.stderr == ""


def test_freeing_a_struct_runs_no_python_that_could_swallow_ctrl_c():
    array = np.zeros(1, np.int8)
    alive, calls = weakref.ref(array), []
    held = host.struct("dp_samples *", host.pointer(array))
    del array
    assert alive() is not None
    sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code))
    del held
    sys.setprofile(None)
    assert (alive(), calls) == (None, [])
