"""Compares what a reader returns with what a file means."""

import itertools

import dimod


def edges_of(graph):
    """Each edge as its two ends in the order of their text, with its weight or 1."""
    return {tuple(sorted((u, v), key=str)): weight for u, v, weight in graph.edges(data="weight", default=1)}


def energies(bqm, variables=None):
    """The energy of every state, in lexicographic order."""
    variables = list(bqm.variables if variables is None else variables)
    assert set(variables) == set(bqm.variables)
    states = list(itertools.product(sorted(bqm.vartype.value), repeat=len(variables)))
    return bqm.energies((states, variables)).tolist()


def xqx(matrix):
    """x'Qx for every x, in the order of ``energies``."""
    n = len(matrix)
    return [
        sum(matrix[i][j] * x[i] * x[j] for i in range(n) for j in range(n))
        for x in itertools.product((0, 1), repeat=n)
    ]


def minimum(bqm):
    return float(dimod.ExactSolver().sample(bqm).first.energy)
