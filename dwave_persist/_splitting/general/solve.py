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
from dwave_persist._splitting.general.splits import Remainder, part_at
from dwave_persist._splitting.general.tree import Node, Stage
from dwave_persist._splitting.reach import HOPELESS, log_of_clique_nodes, log_of_pieces, warn_if_unlimited
from dwave_persist._splitting.run import Run

__all__ = ["Minimum", "minimise"]

_LARGE = 1_000_000  # terms, from which one more pass over the model is worth avoiding
_SECONDS_PER_TERM = 2e-6  # of a pass through the engine, with the way in and out, that no clock can cut short
_SHARE_OF_FIRST_REDUCTION = 0.4  # of the time limit, if the moves are to follow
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
    is_step_slow = num_terms(model) > _LARGE and model.integers.values.dtype == object
    search, anytime = ModelSearch(run, root, Fraction(0) if is_step_slow else model.energy_step()), None
    search.credit("reduction")
    run.status = search.status
    conflicts = recognise(model)
    is_clique = conflicts and conflicts.is_plainly_a_clique_problem(settings.pruning, settings.max_size)
    with Driver(run) as driver:
        if conflicts and is_clique:
            _leave_to_clique_search(search, conflicts)
        else:
            _reduce_root(search, model, conflicts)
        if not search.is_finished():
            difficulty = _difficulty(search)
            if difficulty > HOPELESS:
                warn_if_unlimited(run)
            if search.cliques and settings.heuristics and difficulty > _LONG_CLIQUE_SEARCH:
                driver.advance(search, steps=1)  # its tabu search gives the moves a good start
            anytime = _start_moves(search, starts[1:], difficulty)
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


def _can_afford_a_pass(run: Run, model: ModelArrays, share: float) -> bool:
    return num_terms(model) <= _LARGE or _SECONDS_PER_TERM * num_terms(model) <= share * run.settings.seconds


def _reduce_root(search: ModelSearch, model: ModelArrays, conflicts: Conflicts | None) -> None:
    """The first reduction, which no worker could share. It leaves the search with its core."""
    run, root, pruning = search.run, search.root, search.run.settings.pruning
    if 0 < num_terms(model) <= _LARGE or pruning != "full":  # in case of an early Ctrl-C
        search.descend(root, model)
    if pruning == "full" and not _can_afford_a_pass(run, model, 0.6):
        run.tally.count_work(terms=10 * num_terms(model))  # keeps the exact search from trying it
        return
    run.tally.counts["nodes"] += 1
    if not len(model) or search.is_pruned(root):
        search.finish(search.leaves.pop())
        return
    core = root
    if pruning == "none":
        root.stage = Stage.REDUCED
    else:
        seconds = run.seconds_left() * (_SHARE_OF_FIRST_REDUCTION if pruning == "full" else 1)
        if num_terms(model) > _LARGE:
            run.check()
            seconds -= _SECONDS_PER_TERM * num_terms(model) / 2  # for the way out
        split = search.reduced(root, model, seconds)
        (core,) = split.children
        assert core.model is not None
        # Reduction may spoil the form of an independent-set model, and colourings are worth more to it than
        # a few variables.
        if conflicts and conflicts.has_cheap_complement():
            largest = np.bincount(core.model.components()).max(initial=0)
            if largest > max(run.settings.max_size, len(model) // 2):
                _leave_to_clique_search(search, conflicts)
                return
        search.adopt(search.leaves.pop(), split)
        if len(core.model) and (num_terms(core.model) <= _LARGE or pruning != "full"):
            search.descend(core, core.model)
    if num_terms(core.model) > _LARGE:
        run.check()
    search.share(core)


def _difficulty(search: ModelSearch) -> float:
    """The binary logarithm of the pieces or nodes that the hardest part of the core may take."""
    run, core, logarithms = search.run, search.core, [0.0]
    for node in core.split.children if core.split else [core]:
        assert node.model is not None
        model = node.model
        if node.parts is not None:  # a bundle
            model = part_at(model, np.flatnonzero(node.parts == np.bincount(node.parts).argmax()))
        if len(model) <= run.settings.max_size:
            continue
        conflicts = search.cliques[node][0] if node in search.cliques else None
        if conflicts is None and run.settings.pruning == "full":
            conflicts = recognise(model)
        if conflicts and conflicts.has_cheap_complement():
            logarithms.append(log_of_clique_nodes(run, len(conflicts.members), conflicts.num_edges()))
        else:
            logarithms.append(log_of_pieces(run, len(model), len(model.quadratic)))
    return max(logarithms)


def _start_moves(search: ModelSearch, others: np.ndarray, difficulty: float) -> AnytimeSearch | None:
    """None if the exact search is to have all of the time."""
    run, core, settings = search.run, search.core, search.run.settings
    model = core.model
    assert model is not None
    if search.is_finished():
        return None
    if core in search.cliques:
        is_limited = math.isfinite(min(settings.seconds, settings.child_calls))
        if settings.pruning != "full" or difficulty <= (_LONG_CLIQUE_SEARCH if is_limited else HOPELESS):
            return None  # it has a local search of its own
    run.check()
    if settings.pruning != "full" or len(model) <= settings.max_size:
        return None
    if isinstance(search.root.split, Remainder):
        others = search.root.split.project(others)
    landscape = Landscape(model, recognise_groups(model)[1] if _can_afford_a_pass(run, model, 0.2) else None)
    if num_terms(model) > _LARGE:
        run.check()
        search.descend(core, model, landscape)
    run.check()
    return AnytimeSearch(run, search, landscape, [core.best_state(), *others], difficulty)
