"""The formats by name, and the way from a file to its content."""

import re
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

from dwave_persist._files import (
    PathOrFile,
    Source,
    Table,
    container_of,
    first_lines,
    open_source,
    sheet_as_csv,
)
from dwave_persist._readers import (
    arrays,
    counted,
    dimacs,
    dimod_files,
    edge_list,
    json_files,
    lp,
    matrix,
    matrix_market,
    metis,
    networkx_files,
    python_syntax,
    qplib,
)
from dwave_persist._readers.content import Content
from dwave_persist._readers.detect import detect_binary, detect_document, detect_table
from dwave_persist._readers.listing import Listing
from dwave_persist._readers.options import PROBLEMS, Options, Request
from dwave_persist._readers.stated import stated_problem, with_stated_constants

__all__ = ["FORMATS", "read_content"]

_TABLE_READERS: dict[str, Callable[[Table, Request], Listing]] = {
    "dimacs": dimacs.read_dimacs,
    "rudy": counted.read_rudy,
    "edgelist": edge_list.read_edge_list,
    "metis": metis.read_metis,
    "mtx": matrix_market.read_matrix_market,
    "biqmac": counted.read_biqmac,
    "qbsolv": dimacs.read_qbsolv,
    "coo": edge_list.read_coo,
    "matrix": matrix.read_matrix,
    "qs": counted.read_biqmac,
    "qubist": counted.read_qubist,
    "orlib": counted.read_orlib,
}
_BINARY_READERS: dict[str, Callable[[Source, Request], Listing]] = {
    "dimacs-binary": dimacs.read_dimacs_binary,
    "dimod": dimod_files.read_dimod,
    "npy": arrays.read_npy,
    "npz": arrays.read_npz,
}
_JSON_READERS: dict[str, Callable[[Source, Any, Request], Listing]] = {
    "dimod-json": dimod_files.read_dimod_json,
    "bqpjson": json_files.read_bqpjson,
    "node-link": networkx_files.read_node_link,
}
_DOCUMENT_READERS: dict[str, Callable[[Source, bytes, Request], Listing]] = {
    "qplib": qplib.read_qplib,
    "lp": lp.read_lp,
    "graphml": networkx_files.read_graphml,
    "gml": networkx_files.read_gml,
    "graph6": networkx_files.read_graph6,
    "sparse6": networkx_files.read_graph6,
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
    "dense": "matrix",
    "orlib-multi": "orlib",
    "qoblib": "qs",
}
_WITH_COLUMNS = ("edgelist", "coo")
_WITH_ATTRIBUTES = ("graphml", "gml", "node-link")
_WITH_SEVERAL = ("orlib", "npz", "graphml", "graph6", "sparse6")

FORMATS = (*_TABLE_READERS, *_BINARY_READERS, "xlsx", *_JSON_READERS, *_DOCUMENT_READERS)


def read_content(
    file: PathOrFile, options: Options, problem: str | None = None, wants_model: bool = False
) -> Content:
    name = None if options.format is None else str(options.format).lower().replace("_", "-")
    name = _ALIASES.get(name or "", name)
    if name not in (None, "json", *FORMATS):
        raise ValueError(f"unknown format {options.format!r}; choose from {', '.join(FORMATS)}")
    problem = None if problem is None else str(problem).lower().replace("-", "_")
    if problem not in (None, *PROBLEMS):
        raise ValueError(f"unknown problem {problem!r}; choose from {', '.join(PROBLEMS)}")
    given = {field.name: getattr(options, field.name) for field in fields(Options)}
    request = Request(**given, problem=problem, wants_model=wants_model)

    source = open_source(file)
    name, listing, request = _read(source, name, request)
    _check_options_apply(source, name, request)
    content = Content(name, request.problem or listing.problem, listing, request)
    if content.holds_model and content.problem != listing.problem:
        raise source.error(f"this {name} file poses the problem {listing.problem!r}, not {problem!r}")
    return content


def _read(source: Source, name: str | None, request: Request) -> tuple[str, Listing, Request]:
    if name == "dimacs" and dimacs.is_dimacs_binary(source.data):
        name = "dimacs-binary"
    name = name or detect_binary(source)
    if name in _BINARY_READERS:
        return name, _BINARY_READERS[name](source, request), request
    if name == "xlsx" or container_of(source) == "xlsx":
        table = Table(source, sheet_as_csv(source, request.index), ",")
        name = name if name in _TABLE_READERS else None
        return _read_table(table, name, replace(request, index=None, delimiter=",", format=name))
    text = source.text(request.encoding)
    head = first_lines(text)
    if name in (None, *_TABLE_READERS):
        text = python_syntax.without_brackets(text, head)
        head = first_lines(text)
    name = name or detect_document(source, text, head)
    if name in _DOCUMENT_READERS:
        return name, _DOCUMENT_READERS[name](source, text, request), request
    if name == "json" or name in _JSON_READERS:
        content = json_files.load_json(source, text)
        name = json_files.detect_json(source, content) if name == "json" else name
        return name, _JSON_READERS[name](source, content, request), request
    if found := re.match(rb'(?i)"?sep=([,;|:\t ])"?[,;\t ]*\n', head):  # as Excel understands it
        text = text.replace(found[0], b"\n", 1)
        request = replace(request, delimiter=request.delimiter or found[1].decode())
    if head.startswith(b"```"):  # pasted from Markdown
        text = re.sub(rb"(?m)^```.*", b"", text)
    text = python_syntax.with_truths_as_numbers(text, head)
    text, request = python_syntax.without_attribute_dicts(text, request)
    return _read_table(
        Table(source, python_syntax.with_quoted_tuples(text, head), request.delimiter), name, request
    )


def _read_table(table: Table, name: str | None, request: Request) -> tuple[str, Listing, Request]:
    is_unposed = request.wants_model and request.problem is None and stated_problem(table) is None
    if is_unposed and "qubo" in table.source.suffixes[:2] and dimacs.problem_line(table) is None:
        request = replace(request, problem="qubo")
    elif is_unposed and "mwvc" in table.source.suffixes[:2]:
        request = replace(request, problem="vertex_cover")
    name = name or detect_table(table, request)
    return name, with_stated_constants(_TABLE_READERS[name](table, request), table, request), request


def _check_options_apply(source: Source, name: str, request: Request) -> None:
    if name not in _WITH_SEVERAL:
        source.choose(1, request.index, "problems")
    if name in _WITH_COLUMNS:
        return
    by_name = isinstance(request.weights, str) and name in _WITH_ATTRIBUTES
    if request.ends is not None or not (isinstance(request.weights, bool) or by_name):
        raise source.error(f"only an edge list has columns to choose, and this is {name}")
    if request.text_labels and name not in ("matrix", *_WITH_ATTRIBUTES):
        raise source.error(f"only an edge list has text labels, and this is {name}")
