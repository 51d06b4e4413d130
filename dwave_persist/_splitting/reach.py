"""Whether the exact search can hope to finish. These are rough guesses, on which no result rests."""

import inspect
import math
import warnings

from dwave_persist._splitting.run import Run

__all__ = ["HOPELESS", "log_of_clique_nodes", "log_of_pieces", "warn_if_unlimited"]

#: The binary logarithm of a number of pieces that no search will get through.
HOPELESS = 24
_SURVIVING_A_COLOURING = 0.15  # of the branches at each level of the clique search


def log_of_pieces(run: Run, size: int, couplings: int) -> float:
    """The binary logarithm of the pieces that branching makes of a connected model.

    Each branch removes one variable of a dense model. In a sparse one, elimination then takes many more.
    """
    excess = max(0, size - run.settings.max_size)
    if run.settings.pruning != "full" or not excess:
        return excess
    return excess * min(1.0, max(1 / 32, (2 * couplings / size - 3) / 24))


def log_of_clique_nodes(run: Run, size: int, edges: int) -> float:
    """The same for the nodes of the clique search, from the cliques of a random graph of that density."""
    if size <= run.settings.max_size:
        return 0.0
    density, is_full = min(1.0, 2 * edges / (size * (size - 1))), run.settings.pruning == "full"
    logarithm, candidates, depth = 0.0, float(size), 1
    survival, least = (_SURVIVING_A_COLOURING, 0) if is_full else (1.0, run.settings.max_size)
    while candidates > least and candidates * survival > depth:
        logarithm += math.log2(candidates * survival / depth)
        candidates, depth = (candidates - 1) * density, depth + 1
    return min(logarithm, log_of_pieces(run, size, size * (size - 1) // 2 - edges))


def warn_if_unlimited(run: Run) -> None:
    """For a problem that is hopeless."""
    if math.isfinite(run.settings.seconds) or math.isfinite(run.settings.child_calls):
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(("dwave_persist.", "dimod.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(
        "this problem is too large for the search to finish, so it will go on calling the child until it is "
        "interrupted, and a QPU's time costs money; set split_time_limit or max_child_calls",
        stacklevel=level,
    )
