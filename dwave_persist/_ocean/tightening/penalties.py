"""Lower the penalties of a model in binary form, E = sum a_u y_u + sum Q_uv y_u y_v, in integers.

Clearing a set variable u lowers the energy by at least s_u = a_u + sum_k min(0, Q_uk). So if Q_uv > 0 and
Q_uv + max(s_u, s_v) > 0, the pair is *exclusive*: a state with both set has an improving flip. A *group* is a
clique of exclusive pairs.

In a state that breaks no pair, setting u in an empty group costs at most t_u = a_u + the sum, over the other
groups, of u's greatest positive coupling to each. If t_u < 0 for some member, the group is *one-hot*: a state
that leaves it empty has an improving flip too.

Two changes keep those flips improving, and keep the energy of every state that breaks nothing:

- An exclusive coupling falls to a margin above max(0, -max(s_u, s_v)). No s depends on it, and no t rises.
- Each member of a one-hot group gains d > 0, short of -min t, and the offset loses d. No s falls.

No local minimum, just before or after one change, breaks what that change rests on, so the ground states and
their energy stay. A group may become one-hot only once couplings have fallen.
"""

from typing import NamedTuple

import numpy as np

__all__ = ["Changes", "Form", "lowered_penalties"]

_ROUNDS = 8  # lower couplings allow a greater d, which allows lower couplings
_NOISE_BITS = 40  # a difference this far below the largest bias is rounding, not objective
_MARGINS_PER_TERM = 8  # anything from 4 to 16 samples as well, given the repair
STEP = 4
"""Every change is a multiple of this, so that it stays whole in the spin form."""


class Form(NamedTuple):
    """A model over y_u = 1 if variable u is hot, with each variable's group, counted from 0."""

    linear: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    quadratic: np.ndarray
    group: np.ndarray

    def sums(self, at_couplings: np.ndarray) -> np.ndarray:
        """For each variable, the sum of a value over its couplings."""
        total = np.zeros_like(self.linear)
        np.add.at(total, self.rows, at_couplings)
        np.add.at(total, self.columns, at_couplings)
        return total

    def least(self, at_variables: np.ndarray) -> np.ndarray:
        """For each variable, the least of a value over its group."""
        least = np.full(len(self.linear), at_variables.max(), at_variables.dtype)
        np.minimum.at(least, self.group, at_variables)
        return least[self.group]


class Changes(NamedTuple):
    """What to add to the coefficients of a :class:`Form`."""

    linear: np.ndarray
    quadratic: np.ndarray
    offset: int


def lowered_penalties(form: Form) -> Changes | None:
    """Return the changes that leave each penalty a margin above what it must be, if there are any."""
    attraction = form.sums(np.minimum(form.quadratic, 0))

    def needed(linear: np.ndarray) -> np.ndarray:
        s = linear + attraction
        return np.maximum(-np.maximum(s[form.rows], s[form.columns]), 0)

    exclusive = form.quadratic > needed(form.linear)
    if not exclusive.any():
        return None
    form = _with_strict_groups(form, exclusive)
    is_grouped = np.bincount(form.group)[form.group] > 1
    typical = _typical_term(form, exclusive, is_grouped)
    margin = max(typical // _MARGINS_PER_TERM, 1)
    step = max(STEP, 1 << max(margin.bit_length() - 3, 0))  # few bits, so that floats hold the results

    oversized = exclusive & (form.quadratic > typical)  # a smaller coupling drowns nothing

    def lowered(model: Form) -> Form:
        excess = np.maximum(model.quadratic - needed(model.linear) - margin, 0) // step * step
        return model._replace(quadratic=model.quadratic - excess * oversized)

    largest = max(np.abs(form.linear).max(), form.quadratic.max())
    model = lowered(form)
    for _ in range(_ROUNDS):
        room = largest + model.least(-model.linear)  # no member's bias may outgrow the model's
        shift = np.minimum(-model.least(_cost_of_setting(model)) - margin, room) // step * step
        shift *= is_grouped & (shift > typical)  # a smaller reward may be the objective itself
        if not shift.any():
            break
        model = lowered(model._replace(linear=model.linear + shift))

    linear, quadratic = model.linear - form.linear, model.quadratic - form.quadratic
    if not (linear.any() or quadratic.any()):
        return None
    one_of_each = np.unique(form.group, return_index=True)[1]
    return Changes(linear, quadratic, -int(linear[one_of_each].sum()))


def _with_strict_groups(form: Form, exclusive: np.ndarray) -> Form:
    """Dissolve each group that is not a clique of ``exclusive`` pairs: a ground state may break a tie."""
    sizes, owner = np.bincount(form.group), form.group[form.rows]
    pairs = np.bincount(owner[exclusive & (owner == form.group[form.columns])], minlength=len(sizes))
    is_clique = (pairs == sizes * (sizes - 1) // 2)[form.group]
    group = np.where(is_clique, form.group, len(sizes) + np.arange(len(form.group)))
    return form._replace(group=np.unique(group, return_inverse=True)[1])


def _cost_of_setting(form: Form) -> np.ndarray:
    """Return t."""
    between = (form.quadratic > 0) & (form.group[form.rows] != form.group[form.columns])
    rows, columns, size = form.rows[between], form.columns[between], len(form.linear)
    keys = (
        np.concatenate([rows, columns]).astype(np.int64) * size + form.group[np.concatenate([columns, rows])]
    )
    keys, places = np.unique(keys, return_inverse=True)  # a variable and another group
    greatest = np.zeros(len(keys), form.linear.dtype)
    np.maximum.at(greatest, places, np.tile(form.quadratic[between], 2))
    cost = form.linear.copy()
    np.add.at(cost, keys // size, greatest)
    return cost


def _typical_term(form: Form, exclusive: np.ndarray, is_grouped: np.ndarray) -> int:
    """The median size of the objective's terms. In a one-hot group, those are differences between members."""
    looks_one_hot = is_grouped & (form.least(_cost_of_setting(form)) < 0)
    costs = form.linear - form.least(form.linear) * looks_one_hot
    noise = int(max(np.abs(form.linear).max(), np.abs(form.quadratic).max())) >> _NOISE_BITS
    for terms in np.concatenate([costs, form.quadratic[~exclusive]]), form.linear, form.quadratic:
        sizes = np.abs(terms)
        if len(sizes := sizes[sizes > noise]):
            break
    return int(np.partition(sizes, len(sizes) // 2)[len(sizes) // 2])
