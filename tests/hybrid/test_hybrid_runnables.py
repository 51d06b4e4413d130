import threading

import dimod
import hybrid
import pytest
from dwave.samplers import SteepestDescentSolver
from dwave.system import EmbeddingComposite
from fake_qpu import FakeQpu
from hybrid.exceptions import StateTraitMissingError
from ocean_support import (
    CORE,
    QUICK_EMBEDDING,
    Qpu,
    Spy,
    assert_samples_of,
    chain,
    fringed_core,
    minimum,
    optimum,
)

from dwave_persist import CliqueSplittingComposite, PersistencyReductionComposite
from dwave_persist.hybrid import (
    PersistencyComposer,
    PersistencyDecomposer,
    ReducedWorkflow,
    SplittingSubproblemSampler,
    _reducer,
)


def run(workflow, bqm, **keys):
    return workflow.run(hybrid.State.from_problem(bqm, **keys)).result(timeout=60)


def around(subproblem_sampler, **options):
    return PersistencyDecomposer(**options) | subproblem_sampler | PersistencyComposer()


WORKFLOWS = {
    "pair": lambda child: around(hybrid.HybridSubproblemRunnable(child)),
    "wrapper": lambda child: ReducedWorkflow(hybrid.HybridProblemRunnable(child)),
    "splitting": lambda child: around(SplittingSubproblemSampler(child, max_size=CORE - 1)),
    "reducing composite": lambda child: hybrid.HybridProblemRunnable(PersistencyReductionComposite(child)),
    "splitting composite": lambda child: hybrid.HybridProblemRunnable(
        CliqueSplittingComposite(child, max_size=CORE - 1)
    ),
}
FLOWS = {
    "alone": lambda branch: branch,
    "race": lambda branch: hybrid.Race(hybrid.BlockingIdentity(), branch) | hybrid.ArgMin(),
    "parallel": lambda branch: hybrid.Parallel(branch, branch, branch) | hybrid.ArgMin(),
    "loop": lambda branch: hybrid.Loop(branch, max_iter=2),
}


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("workflow", WORKFLOWS)
def test_optimum_in_every_flow(workflow, flow):
    child, bqm = Spy(), fringed_core("BINARY")
    state = run(FLOWS[flow](WORKFLOWS[workflow](child)), bqm)
    assert 0 < max(len(model) for model in child.models) <= CORE
    assert state.problem == bqm == fringed_core("BINARY")
    assert_samples_of(state.samples, bqm)
    assert state.samples.first.energy == minimum(bqm)


@pytest.mark.parametrize("workflow", WORKFLOWS)
def test_one_runnable_serves_different_problems_at_once(workflow):
    problems = [fringed_core(seed=seed) for seed in range(3)]
    states = hybrid.States(*map(hybrid.State.from_problem, problems))
    ends = hybrid.Map(WORKFLOWS[workflow](Spy())).run(states).result()
    assert [end.samples.first.energy for end in ends] == [minimum(bqm) for bqm in problems]


@pytest.mark.filterwarnings("ignore:All bqm biases are zero")
@pytest.mark.parametrize(
    "workflow",
    [
        around(hybrid.TabuSubproblemSampler()),
        around(hybrid.SimulatedAnnealingSubproblemSampler()),
        around(hybrid.SteepestDescentSubproblemSampler()),
        around(hybrid.QPUSubproblemAutoEmbeddingSampler(qpu_sampler=Qpu())),
        around(SplittingSubproblemSampler(dimod.NullSampler())),
        ReducedWorkflow(hybrid.Lambda(lambda *_: 1 / 0)),
    ],
)
def test_solved_problem_gives_its_optimum(workflow):
    samples = run(workflow, chain()).samples
    assert_samples_of(samples, chain())
    assert samples.first.energy == -7


def test_stale_subsamples_neither_come_in_nor_go_out():
    bqm, stale = fringed_core(), hybrid.SampleSet.from_samples({"x": 1}, "SPIN", 0)
    tabu = hybrid.TabuSubproblemSampler(timeout=1)
    other = hybrid.RandomSubproblemDecomposer(size=2) | tabu | hybrid.SplatComposer()
    for workflow in (around(tabu) | other, ReducedWorkflow(other)):
        assert_samples_of(run(hybrid.Loop(workflow, max_iter=3), bqm, subsamples=stale).samples, bqm)


