"""GraphML, GML, node-link JSON, graph6 and sparse6, through NetworkX. Nothing is fetched or executed."""

import re
from typing import Any

from dwave_persist._files import Source, without_long_gaps
from dwave_persist._readers.attributes import listing_of
from dwave_persist._readers.listing import Listing
from dwave_persist._readers.options import Request

__all__ = ["is_gml", "is_graph6", "is_graphml", "read_gml", "read_graph6", "read_graphml", "read_node_link"]

_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
_GML = re.compile(rb"(?m)^[ \t]*graph\s*\[")
_GRAPH6 = re.compile(rb"(?:>>(?:graph|sparse)6<<)?(:?)([?-~]+)")


def is_graphml(head: bytes) -> bool:
    return head.lstrip().startswith(b"<") and re.search(rb"<(?:\w+:)?graphml\b", head) is not None


def read_graphml(source: Source, text: bytes, request: Request) -> Listing:
    from xml.etree import ElementTree

    import networkx as nx

    if b"<!ENTITY" in text:
        raise source.error("the XML declares entities, which could name other files or grow without limit")
    with source.damage("XML"):
        try:
            root = ElementTree.fromstring(text.decode().lstrip())
        except UnicodeDecodeError:  # then it is in the encoding that it declares
            root = ElementTree.fromstring(text.lstrip())
        for element in root.iter():
            if "{" not in element.tag:
                element.tag = f"{{{_GRAPHML}}}{element.tag}"
        graphs = root.findall(f"{{{_GRAPHML}}}graph")
        chosen = graphs[source.choose(len(graphs), request.index, "graphs")]
        if chosen.find(f".//{{{_GRAPHML}}}graph") is not None:
            raise source.error("the GraphML has graphs within its nodes; ungroup them")
        for key in root.findall(f"{{{_GRAPHML}}}key"):
            key.attrib.setdefault("attr.name", key.get("id", ""))
        for edge in chosen.findall(f"{{{_GRAPHML}}}edge"):
            edge.attrib.pop("id", None)  # NetworkX would join parallel edges that share one
            if "source" not in edge.attrib or "target" not in edge.attrib:
                raise ValueError("an edge lacks an end")
        reader = nx.readwrite.graphml.GraphMLReader(force_multigraph=True)
        graph = reader.make_graph(chosen, *reader.find_graphml_keys(root))
        return listing_of(source, graph, request, numbered=True)


def is_gml(head: bytes) -> bool:
    return _GML.search(head, 0, 1 << 12) is not None


def read_gml(source: Source, text: bytes, request: Request) -> Listing:
    """Vertices are known by their labels if these tell them apart, and otherwise by their ids."""
    import networkx as nx

    text = without_long_gaps(text)
    if b"multigraph" not in text:  # published files repeat edges without saying so
        text = _GML.sub(b"graph [ multigraph 1 ", text, count=1)
    try:
        escaped = text.decode().encode("ascii", "xmlcharrefreplace").decode()
    except UnicodeDecodeError:  # GML's own encoding
        escaped = text.decode("latin-1").encode("ascii", "xmlcharrefreplace").decode()
    # NetworkX would read 1e-3 as the number 1 and a key.
    escaped = re.sub(
        r'("[^"]*")|(?<=\s)([-+]?\d+)([eE][-+]?\d+)\b', lambda m: m[1] or f"{m[2]}.0{m[3]}", escaped
    )
    with source.damage("GML"):
        graph = nx.parse_gml(re.findall(r"\S.*", escaped), label=None)
        labels = dict(graph.nodes(data="label"))
        if all(type(label) in (str, int) for label in labels.values()) and len(set(labels.values())) == len(
            labels
        ):
            graph = nx.relabel_nodes(graph, labels)
        return listing_of(source, graph, request, numbered=True)


def read_node_link(source: Source, content: Any, request: Request) -> Listing:
    import networkx as nx

    with source.damage("node-link JSON"):
        nodes = [{**node, "id": _hashable(node.get("id", i))} for i, node in enumerate(content["nodes"])]
        edges = [
            {**edge, "source": _hashable(edge["source"]), "target": _hashable(edge["target"]), "key": i}
            for i, edge in enumerate(content["links" if "links" in content else "edges"])
        ]
        # Which of the two keys NetworkX looks for depends on its version.
        data = {"directed": bool(content.get("directed")), "nodes": nodes, "links": edges, "edges": edges}
        graph = nx.node_link_graph(data, multigraph=True)
        if list(graph) != [node["id"] for node in nodes]:
            raise source.error("an id is given to two nodes, or an edge has an end that is no node's id")
        return listing_of(source, graph, request)


def _hashable(label: Any) -> Any:
    if isinstance(label, list):
        return tuple(map(_hashable, label))
    if label is None or label != label:
        raise ValueError("an id is null or NaN")
    return label


def _size(code: bytes) -> tuple[int, int]:
    """The number of vertices at the start of a graph6 or sparse6 code, and the characters that it takes."""
    start, stop = (2, 8) if code.startswith(b"~~") else (1, 4) if code.startswith(b"~") else (0, 1)
    return sum((c - 63) << 6 * i for i, c in enumerate(reversed(code[start:stop]))), stop


def is_graph6(head: bytes) -> bool:
    """Whether each line is one word of the right characters and, where that is fixed, the right length."""
    lines = head.split(b"\n", 20)[:20]
    codes = [_GRAPH6.fullmatch(line.strip()) for line in lines if line.strip()]
    if not codes or not all(codes) or codes[0] is None:
        return head.startswith((b">>graph6<<", b">>sparse6<<"))
    n, start = _size(codes[0][2])
    return head.startswith((b">>", b":", b"~")) or len(codes[0][2]) == start + (n * (n - 1) // 2 + 5) // 6


def read_graph6(source: Source, text: bytes, request: Request) -> Listing:
    """Also sparse6. Each line is a graph."""
    import networkx as nx

    lines = [line for line in text.split() if line not in (b">>graph6<<", b">>sparse6<<")]
    found = _GRAPH6.fullmatch(lines[source.choose(len(lines), request.index, "graphs")])
    if found is None:
        raise source.error("the graph has characters that graph6 and sparse6 do not use")
    is_sparse, code = found.groups()
    n = _size(code)[0]
    request.check_vertex_count(source, n)
    request.check_unmentioned(source, n - len(code))
    with source.damage("sparse6" if is_sparse else "graph6"):
        graph = nx.from_sparse6_bytes(b":" + code) if is_sparse else nx.from_graph6_bytes(code)
    return listing_of(source, graph, request)
