"""Read graphs and models from the files that are common in this field.

The format is worked out from a file's content and name. Compressed files are unpacked. Where a file could
mean two things, a documented default applies or :class:`FileFormatError` names the option that decides.
"""

from typing import TYPE_CHECKING

import dimod

from dwave_persist import _readers
from dwave_persist._files import FileFormatError, PathOrFile
from dwave_persist._readers import MAX_VERTICES, Options, Repeats, read_content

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
    max_vertices: int = MAX_VERTICES,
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
            chooses a column of an edge list.
        repeats: What to do with a pair that is listed more than once: ``"sum"`` the values or keep the
            ``"first"``. By default, rudy files and models add them; in other graphs the values must agree.
        header: Whether an edge list starts with a row of column names. By default this is detected.
        text_labels: Read the vertices of an edge list as strings even where they look like numbers.
        encoding: The encoding of vertex names, if it is not UTF-8 and the file has no byte-order mark.
        max_vertices: The most vertices that a header may claim.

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
    options = Options(format, weights, repeats, header, text_labels, encoding, max_vertices)
    return read_content(path, options).graph().to_networkx()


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
    max_vertices: int = MAX_VERTICES,
) -> dimod.BinaryQuadraticModel:
    """Reads a model to minimise, or makes one from a graph without building the graph in NetworkX.

    Args:
        path: A path or an open file.
        format: One of :data:`FORMATS`, in place of the detected one.
        problem: What the file poses. ``"cut"``, ``"clique"`` and ``"independent_set"`` turn a graph into
            the model that :mod:`dwave_persist.formulations` would. ``"qubo"`` and ``"ising"`` take the
            entries as coefficients, with the linear ones on the diagonal. Files that hold a model need
            none; rudy files default to ``"cut"`` and DIMACS files to ``"clique"``.
        maximize: The file's QUBO or Ising objective is to be maximised, so negate it. No format records
            this, and the default is to minimise.
        weights: As for :func:`read_graph`.
        repeats: As for :func:`read_graph`.
        header: As for :func:`read_graph`.
        text_labels: As for :func:`read_graph`.
        encoding: As for :func:`read_graph`.
        max_vertices: As for :func:`read_graph`.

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
    options = Options(format, weights, repeats, header, text_labels, encoding, max_vertices)
    return read_content(path, options, problem, wants_model=True).model(maximize)
