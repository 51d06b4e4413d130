"""An offline QPU. ``DWaveSampler``'s own code encodes, submits and decodes; only the server is replaced.

Unlike ``MockDWaveSampler``, it answers lazily, and refuses on resolve what the solver documentation forbids.
"""

import base64
import json
import math
from contextlib import contextmanager

import dimod
import numpy as np
from dwave.cloud.exceptions import SolverFailureError
from dwave.cloud.solver import StructuredSolver
from dwave.samplers import SteepestDescentSolver
from dwave.system import DWaveCliqueSampler, DWaveSampler, qpu_graph
from dwave.system.coupling_groups import coupling_groups
from dwave.system.testing import MockDWaveSampler

SHAPES = {"chimera": [8, 8, 4], "pegasus": [4], "zephyr": [3, 4]}
REVERSE_SCHEDULE = [[0, 1], [5, 0.5], [10, 1]]
QPU_ACCESS_TIME = 100.0
_RANGED = ("num_reads", "programming_thermalization", "readout_thermalization")


class FakeQpu(DWaveSampler):
    """``DWaveSampler`` without its constructor, so without a client or a socket.

    Args:
        topology, shape: The graph. ``broken`` removes some qubits and couplers.
        solver: Takes the physical model, ``num_reads`` and ``seed``; steepest descent by default.
        failover: As for ``DWaveSampler``.
        spare: The arguments of the QPU to which ``trigger_failover()`` switches.
        **properties: Replace the mock's.

    Attributes:
        models, keywords: What arrived at the server in each submission, refused or not.
        error: If set, every submission fails with it on resolve.
        closed: Whether ``close`` was called.
    """

    def __init__(
        self,
        topology="pegasus",
        shape=None,
        *,
        broken=False,
        solver=None,
        failover=False,
        spare=None,
        **properties,
    ):
        self.models, self.keywords, self.error, self.closed = [], [], None, False
        self.failover, self.client = failover, _Server(self, solver or SteepestDescentSolver())
        self.solver = _solver(self.client, topology, shape, broken, **properties)
        self._spare, self._solver_penalty = spare or {}, {str(self.solver.identity): 0}

    def _get_solver(self, **_):
        return _solver(self.client, **self._spare)

    @contextmanager
    def queued(self):
        """Answer nothing until the block ends."""
        self.client.queue = queue = []
        try:
            yield
        finally:
            self.client.queue = None
            for job in queue:
                self.client.answer(*job)


class FakeCliqueSampler(DWaveCliqueSampler):
    """``DWaveCliqueSampler`` over a given QPU."""

    def __init__(self, child):
        self.child = child


def _solver(server, topology="pegasus", shape=None, broken=False, **overrides):
    options = {"topology_type": topology, "topology_shape": shape or SHAPES[topology]}
    mock = MockDWaveSampler(**options)
    num_qubits = max(mock.nodelist) + 1
    if broken:
        mock = MockDWaveSampler(
            **options, broken_nodes=mock.nodelist[5::61], broken_edges=mock.edgelist[7::211]
        )
    properties = mock.properties | {
        "num_qubits": num_qubits,
        "anneal_offset_ranges": [[-0.5, 0.5]] * num_qubits,
        "parameters": dict.fromkeys({*mock.parameters, "max_answers"} - {"warnings", "label"}, ""),
    }
    if topology == "zephyr":
        del properties["per_qubit_coupling_range"]
        properties["per_group_coupling_range"] = [-13.0, 10.0]
    identity = {"name": "fake", "version": {"graph_id": "1"}}
    data = {"identity": identity, "status": "ONLINE", "description": "", "avg_load": 0}
    return StructuredSolver(server, data | {"properties": properties | overrides})


