"""A small file in each format, for the fuzzer to start from."""

import functools
import gzip
import io
import json
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import scipy.sparse

TEXTS = [
    "c comment\np edge 4 3\nn 1 5\ne 1 2\ne 2 3\ne 1 4\n",
    "11\np edge 3 1\n\0\0\x40",
    "4 3\n1 2 1.5\n2 3 -2e1\n4 4 7\n",
    "% comment\n4 2 11\n1 2 5\n2 1 5 3 6\n1 2 6\n4\n",
    "4 2\n2\n1 3\n2\n\n",
    "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 .5\n3 3 1\n",
    "%%MatrixMarket matrix array integer general\n2 2\n1\n0\n0\n3\n",
    "c scale : 2\nc offset : 5\np qubo 0 3 1 1\n0 0 1\n0 2 -1\n",
    "# vartype=SPIN\n# offset=2\n0 0 1\n0 5 -1\n",
    "Title\nsource;target;w;x\n1;2;0,5;1\n2;90000000000000000000;1;2\n",
    'from,to,weight\n"a, b",c,1\n"#e",d,2\n#c,d,3\n',
    "sep=;\nid;a;b\n1;x;y\n2;y;z\n",
    "0 1 {'weight': 2}\n1 2 {}\n",
    "(0, 0) (0, 1) {}\n",
    "# offset=1\n-1 2 0 1\n0 -1 2 0\n0 0 -1 0\n0 0 0 3\n",
    ",a,b,c\na,-1,2,\nb,,-1,2\nc,,,-1\n",
    "4\n1\n2 3\n4 5 6\n7 8 9 1\n",
    "[[0, 1, 1],\n [1, 0, 1], [1, 1, 0]]",
    "# ObjectiveOffset 10\n2 3\n1 1 -1\n1 2 1\n2 1 1\n",
    "1\n2 3\n1 1 3\n1 2 -2\n2 2 2\n",
    "T\nQBN\nmaximize\n2 # n\n1\n2 1 -8.0\n0.0\n1\n1 3.0\n0.0\n1.0E+308\n",
    "Maximize\n obj: - x - y[1] + [ 4 x * y[1] + x ^ 2 ]/2 + 3 z\n"
    "Subject To\nBounds\n z = 1\nBinary\n x y[1]\nEnd\n",
    '{"variable_ids":[0,1],"variable_domain":"spin","scale":1.0,"offset":0.0,'
    '"linear_terms":[{"id":0,"coeff":1.0}],"quadratic_terms":[{"id_tail":0,"id_head":1,"coeff":-1.0}]}',
    '{"directed":false,"nodes":[{"id":"a","weight":2},{"id":[1,2]}],'
    '"links":[{"source":"a","target":[1,2],"w":3}]}',
    'graph [\nnode [ id 1 label "a" weight 2 ]\nnode [ id 2 label "b" ]\n'
    "edge [ source 1 target 2 value 3 ]\n]",
    '<graphml>\n<key id="w" for="edge" attr.name="weight" attr.type="double">'
    "<default>3</default></key>\n"
    '<graph edgedefault="undirected">\n<node id="a"/>\n'
    '<edge source="a" target="b"><data key="w">2</data></edge>\n'
    "</graph>\n</graphml>",
]
_SHEET = '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>\n'
_ROWS = (
    '<row r="1"><c r="A1"><v>-1</v></c><c r="B1"><f>1+1</f><v>2</v></c></row>\n'
    '<row r="2"><c r="A2" t="inlineStr"><is><t>0</t></is></c><c r="B2"><v>3</v></c></row>\n'
)
_MEMBERS = b"MEMBERS"
_SPARSE = (scipy.sparse.csr_array, scipy.sparse.coo_array, scipy.sparse.dia_array, scipy.sparse.bsr_array)


def packed(data):
    """Zips what stands for a workbook or for arrays. A change to a real archive only breaks its checksum."""
    if data.startswith(_SHEET[:10].encode()):
        members = _workbook() | {"xl/worksheets/sheet1.xml": data}
    elif data.startswith(_MEMBERS):
        parts = (part.partition(b":") for part in data.split(_MEMBERS)[1:])
        members = {f"{name.decode('latin-1')[:20].strip(chr(0))}.npy": content for name, _, content in parts}
    else:
        return data
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@functools.cache
def _workbook():
    openpyxl.Workbook().save(stream := io.BytesIO())
    return _members(stream)


def _members(stream):
    with zipfile.ZipFile(stream) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _arrays(save, *arguments, **keywords):
    save(stream := io.BytesIO(), *arguments, **keywords)
    return b"".join(
        b"%s%s:%s" % (_MEMBERS, name[:-4].encode(), data) for name, data in _members(stream).items()
    )


def sample_files(bqm):
    matrix, graph = np.triu(np.arange(9.0).reshape(3, 3)), nx.house_graph()
    np.save(array := io.BytesIO(), matrix)
    return [
        *(text.encode() for text in [*TEXTS, f"{_SHEET}{_ROWS}</sheetData></worksheet>"]),
        TEXTS[0].encode("utf-16"),
        gzip.compress(TEXTS[2].encode(), mtime=0),
        bqm.to_file().read(),
        json.dumps(bqm.to_serializable()).encode(),
        nx.to_graph6_bytes(graph),
        nx.to_sparse6_bytes(graph, header=False),
        array.getvalue(),
        _arrays(np.savez, Q=matrix, offset=1, vartype="SPIN", labels=list("abc")),
        *(_arrays(scipy.sparse.save_npz, kind(matrix)) for kind in _SPARSE),
    ]
