"""Read graphs and models from the files that are common in this field.

The format is worked out from a file's content and name. Compressed files are unpacked. Where a file could
mean two things, a documented default applies or :class:`FileFormatError` names the option that decides.
"""

import warnings
from typing import TYPE_CHECKING

import dimod

from dwave_persist import _readers
from dwave_persist._files import FileFormatError, PathOrFile
from dwave_persist._readers import Content, Options, Repeats, read_content

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["FORMATS", "FileFormatError", "read_bqm", "read_graph"]

#: The names that ``format=`` takes.
FORMATS: tuple[str, ...] = _readers.FORMATS

FileFormatError.__module__ = __name__


def read_graph(
    path: PathOrFile,
    *,
    format: str | None = None,
    weights: bool | int | str = True,
    repeats: Repeats | None = None,
    header: bool | None = None,
    text_labels: bool = False,
    encoding: str | None = None,
    max_vertices: int | None = None,
    index: int | None = None,
    delimiter: str | None = None,
    ends: tuple[int | str, int | str] | str | None = None,
    comments: bool | None = None,
) -> "nx.Graph":
    """Reads an undirected graph.

    Vertices keep the numbers or names that they have in the file. Self-loops are dropped, and their
    vertices kept. The weights of edges and vertices, if there are any, go into the attribute ``"weight"``.
    A file that holds a model gives the graph of its couplings, with the biases as weights.

    Args:
        path: A path or an open file.
        format: One of :data:`FORMATS`, in place of the detected one.
        weights: ``True`` takes the file's weights, which in an edge list are the third of three columns
            or the column called "weight". ``False`` ignores them. A name, or a number counted from 1,
            chooses a column of an edge list, and a name also an attribute of GraphML, GML or node-link JSON.
        repeats: What to do with a pair that is listed more than once: ``"sum"`` the values or keep the
            ``"first"``. By default, rudy files and models add them; in other graphs the values must agree.
        header: Whether an edge list or matrix starts with a row of column names. By default this is detected.
        text_labels: Read the vertices of an edge list as strings even where they look like numbers.
        encoding: The encoding of vertex names, if it is not UTF-8 and the file has no byte-order mark.
        max_vertices: The most vertices that a header may claim, whether or not an entry mentions them. By
            default 10,000,000, of which 500,000 may be isolated.
        index: Which of a file's several problems, graphs, sheets or matrices to read, counted from 1.
        delimiter: What separates the cells: one mark, ``"tab"``, or ``"space"`` for any run of blanks.
        ends: The two columns of an edge list that hold the vertices, by name or by number from 1.
        comments: Whether a line like ``#ai,ml``, in a list of names, is a comment. By default the other
            lines decide.

    Raises:
        FileFormatError: The file is damaged, ambiguous or too large.
        OSError: The file cannot be opened.

    Examples:
        >>> from io import StringIO
        >>> from dwave_persist.io import read_graph
        >>> graph = read_graph(StringIO("source,target,weight\\nRome,Oslo,2.5\\nOslo,Bern,1"))
        >>> list(graph.edges(data="weight"))
        [('Rome', 'Oslo', 2.5), ('Oslo', 'Bern', 1.0)]
    """
    options = Options(
        format,
        weights,
        repeats,
        header,
        text_labels,
        encoding,
        max_vertices,
        index,
        delimiter,
        ends,
        comments,
    )
    content = read_content(path, options)
    content.request.check_unmentioned(content.listing.source, content.count_isolated())
    graph = content.graph().to_networkx()
    _warn(content)
    return graph


def read_bqm(
    path: PathOrFile,
    *,
    format: str | None = None,
    problem: str | None = None,
    maximize: bool = False,
    weights: bool | int | str = True,
    repeats: Repeats | None = None,
    header: bool | None = None,
    text_labels: bool = False,
    encoding: str | None = None,
    max_vertices: int | None = None,
    index: int | None = None,
    delimiter: str | None = None,
    ends: tuple[int | str, int | str] | str | None = None,
    comments: bool | None = None,
) -> dimod.BinaryQuadraticModel:
    """Reads a model to minimise, or makes one from a graph without building the graph in NetworkX.

    Args:
        path: A path or an open file.
        format: One of :data:`FORMATS`, in place of the detected one.
        problem: What the file poses. ``"cut"``, ``"clique"``, ``"independent_set"`` and ``"vertex_cover"``
            turn a graph into the model that :mod:`dwave_persist.formulations` would. ``"qubo"`` and
            ``"ising"`` take the entries as coefficients, with the linear ones on the diagonal. Files that
            hold a model need none; rudy files default to ``"cut"`` and DIMACS files to ``"clique"``.
        maximize: The file's QUBO or Ising objective is to be maximised, so negate it. LP, QPLIB and
            OR-Library files say so themselves, and are negated once, with or without this.
        weights: As for :func:`read_graph`.
        repeats: As for :func:`read_graph`.
        header: As for :func:`read_graph`.
        text_labels: As for :func:`read_graph`.
        encoding: As for :func:`read_graph`.
        max_vertices: As for :func:`read_graph`, but by default any number may be isolated.
        index: As for :func:`read_graph`.
        delimiter: As for :func:`read_graph`.
        ends: As for :func:`read_graph`.
        comments: As for :func:`read_graph`.

    Returns:
        A float64 model whose variables have the file's numbers or names.

    Raises:
        FileFormatError: The file is damaged, ambiguous or too large.
        OSError: The file cannot be opened.

    Examples:
        >>> from io import StringIO
        >>> from dwave_persist.io import read_bqm
        >>> read_bqm(StringIO("p qubo 0 2 1 1\\n0 0 -1\\n0 1 2.5"))
        BinaryQuadraticModel({0: -1.0, 1: 0.0}, {(1, 0): 2.5}, 0.0, 'BINARY')
    """
    options = Options(
        format,
        weights,
        repeats,
        header,
        text_labels,
        encoding,
        max_vertices,
        index,
        delimiter,
        ends,
        comments,
    )
    content = read_content(path, options, problem, wants_model=True)
    bqm = content.model(maximize)
    _warn(content)
    return bqm


def _warn(content: Content) -> None:
    for warning in content.warnings:
        warnings.warn(f"{content.listing.source.path}: {warning}", stacklevel=3)