class _Server:
    """Stands where the cloud client does."""

    def __init__(self, qpu, sampler):
        self.qpu, self.sampler, self.queue = qpu, sampler, None

    def close(self):
        self.qpu.closed = True

    def _submit(self, body, future):
        body = json.loads(body.result())
        bqm = _decoded(body, future.solver.properties)
        self.qpu.models.append(bqm)
        self.qpu.keywords.append(body["params"])
        future.id, future.label = f"problem-{id(bqm)}", body.get("label")
        if self.queue is None:
            self.answer(bqm, body, future)
        else:
            self.queue.append((bqm, body, future))

    def answer(self, bqm, body, future):
        keywords, properties = body["params"], future.solver.properties
        refusal = next(_refusals(bqm, keywords, properties), None)
        if refusal or self.qpu.error:
            future._set_exception(self.qpu.error or SolverFailureError(refusal))
            return
        samples = self.sampler.sample(bqm, num_reads=keywords.get("num_reads", 1), seed=1)
        if keywords.get("answer_mode") != "raw":
            samples = samples.aggregate().truncate(keywords.get("max_answers"))
        active = sorted(bqm.variables)
        rows = samples.record.sample[:, [samples.variables.index(q) for q in active]] > 0
        arrays = {
            "energies": samples.record.energy.astype("<f8"),
            "num_occurrences": samples.record.num_occurrences.astype("<i4"),
            "active_variables": np.array(active, "<i4"),
            "solutions": np.packbits(rows, axis=1),
        }
        answer = {name: base64.b64encode(array.tobytes()).decode() for name, array in arrays.items()}
        answer |= {"format": "qp", "num_variables": properties["num_qubits"]}
        answer["timing"] = {"qpu_access_time": QPU_ACCESS_TIME}
        future._set_message({"type": body["type"], "answer": answer})


def _decoded(body, properties):
    linear, quadratic = (np.frombuffer(base64.b64decode(body["data"][key]), "<f8") for key in ("lin", "quad"))
    h = {q: bias for q, bias in zip(properties["qubits"], linear, strict=True) if not math.isnan(bias)}
    couplers = [(p, q) for p, q in properties["couplers"] if p in h and q in h]
    couplings = {pair: bias for pair, bias in zip(couplers, quadratic, strict=True) if bias}
    bqm = dimod.BQM(h, {}, 0, "SPIN" if body["type"] == "ising" else "BINARY")
    bqm.add_quadratic_from(couplings)
    return bqm


def _refusals(bqm, keywords, properties):
    spin = bqm.change_vartype("SPIN", inplace=False)
    fast, gains = keywords.get("fast_anneal"), keywords.get("h_gain_schedule", [])
    ranged = {f"{name}_range": [keywords[name]] for name in _RANGED if name in keywords}
    ranged["h_gain_schedule_range"] = [gain for _, gain in gains]
    if "annealing_time" in keywords:
        ranged["fast_anneal_time_range" if fast else "annealing_time_range"] = [keywords["annealing_time"]]
    if not keywords.get("auto_scale", True):
        ranged |= _programmed(spin, properties)
    for name, values in ranged.items():
        low, high = properties.get(name, (-math.inf, math.inf))
        if any(not low - 1e-9 <= value <= high + 1e-9 for value in values):
            yield f"a value is outside {name}"
    if fast and any(spin.linear.values()):
        yield "fast_anneal needs every h to be zero"
    for name in ("anneal_offsets", "flux_biases", "initial_state"):
        if name in keywords and len(keywords[name]) != properties["num_qubits"]:
            yield f"{name} needs an entry for each qubit"
    if "initial_state" in keywords and any(keywords["initial_state"][q] == 3 for q in bqm.variables):
        yield "initial_state has no value for an active qubit"


def _programmed(spin, properties):
    """The values that each range of the properties limits."""
    limited = {
        "h_range": spin.linear.values(),
        "extended_j_range" if "extended_j_range" in properties else "j_range": spin.quadratic.values(),
        "per_qubit_coupling_range": [sum(spin.adj[q].values()) for q in spin.variables],
    }
    if "per_group_coupling_range" in properties:
        graph = qpu_graph(*properties["topology"].values(), properties["qubits"], properties["couplers"])
        sums = [sum(spin.quadratic.get(pair, 0) for pair in group) for group in coupling_groups(graph)]
        limited["per_group_coupling_range"] = sums
    return limited
