"""Good states without proof, which give a general model's search something to beat."""

import numpy as np

from dwave_persist._splitting.general.model import Model

__all__ = ["annealed", "descended"]

_ANNEALING_WORK = 5_000_000  # visits to a term
_MAX_SWEEPS, _MAX_READS = 300, 16


def descended(model: Model, state: np.ndarray) -> np.ndarray:
    """A local minimum that is no worse than ``state``."""
    from dwave.samplers import SteepestDescentSolver

    start = model.values(state)[np.newaxis], range(len(model))
    bqm = model.to_bqm(labelled=False)
    samples = SteepestDescentSolver().sample(bqm, initial_states=start, large_sparse_opt=True, seed=0)
    return samples.record.sample[0] > 0


def annealed(model: Model) -> np.ndarray:
    """The best state of a short, seeded simulated annealing."""
    from dwave.samplers import SimulatedAnnealingSampler

    passes = max(2, _ANNEALING_WORK // (len(model) + len(model.couplings)))
    sweeps = min(passes, _MAX_SWEEPS)
    # In Ising terms, which the sampler's temperatures refer to.
    typical = np.abs(model.couplings).mean() * (1 if model.is_spin else 0.25)
    field = typical * np.sqrt(2 * len(model.couplings) / len(model))
    samples = SimulatedAnnealingSampler().sample(
        model.to_bqm(labelled=False),
        num_reads=min(passes // sweeps, _MAX_READS),
        num_sweeps=sweeps,
        beta_range=(0.3 / max(field, 1e-300), 5 / max(typical, 1e-300)),
        seed=0,
    )
    return samples.record.sample[samples.record.energy.argmin()] > 0
