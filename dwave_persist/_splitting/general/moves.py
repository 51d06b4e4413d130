"""What can be done with one leaf of a general model's search."""

import numpy as np

from dwave_persist._model import export_model
from dwave_persist._reduction import reduce_bqm, roof_duality
from dwave_persist._splitting.clique import CliqueSearch, Conflicts
from dwave_persist._splitting.general.local_search import annealed, descended
from dwave_persist._splitting.general.model import Model, component_labels
from dwave_persist._splitting.general.tree import Branches, Node, Parts, first_state
from dwave_persist._splitting.numbers import round_down
from dwave_persist._splitting.run import Run

__all__ = ["branch", "descend", "reduce", "take_answer", "take_clique"]

_RULES = {"persistency": ("symmetry", "roof_duality"), "full": None}


def descend(node: Node, model: Model, start: np.ndarray) -> None:
    """Offers the node ``start``, and the local minimum below it."""
    node.offer(start, model.energy(start))
    state = descended(model, start)
    node.offer(state, model.energy(state))


def reduce(run: Run, node: Node, model: Model, *, is_root: bool) -> tuple[Parts, list[Node]]:
    """Reduces the model, raises the node's bound, and groups the components that are left."""
    pruning, max_size = run.settings.pruning, run.settings.max_size
    reduction, rest, state = None, model, node.state
    if pruning != "none":
        reduction = reduce_bqm(
            model.to_bqm(labelled=False),
            rules=_RULES[pruning],
            time_limit=max(0.0, run.seconds_left()),
        )
        run.tally.error_bound += reduction.error_bound
        node.raise_bound(reduction.lower_bound)
        rest = Model.from_arrays(export_model(reduction.bqm), model.labels)
        state = first_state(reduction.project((model.values(state)[np.newaxis], range(len(model)))))
    room = 0 if run.pieces_per_call() > 1 else max_size  # on a QPU, each component gets its own place
    groups = rest.separated(_pack(component_labels(len(rest), rest.row, rest.col), room))
    children = [Node.of(part, state[positions], reduced=True) for positions, part in groups]
    for child, (_, part) in zip(children, groups, strict=True):
        if is_root:
            has_time = run.seconds_left() > 0
            is_worth_annealing = has_time and pruning == "full" and len(part) > max_size
            descend(child, part, annealed(part) if is_worth_annealing else child.state)
        if reduction is not None and len(children) == 1:
            child.raise_bound(reduction.lower_bound - rest.offset - reduction.error_bound)
        elif reduction is not None:
            child.raise_bound(roof_duality(part.to_bqm(labelled=False))[0])
    return Parts(children, [positions for positions, _ in groups], rest.offset, reduction), children


def _pack(component: np.ndarray, max_size: int) -> np.ndarray:
    """Lets small components share a child call: each group takes the largest left, then the smallest."""
    sizes = np.bincount(component)
    order, sizes = np.argsort(sizes, kind="stable").tolist(), sizes.tolist()
    group, count, smallest = np.empty(len(sizes), np.intp), 0, 0
    while smallest < len(order):
        largest = order.pop()
        group[largest], room = count, max_size - sizes[largest]
        while smallest < len(order) and sizes[order[smallest]] <= room:
            group[order[smallest]], room = count, room - sizes[order[smallest]]
            smallest += 1
        count += 1
    return (count - 1 - group)[component]  # small ones first: their answers sharpen the bounds of the rest


def branch(node: Node, model: Model) -> tuple[Branches, list[Node]]:
    """Splits at the most strongly coupled variable, its value in the best state first."""
    variable = int(model.coupling_strengths().argmax())
    values = [bool(node.state[variable]), not node.state[variable]]
    others = np.delete(node.state, variable)
    children = [Node.of(model.fixed(variable, value), others, reduced=False) for value in values]
    for child in children:
        child.raise_bound(node.bound)
    return Branches(children, variable, values), children


def take_answer(node: Node, model: Model, rows: np.ndarray) -> None:
    """Offers the node the child's answer, polished."""
    descend(node, model, _best_of_each_component(model, np.vstack([rows, node.state])))


def _best_of_each_component(model: Model, states: np.ndarray) -> np.ndarray:
    component, values = component_labels(len(model), model.row, model.col), model.values(states).T
    energies = np.zeros((component.max() + 1, len(states)))
    np.add.at(energies, component, model.linear[:, np.newaxis] * values)
    products = values[model.row] * values[model.col]
    np.add.at(energies, component[model.row], model.couplings[:, np.newaxis] * products)
    return states[energies.argmin(axis=1)[component], np.arange(len(model))]


def take_clique(node: Node, conflicts: Conflicts, search: CliqueSearch) -> None:
    """Concludes the clique search of an independent-set model, and offers the node its result."""
    problem, result = search.problem, search.conclude()
    state = conflicts.state_of(result.clique)
    node.offer(state, conflicts.model.energy(state))
    node.raise_bound(round_down(conflicts.offset - result.bound * problem.unit))