@pytest.mark.parametrize("workflow", [around(hybrid.Identity()), ReducedWorkflow(hybrid.Identity())])
def test_current_samples_are_the_warm_start(workflow):
    bqm = fringed_core()
    assert run(workflow, bqm, samples=optimum(bqm).sample).samples.first.energy == minimum(bqm)


@pytest.mark.parametrize("workflow", ["pair", "wrapper"])
def test_no_rows_leave_the_samples_as_they_were(workflow):
    bqm = fringed_core()
    assert (
        run(WORKFLOWS[workflow](dimod.NullSampler()), bqm).samples == hybrid.State.from_problem(bqm).samples
    )


def test_composer_keeps_every_row_best_first_with_its_vectors():
    bqm = fringed_core()
    sampler = hybrid.HybridSubproblemRunnable(SteepestDescentSolver(), num_reads=20, seed=1)
    samples = run(around(sampler), bqm).samples
    assert_samples_of(samples, bqm)
    assert len(samples.record.num_steps) == 20


def test_splat_composer_keeps_the_best_row_of_the_composite():
    bqm, child = fringed_core(), Spy(SteepestDescentSolver())
    sampler = hybrid.HybridSubproblemRunnable(PersistencyReductionComposite(child), num_reads=20, seed=1)
    state = run(hybrid.IdentityDecomposer() | sampler | hybrid.SplatComposer(), bqm)
    assert state.samples.first.energy == state.subsamples.first.energy < state.subsamples.record.energy.max()


def test_composer_refuses_what_belongs_to_another_problem():
    with pytest.raises(ValueError, match="'subsamples' are not samples of the reduced problem"):
        run(
            around(hybrid.RandomSubproblemDecomposer(size=2) | hybrid.RandomSubproblemSampler()),
            fringed_core(),
        )
    with pytest.raises(ValueError, match="another problem"):
        run(around(hybrid.Const(problem=fringed_core())), chain())


@pytest.mark.parametrize(
    ("runnable", "inputs", "outputs"),
    [
        (PersistencyDecomposer(), "problem samples", "subproblem subsamples reduction"),
        (PersistencyComposer(), "problem samples subsamples reduction", "samples"),
        (SplittingSubproblemSampler(Spy()), "subproblem", "subsamples"),
        (ReducedWorkflow(hybrid.Identity()), "problem", "samples"),
    ],
)
def test_traits(runnable, inputs, outputs):
    assert (runnable.inputs, runnable.outputs) == (set(inputs.split()), set(outputs.split()))
    assert repr(runnable).startswith(type(runnable).__name__ + "(")
    with pytest.raises(StateTraitMissingError):
        runnable.run(hybrid.State()).result()


def test_loop_reduces_again_only_when_the_problem_or_an_option_changes(monkeypatch):
    seen, reduce_bqm = [], _reducer.reduce_bqm
    monkeypatch.setattr(_reducer, "reduce_bqm", lambda bqm, **kw: seen.append(kw) or reduce_bqm(bqm, **kw))
    decomposer, bqm = PersistencyDecomposer(), fringed_core()
    run(hybrid.Loop(decomposer | PersistencyComposer(), max_iter=3), bqm)
    assert len(seen) == 1
    bqm.add_quadratic(10, 11, 1)
    assert len(run(decomposer, bqm).subproblem) == CORE
    assert len(decomposer.run(hybrid.State.from_problem(bqm), rules=[]).result().subproblem) == len(bqm)
    assert len(seen) == 3


def test_wrapper_pools_branches_and_passes_other_keys():
    bqm = fringed_core()
    mark = hybrid.Lambda(lambda _, state: state.updated(beta=state.beta + 1))
    inner = hybrid.Parallel(mark | hybrid.SteepestDescentProblemSampler(), mark | WORKFLOWS["pair"](Spy()))
    state = run(ReducedWorkflow(inner), bqm, beta=1)
    assert state.keys() == {"problem", "samples", "beta"}
    assert (state.beta, len(state.samples), state.samples.first.energy) == (2, 2, minimum(bqm))
    assert_samples_of(state.samples, bqm)


