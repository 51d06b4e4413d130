"""Takes a model from its first reduction to its best state."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dwave_persist._model import ModelArrays
from dwave_persist._reduction import recognise_groups
from dwave_persist._splitting.anytime import AnytimeSearch, Landscape
from dwave_persist._splitting.clique import Conflicts, recognise
from dwave_persist._splitting.driver import Driver
from dwave_persist._splitting.general.checkpoints import num_terms
from dwave_persist._splitting.general.search import ModelSearch
from dwave_persist._splitting.general.splits import Remainder
from dwave_persist._splitting.general.tree import Node, Stage
from dwave_persist._splitting.reach import HOPELESS, log_of_clique_nodes, log_of_pieces, warn_if_unlimited
from dwave_persist._splitting.run import Run

__all__ = ["Minimum", "minimise"]

_MAX_TERMS_TO_DESCEND = 1_000_000
_SHARE_OF_FIRST_REDUCTION = 0.5  # of the time limit, if the moves are to follow
_LONG_CLIQUE_SEARCH = 18  # a binary logarithm of nodes, which may not end within a limit


class Minimum(NamedTuple):
    """The best state, and a bound that does not rest on the child."""

    state: np.ndarray
    bound: Fraction
    method: str


def minimise(run: Run, model: ModelArrays, starts: np.ndarray) -> Minimum:
    """Searches until it is done or ``run`` is stopped.

    Args:
        run: Its ledger is told of the start and of every gain.
        model: It has no zero coupling.
        starts: Rows of booleans: the state to start from, and then any others worth recombining.
    """
    settings, root = run.settings, Node.of(model, starts[0], Stage.RAW)
    search, anytime = ModelSearch(run, root, model.energy_step()), None
    search.credit("reduction")
    run.status = search.status
    conflicts = recognise(model)
    is_clique = conflicts and conflicts.is_plainly_a_clique_problem(settings.pruning, settings.max_size)
    with Driver(run) as driver:
        if conflicts and is_clique:
            _leave_to_clique_search(search, conflicts)
        else:
            _reduce_root(search, model, conflicts)
        difficulty = _difficulty(search)
        if difficulty > HOPELESS:
            warn_if_unlimited(run)
        anytime = _start_moves(search, starts[1:], difficulty)
        if search.root.split is None or len(search.core.model or ()):
            run.check()
        driver.advance(anytime or search)
    if anytime is not None:
        anytime.conclude()
    search.conclude()
    state = root.best_state()
    if conflicts:
        state = conflicts.state_of(conflicts.clique_of(state))
    return Minimum(state, root.bound, "clique" if is_clique else "branch_and_reduce")


def _leave_to_clique_search(search: ModelSearch, conflicts: Conflicts) -> None:
    root = search.leaves.pop()
    search.start_clique_search(root, conflicts)
    if len(clique := conflicts.clique_of(root.best_state())):
        search.cliques[root][1].suggest(clique)


def _reduce_root(search: ModelSearch, model: ModelArrays, conflicts: Conflicts | None) -> None:
    """The first reduction, which no worker could share. It leaves the search with its core."""
    run, root, pruning = search.run, search.root, search.run.settings.pruning
    if 0 < num_terms(model) <= _MAX_TERMS_TO_DESCEND:  # in case of an early Ctrl-C
        search.descend(root, model)
    if pruning == "none" or not len(model):
        root.stage = Stage.REDUCED
        run.tally.counts["nodes"] += 1
        search.share(root)
        return
    if search.is_pruned(root):
        run.tally.counts["nodes"] += 1
        search.finish(search.leaves.pop())
        return
    run.tally.counts["nodes"] += 1
    seconds = run.seconds_left() * (_SHARE_OF_FIRST_REDUCTION if pruning == "full" else 1)
    split = search.reduced(root, model, seconds)
    (core,) = split.children
    assert core.model is not None
    # Reduction may spoil the form of an independent-set model, and colourings are worth more to it than a
    # few variables.
    if conflicts and conflicts.has_cheap_complement():
        largest = np.bincount(core.model.components()).max(initial=0)
        if largest > max(run.settings.max_size, len(model) // 2):
            _leave_to_clique_search(search, conflicts)
            return
    search.adopt(search.leaves.pop(), split)
    if len(core.model):
        search.descend(core, core.model)
    search.share(core)


def _difficulty(search: ModelSearch) -> float:
    """The binary logarithm of the pieces or nodes that the core's largest component may take."""
    run, model = search.run, search.core.model
    if search.is_finished() or model is None or len(model) <= run.settings.max_size:
        return 0.0
    if search.core in search.cliques:
        conflicts: Conflicts | None = search.cliques[search.core][0]
    else:
        component = model.components()
        is_inside = component == np.bincount(component).argmax()
        model = model.part(np.flatnonzero(is_inside), np.flatnonzero(is_inside[model.rows]))
        conflicts = recognise(model) if run.settings.pruning == "full" else None
    if conflicts and conflicts.has_cheap_complement():
        return log_of_clique_nodes(run, len(conflicts.members), conflicts.num_edges())
    return log_of_pieces(run, len(model), len(model.quadratic))


def _start_moves(search: ModelSearch, others: np.ndarray, difficulty: float) -> AnytimeSearch | None:
    """None if the exact search is to have all of the time."""
    run, core, settings = search.run, search.core, search.run.settings
    if settings.pruning != "full" or core.model is None or len(core.model) <= settings.max_size:
        return None
    is_limited = math.isfinite(min(settings.seconds, settings.child_calls))
    if core in search.cliques and difficulty <= (_LONG_CLIQUE_SEARCH if is_limited else HOPELESS):
        return None  # it has a local search of its own
    if search.is_finished():
        return None
    run.check()
    if isinstance(search.root.split, Remainder):
        others = search.root.split.project(others)
    landscape = Landscape(core.model, recognise_groups(core.model)[1])
    return AnytimeSearch(run, search, landscape, [core.best_state(), *others], difficulty)
