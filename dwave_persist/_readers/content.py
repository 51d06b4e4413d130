"""Takes what a file lists as a graph or as a model."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace

import dimod
import numpy as np

from dwave_persist._model import GraphArrays
from dwave_persist._readers.listing import Listing
from dwave_persist._readers.options import MAX_UNMENTIONED, PROBLEMS, VARTYPES, Request

__all__ = ["Content"]

#: A clique model couples every pair that is no edge.
_MAX_CLIQUE_VERTICES = 20_000
_MAX_CLAIMED_CLIQUE_VERTICES = 2_500
_BYTES_PER_COUPLING = 56  # while dimod builds a model from arrays
_FOR_ISOLATED = {"independent_set": "are all in the set", "vertex_cover": "are not in the cover"}


@dataclass(frozen=True)
class Content:
    """A file that has been read.

    Attributes:
        problem: The one asked for, or else the format's own.
        left_out: The number of vertices that ``without_isolated`` took away.
    """

    format: str
    problem: str | None
    listing: Listing
    request: Request
    left_out: int = 0

    @property
    def holds_model(self) -> bool:
        return self.listing.problem in VARTYPES

    @property
    def notes(self) -> tuple[str, ...]:
        """What a user should know of how the file was understood. Making the model may add to them."""
        return tuple(self.request.notes)

    @property
    def warnings(self) -> list[str]:
        """The notes on data that was left out."""
        return [note for note, is_warning in self.request.notes.items() if is_warning]

    def is_negated(self, maximize: bool = False) -> bool:
        """Whether ``model(maximize)`` is minus the file's objective, as asked or as the file itself says."""
        return self.problem in VARTYPES and (maximize or self.listing.maximize)

    def graph(self) -> GraphArrays:
        """For a model, its interactions, with the biases as weights."""
        if not self.holds_model or self.request.weights is False:
            return self.listing.graph(self.request)
        self.listing.check_labels_fit_dimod()
        bqm = self.listing.model("BINARY", self.request)
        linear, (row, col, couplings), _ = bqm.to_numpy_vectors(sort_labels=False)
        return GraphArrays(self.listing.labels, row, col, couplings, linear)

    def vertex_weighted_graph(self) -> GraphArrays:
        """The graph without the weights of its edges."""
        self.listing.check_labels_fit_dimod()
        return replace(self.listing, values=None).graph(replace(self.request, repeats=None))

    def count_isolated(self, above: int = MAX_UNMENTIONED) -> int:
        """How many vertices no entry mentions, if more than ``above`` and the caller does not vouch."""
        if len(self.listing.labels) <= above or self.request.max_vertices is not None:
            return 0
        if not isinstance(self.listing.labels, range):  # the file names each
            return 0
        count = len(self.listing.labels) - np.count_nonzero(self._mentioned())
        return int(count) if count > above else 0

    def _mentioned(self) -> np.ndarray:
        weights = self.listing.vertex_weights
        mentioned = np.zeros(len(self.listing.labels), bool) if weights is None else weights != 1
        mentioned[self.listing.row] = mentioned[self.listing.col] = True
        return mentioned

    def without_isolated(self) -> "Content":
        """Leaves out the vertices that only a header claims, if very many. The optimum's value stays."""
        if not self.count_isolated():
            return self
        listing, mentioned = self.listing, self._mentioned()
        mentioned[mentioned.argmin()] = self.problem == "clique"  # one of them may be the heaviest clique
        kept = np.flatnonzero(mentioned)
        listing = replace(
            listing,
            labels=[listing.labels[i] for i in kept.tolist()],
            row=np.searchsorted(kept, listing.row),
            col=np.searchsorted(kept, listing.col),
            vertex_weights=None if listing.vertex_weights is None else listing.vertex_weights[kept],
        )
        count, fate = len(mentioned) - len(kept), _FOR_ISOLATED.get(self.problem or "", "do not matter")
        self.request.note(
            f"{count:,} isolated vertices {fate}, and are left out; max_vertices={len(mentioned)} keeps them"
        )
        return replace(self, listing=listing, left_out=count)

    def model(self, maximize: bool = False) -> dimod.BinaryQuadraticModel:
        listing = self.listing
        if self.problem is None:
            choices = VARTYPES if self.format == "coo" else PROBLEMS
            usable = [name for name in choices if name not in VARTYPES or listing.values is not None]
            raise listing.source.error(
                f"the file does not say which problem it poses; pass problem={'|'.join(usable)}"
            )
        if maximize and self.problem not in VARTYPES:
            raise ValueError(
                f"maximize=True is for QUBO and Ising files; the {self.problem} has its own sense"
            )
        listing.check_labels_fit_dimod()
        if self.problem == "clique":
            self._check_clique_model_fits()
        n = len(listing.labels)
        if listing.labels != range(1, n + 1) or not self.count_isolated():
            return self._build(maximize)
        # dimod stores no label that equals its position. With vertex n first, all the others' do.
        weights = None if listing.vertex_weights is None else np.roll(listing.vertex_weights, 1)
        turned = replace(
            listing,
            labels=range(n),
            row=(listing.row + 1) % n,
            col=(listing.col + 1) % n,
            vertex_weights=weights,
        )
        return replace(self, listing=turned)._build(maximize).relabel_variables({0: n})

    def _build(self, maximize: bool) -> dimod.BinaryQuadraticModel:
        if self.problem in VARTYPES:
            bqm = self.listing.model(VARTYPES[self.problem], self.request)
            if self.listing.maximize:
                self.request.note("the file's objective is to be maximised, so the model is minus it")
            if self.is_negated(maximize):
                bqm.scale(-1)
            return bqm
        try:
            with np.errstate(over="raise"):
                return self._cut_model() if self.problem == "cut" else self._set_model()
        except FloatingPointError:
            cause = "a vertex weight is too large for a penalty to outweigh it"
            if self.problem == "cut":
                cause = "the weights add up to more than a float can hold; scale them down"
            raise self.listing.source.error(cause) from None

    def _cut_model(self) -> dimod.BinaryQuadraticModel:
        graph = self.graph()
        if graph.edge_weights is not None:
            np.abs(graph.edge_weights).sum()  # raises if it overflows
        loops = np.count_nonzero(self.listing.row == self.listing.col)
        if loops:
            self.request.note(f"self-loops cannot be cut, so {loops:,} of the entries are not used")
        if len(graph.row) < len(self.listing.row) - loops and self.listing.repeats == "sum":
            self.request.note("the weights of an edge that is listed more than once are added")
        return graph.cut_model()

    def _set_model(self) -> dimod.BinaryQuadraticModel:
        graph = self.vertex_weighted_graph()
        if self.problem == "vertex_cover":
            bqm = graph.vertex_cover_model(self.listing.row[self.listing.row == self.listing.col])
            if not np.isfinite(bqm.offset):
                raise FloatingPointError
            return bqm
        if self.problem == "clique":
            return graph.clique_model()
        bqm = graph.independent_set_model()
        bqm.offset -= self.left_out
        return bqm

    def _check_clique_model_fits(self) -> None:
        n = len(self.listing.labels)
        pairs = n * (n - 1) // 2
        if n > _MAX_CLIQUE_VERTICES:
            limit = f"the limit is {_MAX_CLIQUE_VERTICES:,} vertices"
        elif n > _MAX_CLAIMED_CLIQUE_VERTICES and self.count_isolated(above=n // 2):
            limit = f"the limit is {_MAX_CLAIMED_CLIQUE_VERTICES:,} vertices if most are isolated"
        elif (pairs - len(self.listing.row)) * _BYTES_PER_COUPLING > _memory():
            limit = "they do not fit in memory"
        else:
            return
        raise self.listing.source.error(
            f"a clique model of {n:,} vertices couples up to {pairs:,} pairs, and {limit}; the command "
            "'dwave-persist clique' and CliqueSplittingComposite.sample_clique work on the graph itself"
        )


def _memory() -> float:
    """The bytes that this process could have at most, where the system tells."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        limits = (
            os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
            resource.getrlimit(resource.RLIMIT_AS)[0],
        )
        return min(limit for limit in limits if limit > 0)
    return np.inf
