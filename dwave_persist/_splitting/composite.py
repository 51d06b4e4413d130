"""The public composite."""

import math
import operator
import threading
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

import dimod

from dwave_persist._model import adjacency_lists, require_bqm, vertices_of
from dwave_persist._native.split import PRUNING_LEVELS
from dwave_persist._ocean import KeywordTranslator, add_notes, idle_info, warn_of_unknown_keywords
from dwave_persist._reduction import check_amount, check_flag
from dwave_persist._splitting.child import AdapterFactory, ChildAdapter
from dwave_persist._splitting.run import Run, Settings
from dwave_persist._splitting.solution import Solution, solve_graph, solve_model, to_sampleset

if TYPE_CHECKING:
    import networkx as nx
    import numpy as np
    from numpy.typing import ArrayLike
    from scipy.sparse import sparray, spmatrix

__all__ = ["CliqueSplittingComposite"]


class CliqueSplittingComposite(dimod.ComposedSampler):
    """Solves problems that are larger than the child, by splitting them into pieces that fit.

    Pieces that bounds rule out are never sent, and the child's answers are checked and repaired. If the
    child solves every piece exactly, the result is optimal.

    Args:
        child: Any dimod sampler, a bare QPU included; or a function that builds one, which each worker of
            ``executor`` then calls for itself.
        max_size: The most variables in a piece. By default, the largest clique that fits the child; if it
            has no such limit, 64, or 16 for ``dimod.ExactSolver``.
        pruning: ``"none"`` sends every piece, ``"persistency"`` applies roof duality before each split,
            and ``"full"`` adds every other bound and reduction.
        executor: Spreads the search over threads, processes or a Dask cluster. It is not shut down.
        heuristics: False turns off our own annealing, tabu search and descent, so that a better state can
            come only from the child, from reduction or from the exact search.

    Example:
        >>> import dimod
        >>> import networkx as nx
        >>> from dwave_persist import CliqueSplittingComposite
        >>> sampler = CliqueSplittingComposite(dimod.ExactSolver(), max_size=10)
        >>> result = sampler.sample_clique(nx.karate_club_graph())
        >>> float(result.first.energy), result.info["splitting"]["proven_optimal"]
        (-5.0, True)
    """

    def __init__(
        self,
        child: dimod.Sampler | Callable[[], dimod.Sampler],
        *,
        max_size: int | None = None,
        pruning: str = "full",
        executor: Executor | None = None,
        heuristics: bool = True,
    ) -> None:
        if max_size is not None:
            max_size = _check_count("max_size", max_size, least=1)
        if not isinstance(pruning, str) or pruning not in PRUNING_LEVELS:
            raise ValueError(
                f"pruning must be one of {', '.join(map(repr, PRUNING_LEVELS))}, not {pruning!r}"
            )
        if executor is not None and not isinstance(executor, Executor):
            raise TypeError(
                f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}; "
                "for Dask, pass client.get_executor()"
            )
        self._heuristics = check_flag("heuristics", heuristics)
        self._factory = None
        if isinstance(child, type) or not hasattr(child, "sample"):
            if not callable(child):
                raise TypeError(f"child must be a sampler or a function that builds one, not {child!r}")
            self._factory = AdapterFactory(child, max_size)
            child = self._factory.make_child()
        self._children = [child]
        self._adapter = ChildAdapter(child, max_size)
        self._pruning, self._executor = pruning, executor
        self._embeds_pieces = self._adapter.fits_pieces  # read by composites above this one

    @property
    def children(self) -> list[dimod.Sampler]:
        """The child, in a list."""
        return self._children

    @property
    def parameters(self) -> dict[str, list]:
        """The child's keywords, those of the embedding if the child is a bare QPU, and this composite's."""
        own = ("split_time_limit", "max_child_calls", "progress", "fixed_variables", "initial_states")
        return {**self._adapter.route.sampler.parameters, **{name: [] for name in own}}

    @property
    def properties(self) -> dict[str, Any]:
        """The child's properties, under ``"child_properties"``."""
        return {"child_properties": self.child.properties.copy()}

    @property
    def max_size(self) -> int:
        """The most variables in a piece."""
        return self._adapter.max_size({})

    def close(self) -> None:
        """Closes the child, and those that its factory built for threads of this process."""
        try:
            if self._factory is not None:
                self._factory.close()
        finally:
            super().close()

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        split_time_limit: float | None = None,
        max_child_calls: int | None = None,
        progress: bool = False,
        **child_parameters: Any,
    ) -> dimod.SampleSet:
        """Minimises any model: a clique or independent-set model by the clique search, others by branching.

        A model that is too large to finish is improved until a limit is reached: reduced neighbourhoods and
        recombination put the child to work beside annealing. Without a limit, it gets a warning.

        Ctrl-C ends the search like a limit does. If the child raises an exception, that exception is raised
        again with the result so far in its attribute ``best_so_far``.

        Args:
            bqm: The model. It is not modified.
            split_time_limit: Seconds after which to return the best state so far. A child call that has
                begun is waited for.
            max_child_calls: The most submissions; on a QPU, each may hold several pieces.
            progress: Show the child calls, the best energy, the bound and what has gained how much.
            **child_parameters: For the child, translated to each piece. ``fixed_variables`` is applied
                before splitting. The best row of ``initial_states`` is the state to start from; the child
                gets that keyword only if it takes it.

        Returns:
            One sample. ``info["splitting"]`` tells whether the search is ``"complete"``, whether the sample
            is ``"proven_optimal"`` without trusting the child, a ``"lower_bound"``, what it all cost, and
            the ``"gains"`` of the child, of reduction and of classical search.
        """
        require_bqm(bqm)
        run = self._start(bqm.variables, bqm.vartype, split_time_limit, max_child_calls, child_parameters)
        return self._finish(run, progress, child_parameters, lambda: solve_model(run, bqm))

    def sample_clique(
        self,
        graph: "nx.Graph | np.ndarray | sparray | spmatrix",
        *,
        weight: "Hashable | ArrayLike | None" = None,
        split_time_limit: float | None = None,
        max_child_calls: int | None = None,
        progress: bool = False,
        **child_parameters: Any,
    ) -> dimod.SampleSet:
        """Finds a heaviest clique, without building the graph's complement.

        Args:
            graph: An undirected NetworkX graph; or a symmetric adjacency matrix, of NumPy or SciPy's
                sparse kind, whose nonzero entries are the edges and whose vertices are numbered from 0.
                A sparse matrix is the fastest to read. Self-loops are ignored.
            weight: For NetworkX, the attribute that holds vertex weights; a vertex without it weighs 1.
                For a matrix, a sequence of them. Vertices of zero or negative weight are never chosen.
            split_time_limit: As for :meth:`sample`.
            max_child_calls: As for :meth:`sample`.
            progress: As for :meth:`sample`.
            **child_parameters: As for :meth:`sample`.

        Returns:
            One sample, with 1 for the vertices of a clique and 0 for the others. Its energy is minus the
            clique's weight, and its info is that of :meth:`sample`.

        Raises:
            TypeError: The graph is directed.
            ValueError: A weight or entry is not finite, a weight reaches 2**1000, or the matrix is not
                square and symmetric.
        """
        vertices = vertices_of(graph)
        run = self._start(vertices, dimod.BINARY, split_time_limit, max_child_calls, child_parameters)
        return self._finish(
            run, progress, child_parameters, lambda: solve_graph(run, adjacency_lists(graph, weight))
        )

    def _start(
        self,
        variables: Iterable[Hashable],
        vartype: dimod.Vartype,
        seconds: float | None,
        calls: int | None,
        parameters: dict[str, Any],
    ) -> Run:
        halt: threading.Event | None = parameters.pop("_stop", None)  # lets a hybrid Race end the search
        route = self._adapter.route
        route.check_keywords(parameters)
        settings = Settings(
            self._factory or self._adapter,
            KeywordTranslator(parameters, route.sampler, variables, vartype, takes_starts=True),
            self._pruning,
            self._adapter.max_size(parameters),
            math.inf if seconds is None else check_amount("split_time_limit", seconds),
            math.inf if calls is None else _check_count("max_child_calls", calls, least=0),
            heuristics=self._heuristics,
            packs_pieces=route.can_pack(parameters),
        )
        return Run(settings, self._executor, halt, self._adapter)

    def _finish(
        self, run: Run, progress: bool, parameters: dict[str, Any], solve: Callable[[], Solution]
    ) -> dimod.SampleSet:
        idle = idle_info(self._adapter.route.sampler, parameters)
        with run.progress_bar(check_flag("progress", progress)):
            solution = solve()
        result = to_sampleset(run, solution)
        result.info.update(idle | run.tally.child_info)
        if run.error is not None:
            run.error.best_so_far = result  # type: ignore[attr-defined]
            add_notes(run.error, "The best answer found before this error is in its attribute best_so_far.")
            raise run.error
        if not run.tally.counts["child_calls"]:  # otherwise the child has had its say
            warn_of_unknown_keywords(self, parameters, stacklevel=4)
        return result


def _check_count(name: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer or None, not {value!r}")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return operator.index(value)
