"""Formats that are known but not read. Naming them keeps them from the edge-list reader, which takes much."""

import re
from typing import NamedTuple

from dwave_persist._files import REDUCTION_MAGIC, Source

__all__ = ["cqm_advice", "refuse_foreign_bytes", "refuse_foreign_text"]


def cqm_advice(loader: str) -> str:
    return f"load it with dimod.{loader}, and make a model with penalties by dimod.cqm_to_bqm"


class _Foreign(NamedTuple):
    name: str
    remedy: str
    suffixes: str
    mark: bytes  # a pattern for the start of the file

    @property
    def cause(self) -> str:
        return f"this looks like {self.name}, which cannot be read; {self.remedy}"


def _networkx(reader: str) -> str:
    return f"convert it to GraphML, for instance by networkx.{reader} and networkx.write_graphml"


_AS_NPY = "save the matrix by numpy.save"
_AS_LP = "have a solver such as HiGHS or SCIP write it as LP, and if it has constraints use dimod.cqm_to_bqm"
_AS_QUBO = "turn it into a QUBO first; dimod.make_quadratic reduces terms of higher order"
_AS_LIST = "write its edges as a list, one to a line"
_ANYWHERE = rb"(?:.*\n){0,200}?[ \t]*"
_CELL = rb"""(?:[\w.+-]+|'[^']*')"""

_BINARY = [
    _Foreign("a MATLAB file", f"load it by scipy.io.loadmat, and {_AS_NPY}", "", rb"MATLAB \d\.\d MAT"),
    _Foreign("an HDF5 file", _AS_NPY, "", rb"\x89HDF"),
    _Foreign("a Parquet or Arrow file", "save it as CSV", "", rb"PAR1\x15|ARROW1\0"),
    _Foreign("an old Excel workbook", "save it as .xlsx or CSV", "", rb"\xd0\xcf\x11\xe0"),
    _Foreign("a pickle", "it could run code, so save the model by its to_file", "", rb"\x80[\x02-\x05]"),
]
_TEXT = [
    _Foreign("MPS", _AS_LP, "mps qps", _ANYWHERE + rb"ROWS\s*\n(?:\*.*\n)*\s*[NLGE][ \t]"),
    _Foreign(
        "weighted MaxSAT (wcnf)",
        _AS_QUBO,
        "wcnf",
        _ANYWHERE + rb"(?:p\s+wcnf\s+\d|h( -?[1-9]\d*)+ 0\n\d+( -?[1-9]\d*)+ 0\n)",
    ),
    _Foreign("a DIMACS cnf formula, not a graph", _AS_QUBO, "cnf", _ANYWHERE + rb"p\s+cnf\s+\d"),
    _Foreign(
        "a pseudo-Boolean problem (OPB)",
        _AS_LP,
        "opb wbo",
        rb"\* #variable=|" + _ANYWHERE + rb"min: [-+]?\d+ x\d",
    ),
    _Foreign("a cost network (UAI or wcsp)", _AS_QUBO, "uai wcsp cfn", rb"(?:MARKOV|BAYES)\s+\d+\s"),
    _Foreign("a model for AMPL, GAMS or Zimpl", _AS_LP, "gms zpl", rb"[gb]\d \d \d \d\s+# problem"),
    _Foreign("TSPLIB", _AS_LIST, "tsp atsp hcp vrp", _ANYWHERE + rb"(?:DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:"),
    _Foreign("SteinLib's STP", _AS_LIST, "stp", rb"33[Dd]32945|" + _ANYWHERE + rb"SECTION Graph"),
    _Foreign("Pajek", _networkx("read_pajek"), "paj", _ANYWHERE + rb"(?i:\*vertices)\s"),
    _Foreign(
        "DOT",
        _networkx("nx_pydot.read_dot"),
        "dot gv",
        _ANYWHERE + rb"(?i:(strict\s+)?(di)?graph)\b[^\n{]*\s*\{(?!['}])",
    ),
    _Foreign("GEXF", _networkx("read_gexf"), "gexf", rb"<(?s:.{0,500}?)gexf"),
    _Foreign("LEDA", _networkx("read_leda"), "lgr", _ANYWHERE + rb"LEDA\.GRAPH"),
    _Foreign("UCINET's DL, GUESS's GDF or Tulip", _AS_LIST, "gdf tlp", rb"(?i:dl\s+n\s*=|nodedef>|\(tlp )"),
    _Foreign(
        "the Trivial Graph Format",
        "keep only the lines below the #",
        "tgf",
        rb"(?:\d+ [A-Za-z].*\n)+#\n\d+ \d+\s",
    ),
    _Foreign("an adjacency list", _networkx("read_adjlist"), "adjlist", rb"#.*\n# GMT .*\n#"),
    _Foreign("digraph6", _AS_LIST, "d6", rb">>digraph6<<"),
    _Foreign("YAML", _AS_LIST, "yaml yml", rb"%YAML"),
    _Foreign(
        "a Python dict or list of tuples",
        "write the entries as lines 'i,j,value', or save dimod.BQM.from_qubo(...) by its to_file",
        "",
        rb"(?:\w+\s*=\s*)?(?:defaultdict\(.*?)?[{\[]\s*\(|"
        rb"\(%s,\s*%s(?:,\s*%s)?\)[ \t:,]*[\d.eE+-]*,?[ \t]*(?:\n|$)" % ((_CELL,) * 3),
    ),
    _Foreign("XML or HTML, but no GraphML", _AS_LIST, "", rb"(?i)<\?xml|<!doctype|<html"),
    _Foreign(
        "a Git LFS pointer, not the file itself", "fetch it by git lfs pull", "", rb"version https://git-lfs"
    ),
]


def refuse_foreign_bytes(source: Source) -> None:
    if source.data.startswith(REDUCTION_MAGIC):
        raise source.error(
            "this is a stored reduction; Reduction.from_file and 'dwave-persist expand' read it"
        )
    for kind in _BINARY:
        if re.match(kind.mark, source.data):
            raise source.error(kind.cause)


def refuse_foreign_text(source: Source, text: bytes, head: bytes) -> None:
    """``head`` is the start of the text."""
    head = head[:8192].lstrip()
    for kind in _TEXT:
        if found := re.match(kind.mark, head):
            mark = text.find(head) + len(found[0].rstrip())
            raise source.error(kind.cause, text.count(b"\n", 0, mark) + 1)
    for kind in _TEXT:
        if set(source.suffixes[:1]) & set(kind.suffixes.split()):
            raise source.error(kind.cause)
