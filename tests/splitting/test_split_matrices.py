"""``sample_clique`` on adjacency matrices."""

from fractions import Fraction

import dimod
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from dwave_persist import CliqueSplittingComposite

FORMS = [
    np.array,
    lambda matrix: matrix != 0,
    lambda matrix: np.asfortranarray(matrix, np.float16),
    lambda matrix: sparse.csr_matrix(matrix).todense(),
    sparse.csr_matrix,
    *(getattr(sparse, f"{name}_array") for name in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")),
]
PATH = nx.to_numpy_array(nx.path_graph(3))


def solve(graph, pruning="full", **keywords):
    splitter = CliqueSplittingComposite(dimod.ExactSolver(), max_size=6, pruning=pruning)
    result = splitter.sample_clique(graph, **keywords)
    return result, [v for v, value in result.first.sample.items() if value]


@pytest.mark.parametrize("pruning", ["none", "full"])
@pytest.mark.parametrize("seed", range(len(FORMS)))
def test_each_form_gives_the_heaviest_clique(seed, pruning):
    rng = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(18, 0.6, seed=seed)
    entries = nx.to_numpy_array(graph) * rng.choice([-2, 1, 3], (18, 18)) + np.diag(rng.integers(0, 2, 18))
    for weights in (None, rng.integers(-2, 9, 18)):
        gains = np.ones(18) if weights is None else weights.clip(0)
        result, clique = solve(FORMS[seed](entries), pruning, weight=weights)
        assert list(result.variables) == list(range(18))
        assert nx.complement(graph.subgraph(clique)).size() == 0
        assert (
            -result.first.energy == gains[clique].sum() == max(gains[c].sum() for c in nx.find_cliques(graph))
        )
        assert pruning == "full" or result.info["splitting"]["child_calls"] > 0


def test_stored_zeros_and_repeats_mean_what_they_do_in_scipy():
    # Row 0 has entries for vertex 2 that cancel; rows 1 and 2 list their edge twice, and out of order.
    data, indices, starts = [1, 1, -1, 1, 1, 1, 1, 0, 1], [2, 1, 2, 2, 0, 2, 1, 0, 1], [0, 3, 6, 9]
    matrix = sparse.csr_array((data, indices, starts), shape=(3, 3))
    assert solve(matrix)[0].first.energy == -2
    assert (matrix.data.tolist(), matrix.indices.tolist()) == (data, indices)


def test_weights_are_exact_and_vertices_can_be_fixed():
    assert solve(PATH, weight=[2**60 + 1, 1, 2**60])[1] == [0, 1]
    assert solve(PATH, weight=(Fraction(1, 3), 1, 1 / 3))[1] == [0, 1]
    assert solve(PATH, fixed_variables={2: 1})[1] == [1, 2]
    with pytest.raises(ValueError, match="0 and 2 in the clique"):
        solve(PATH, fixed_variables={0: 1, 2: 1})


@pytest.mark.parametrize("size", [0, 1, 5])
@pytest.mark.parametrize("form", [np.zeros, sparse.csr_array])
def test_a_graph_without_edges(form, size):
    assert solve(form((size, size)))[0].first.energy == -min(size, 1)


@pytest.mark.parametrize(
    ("graph", "weight", "kind", "cause"),
    [
        (np.ones((5, 2)), None, ValueError, r"square.*\(5, 2\).*list of edges"),
        (np.ones(4), None, ValueError, "square"),
        (sparse.csr_array((2, 3)), None, ValueError, "square"),
        (np.triu(PATH), None, ValueError, r"symmetric, but entry \(0, 1\)"),
        (sparse.coo_array(np.tril(PATH)), None, ValueError, r"symmetric, but entry \(1, 0\)"),
        (PATH + np.nan, None, ValueError, "NaN"),
        (sparse.csr_array([[0, np.inf], [np.inf, 0]]), None, ValueError, "infinity"),
        (sparse.csr_array(([1], [7], [0, 1, 1]), shape=(2, 2)), None, ValueError, "ind"),
        (sparse.coo_array((2**31, 2**31)), None, ValueError, "limit"),
        (PATH * 1j, None, TypeError, "real numbers"),
        (PATH.astype(str), None, TypeError, "real numbers"),
        (np.ma.masked_equal(PATH, 0), None, TypeError, "filled"),
        (PATH.tolist(), None, TypeError, "adjacency matrix of NumPy"),
        (PATH, "weight", TypeError, "a number for each vertex"),
        (PATH, {0: 1, 1: 1, 2: 1}, TypeError, "a number for each vertex"),
        (PATH, [1, 2], ValueError, "3 vertices"),
        (PATH, [1, np.nan, 2], ValueError, "vertex 1"),
        (PATH, [1, 2, "3"], ValueError, "vertex 2"),
        (nx.path_graph(3), [1, 2, 3], TypeError, "names a vertex attribute"),
    ],
)
def test_bad_input_is_refused_by_its_cause(graph, weight, kind, cause):
    with pytest.raises(kind, match=cause):
        solve(graph, weight=weight)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, sparse.csr_matrix])
def test_the_advice_for_a_triangular_matrix_works(form):
    matrix = form(np.triu(np.ones((4, 4))))
    assert solve((matrix != 0) + (matrix.T != 0))[0].first.energy == -4