def test_wrapper_needs_a_runnable_and_no_samples():
    with pytest.raises(TypeError, match="Runnable"):
        ReducedWorkflow(Spy())
    state = WORKFLOWS["wrapper"](Spy()).run(hybrid.State(problem=fringed_core())).result()
    assert state.samples.first.energy == minimum(fringed_core())


class Announcing(Spy):
    """A poor child that tells when it is first called."""

    def __init__(self):
        super().__init__(SteepestDescentSolver())
        self.called = threading.Event()

    def sample(self, bqm, **keywords):
        self.called.set()
        return super().sample(bqm, **keywords)


@pytest.mark.parametrize(
    "endless",
    [
        lambda child: ReducedWorkflow(hybrid.Loop(hybrid.HybridProblemRunnable(child), max_time=100)),
        lambda child: around(
            SplittingSubproblemSampler(child, max_size=CORE, pruning="none", split_time_limit=100)
        ),
    ],
)
def test_race_stops_an_endless_branch_and_keeps_its_answer(endless):
    child, bqm = Announcing(), dimod.generators.ran_r(1, 80, seed=1)
    winner = hybrid.Lambda(lambda _, state, **runopts: child.called.wait(60) and state)
    untouched, stopped = run(hybrid.Race(winner, endless(child)), bqm)
    assert_samples_of(stopped.samples, bqm)
    assert stopped.samples.first.energy < untouched.samples.first.energy


def test_stop_before_the_split_starts_is_kept_for_it():
    sampler = SplittingSubproblemSampler(Spy(), max_size=CORE - 1)
    sampler.stop()
    states = [run(hybrid.IdentityDecomposer() | sampler, fringed_core()) for _ in range(2)]
    assert [state.subsamples.info["splitting"]["complete"] for state in states] == [False, True]


def test_winning_a_race_does_not_cut_the_next_split_short():
    branch = hybrid.IdentityDecomposer() | SplittingSubproblemSampler(Spy(), max_size=CORE - 1)
    race = hybrid.Race(branch, hybrid.BlockingIdentity())
    assert all(run(race, fringed_core())[0].subsamples.info["splitting"]["complete"] for _ in range(3))


def test_splitting_passes_keywords_and_limits():
    child, bqm = Spy(SteepestDescentSolver()), dimod.generators.ran_r(1, 30, seed=1)
    sampler = SplittingSubproblemSampler(child, max_size=CORE, max_child_calls=2, sampling_params={"seed": 1})
    state = run(hybrid.IdentityDecomposer() | sampler, bqm)
    assert child.keywords == [{"seed": 1}] * 2
    assert not state.subsamples.info["splitting"]["complete"]


@pytest.mark.parametrize(
    "stack",
    [
        PersistencyReductionComposite,
        lambda qpu: PersistencyReductionComposite(
            EmbeddingComposite(qpu, embedding_parameters=QUICK_EMBEDDING)
        ),
        CliqueSplittingComposite,
        lambda qpu: PersistencyReductionComposite(CliqueSplittingComposite(qpu)),
    ],
)
@pytest.mark.parametrize("wrap", [lambda workflow: workflow, ReducedWorkflow])
def test_composites_are_the_qpu_sampler_of_kerberos(stack, wrap):
    qpu, bqm = Qpu(), fringed_core()
    kerberos = hybrid.Kerberos(
        max_iter=1, sa_sweeps=10, tabu_timeout=5, qpu_reads=3, qpu_sampler=stack(qpu), max_subproblem_size=24
    )
    assert_samples_of(run(wrap(kerberos), bqm).samples.truncate(1), bqm)
    assert qpu.keywords[0]["num_reads"] == 3


def test_splitting_takes_100_reads_of_a_qpu_unless_told_otherwise_and_closes_it():
    qpu = FakeQpu()
    state = hybrid.State(subproblem=dimod.generators.ran_r(1, 12, seed=1))
    sampler = SplittingSubproblemSampler(qpu, pruning="none")
    sampler.run(state).result()
    sampler.run(state, sampling_params={"num_reads": 7}).result()
    sampler.close()
    assert [keywords["num_reads"] for keywords in qpu.keywords] == [100, 7] and qpu.closed
