"""Reads a file in any format, and takes what it lists as a graph or as a model."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import dimod
import numpy as np

from dwave_persist._files import PathOrFile, Source, Table, open_source
from dwave_persist._model import GraphArrays
from dwave_persist._readers import counted, dimacs, dimod_files, edge_list
from dwave_persist._readers.detect import detect_binary, detect_text
from dwave_persist._readers.listing import Listing, Options

__all__ = ["FORMATS", "GRAPH_PROBLEMS", "PROBLEMS", "Content", "read_content"]

_TEXT_READERS: dict[str, Callable[[Table, Options], Listing]] = {
    "dimacs": dimacs.read_dimacs,
    "rudy": counted.read_rudy,
    "edgelist": edge_list.read_edge_list,
    "metis": counted.read_metis,
    "mtx": counted.read_matrix_market,
    "biqmac": counted.read_biqmac,
    "qbsolv": dimacs.read_qbsolv,
    "coo": edge_list.read_coo,
}
_OTHER_READERS: dict[str, Callable[[Source, Options], Listing]] = {
    "dimacs-binary": dimacs.read_dimacs_binary,
    "dimod": dimod_files.read_dimod,
    "dimod-json": dimod_files.read_dimod_json,
}
_ALIASES = {
    "dimacs-ascii": "dimacs",
    "gset": "rudy",
    "snap": "edgelist",
    "csv": "edgelist",
    "matrix-market": "mtx",
    "biqmac-sparse": "biqmac",
    "qubo": "qbsolv",
    "bqm": "dimod",
    "json": "dimod-json",
}
_VARTYPES = {"qubo": "BINARY", "ising": "SPIN"}

FORMATS = (*_TEXT_READERS, *_OTHER_READERS)
GRAPH_PROBLEMS = ("cut", "clique", "independent_set", "vertex_cover")
PROBLEMS = (*GRAPH_PROBLEMS, *_VARTYPES)


@dataclass(frozen=True)
class Content:
    """A file that has been read. ``problem`` is the one asked for, or else the format's own."""

    format: str
    problem: str | None
    listing: Listing
    options: Options

    @property
    def holds_model(self) -> bool:
        return self.listing.problem in _VARTYPES

    @property
    def notes(self) -> tuple[str, ...]:
        """What a user should know of how the file was understood."""
        return self.listing.notes

    def is_negated(self, maximize: bool = False) -> bool:
        """Whether ``model(maximize)`` is minus the file's objective, as asked or as the file itself says."""
        return self.problem in _VARTYPES and (maximize or self.listing.maximize)

    def graph(self) -> GraphArrays:
        """For a model, its interactions, with the biases as weights."""
        if not self.holds_model or self.options.weights is False:
            return self.listing.graph(self.options)
        self.listing.check_labels_fit_dimod()
        bqm = self.listing.model("BINARY", self.options)
        linear, (row, col, couplings), _ = bqm.to_numpy_vectors(sort_labels=False)
        return GraphArrays(self.listing.labels, row, col, couplings, linear)

    def model(self, maximize: bool = False) -> dimod.BinaryQuadraticModel:
        source = self.listing.source
        if self.problem is None:
            choices = ("qubo", "ising") if self.format == "coo" else PROBLEMS
            raise source.error(
                f"the file does not say which problem it poses; pass problem={'|'.join(choices)}"
            )
        self.listing.check_labels_fit_dimod()
        if self.problem in _VARTYPES:
            bqm = self.listing.model(_VARTYPES[self.problem], self.options)
            if self.is_negated(maximize):
                bqm.scale(-1)
            return bqm
        if maximize:
            raise ValueError(
                f"maximize=True is for QUBO and Ising files; the {self.problem} has its own sense"
            )
        try:
            if self.problem == "cut":
                return self.graph().cut_model()
            # Only the vertices' weights matter here, so the edges' cannot clash.
            graph = self.vertex_weighted_graph()
            with np.errstate(over="raise"):
                if self.problem == "vertex_cover":
                    return graph.vertex_cover_model(self.listing.row[self.listing.row == self.listing.col])
                return graph.clique_model() if self.problem == "clique" else graph.independent_set_model()
        except FloatingPointError:
            raise source.error("a vertex weight is too large for a penalty to outweigh it") from None

    def vertex_weighted_graph(self) -> GraphArrays:
        """The graph without the weights of its edges."""
        self.listing.check_labels_fit_dimod()
        return replace(self.listing, values=None).graph(replace(self.options, repeats=None))


def read_content(
    file: PathOrFile, options: Options, problem: str | None = None, wants_model: bool = False
) -> Content:
    name = None if options.format is None else str(options.format).lower().replace("_", "-")
    name = _ALIASES.get(name or "", name)
    if name not in (None, *FORMATS):
        raise ValueError(f"unknown format {options.format!r}; choose from {', '.join(FORMATS)}")
    problem = None if problem is None else str(problem).lower().replace("-", "_")
    if problem not in (None, *PROBLEMS):
        raise ValueError(f"unknown problem {problem!r}; choose from {', '.join(PROBLEMS)}")

    source = open_source(file)
    if name == "dimacs" and dimacs.is_dimacs_binary(source.data):
        name = "dimacs-binary"
    name = name or detect_binary(source)
    if name in _OTHER_READERS:
        listing = _OTHER_READERS[name](source, options)
    else:
        table = Table(source, edge_list.without_attribute_dicts(source.text(options.encoding)))
        name = name or detect_text(table, options, problem, wants_model)
        listing = _TEXT_READERS[name](table, options)
    if name not in ("edgelist", "coo") and (not isinstance(options.weights, bool) or options.text_labels):
        raise source.error(f"only an edge list has columns to choose and text labels, and this is {name}")
    content = Content(name, problem or listing.problem, listing, options)
    if content.holds_model and content.problem != listing.problem:
        raise source.error(f"this {name} file poses the problem {listing.problem!r}, not {problem!r}")
    return content
