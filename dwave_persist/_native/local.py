"""Annealing, descent and the growth of balls in the C core. States are int8 spins."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from dwave_persist._native.host import check, ffi, lib, make_host, pointer, struct

__all__ = ["STEP_KINDS", "Annealed", "anneal", "descend", "grow_ball"]

#: What the annealer may try at each spin; see ``dp_step_kind``.
STEP_KINDS = {"flips": lib.DP_FLIPS, "swaps": lib.DP_SWAPS, "chains": lib.DP_CHAINS}


class Annealed(NamedTuple):
    last: np.ndarray
    best: np.ndarray
    sweeps: int
    work: int


def _c_landscape(fields: np.ndarray, couplings: sparse.csr_array) -> Any:
    starts, neighbours = np.asarray(couplings.indptr, np.int64), np.asarray(couplings.indices, np.int32)
    arrays: list[np.ndarray] = [starts, neighbours, couplings.data, fields]
    return struct("dp_landscape *", len(fields), *map(pointer, arrays))


def anneal(
    fields: np.ndarray,
    couplings: sparse.csr_array,
    spins: np.ndarray,
    *,
    steps: str,
    temperature: float,
    change: float,
    sweeps: int,
    work: int,
    seconds: float,
    seed: int,
) -> Annealed:
    """Sweeps until one of the three limits is reached, adding ``change`` to the temperature each time."""
    last, best = spins.copy(), np.empty_like(spins)
    cooling = ffi.new("dp_cooling *", (STEP_KINDS[steps], temperature, change, sweeps, work, seconds, seed))
    check(lib.dp_anneal(make_host(), _c_landscape(fields, couplings), cooling, pointer(last), pointer(best)))
    return Annealed(last, best, cooling.sweeps, cooling.work)


def descend(fields: np.ndarray, couplings: sparse.csr_array, spins: np.ndarray, seconds: float) -> np.ndarray:
    """A local minimum below ``spins``, or a state on the way there if the time runs out."""
    lower = spins.copy()
    check(lib.dp_descend(make_host(), _c_landscape(fields, couplings), seconds, pointer(lower)))
    return lower


def grow_ball(
    fields: np.ndarray,
    couplings: sparse.csr_array,
    spins: np.ndarray,
    next_in_group: np.ndarray,
    *,
    centre: int,
    size: int,
    roundness: float,
    seed: int,
) -> np.ndarray:
    """At most ``size`` positions, in the order in which they joined; see ``dp_ball``."""
    members = np.empty(min(size, len(fields)), np.int32)
    ball = struct("dp_ball *", centre, len(members), pointer(next_in_group), roundness, seed)
    model = _c_landscape(fields, couplings)
    check(lib.dp_grow_ball(make_host(), model, pointer(spins), ball, pointer(members)))
    return members[: ball.size]
