"""Rewrites what Python prints into plain cells: NetworkX's tuples and dicts, and rows in brackets."""

import re
from dataclasses import replace

from dwave_persist._files import quote
from dwave_persist._readers.options import Request

__all__ = ["with_quoted_tuples", "with_truths_as_numbers", "without_attribute_dicts", "without_brackets"]

_ATTRIBUTES = re.compile(rb"(?m)\{(?:'.*)?\}[ \t]*$")
_NUMERIC_ATTRIBUTE = re.compile(rb"'(\w+)': (?:np\.\w+\()?-?\.?\d")
_ATOM = rb"(?:-?[\d.]+|'[^'\"\n]*'|np\.\w+\(-?[\d.]+\))"
_FLAT = rb"\(%s(?:, ?%s)*,?\)" % (_ATOM, _ATOM)
_TUPLE = re.compile(
    rb"(?<![^\s,;|])\((?:%s|%s),(?: ?(?:%s|%s),?)*+\)(?![^\s,;|])" % (_ATOM, _FLAT, _ATOM, _FLAT)
)
_TRUTH = re.compile(rb"\b(?:(True|TRUE|true)|False|FALSE|false)\b")
_TRUTHS = re.compile(rb"(?im)^(?:[^,;\t \n]*[,;\t ]+)?(?:true|false)(?:[,;\t ]+(?:true|false))++$")
_BRACKETED = re.compile(rb"\s*(?:\w+\s*=\s*)?(?:[\w.]+\()?(?=\[[\s\[]*[-+.\d])")


def without_attribute_dicts(text: bytes, request: Request) -> tuple[bytes, Request]:
    """NetworkX ends each line with ``{}`` or ``{'weight': 2}``; this leaves the weight alone, if any."""
    end = text.rfind(b"}")
    if end < 0 or _ATTRIBUTES.search(text, text.rfind(b"\n", 0, max(end - 4096, 0)) + 1) is None:
        return text, request
    name = request.weights if isinstance(request.weights, str) else "weight"
    weight = re.compile(rb"'%s': (?:np\.\w+\()?([^,)}]+)" % re.escape(name.encode()))
    if weight.search(text) is not None:
        text = _ATTRIBUTES.sub(lambda found: (weight.findall(found[0]) or [b"1"])[0], text)
        return text, replace(request, weights=True) if isinstance(request.weights, str) else request
    other = _NUMERIC_ATTRIBUTE.search(text)
    if other and request.weights is True and not request.ignores_edge_weights:
        name = quote(other[1].decode())
        request.warn(f"the attribute {name} is not used; weights={name} takes it as the weights")
    return _ATTRIBUTES.sub(b"", text), request


def with_quoted_tuples(text: bytes, head: bytes) -> bytes:
    """A vertex such as ``(0, 1)`` becomes one cell. Its text is its name."""
    if b"(" not in head or b'"' in head:
        return text
    lines = [line for line in head.split(b"\n", 100)[:100] if not line.lstrip().startswith((b"#", b"%"))]
    return _TUPLE.sub(rb'"\g<0>"', text) if any(_TUPLE.match(line) for line in lines) else text


def with_truths_as_numbers(text: bytes, head: bytes) -> bytes:
    """For an adjacency matrix of True and False."""
    return (
        _TRUTH.sub(lambda found: b"1" if found[1] else b"0", text)
        if _TRUTHS.search(head, 0, 1 << 13)
        else text
    )


def without_brackets(text: bytes, head: bytes) -> bytes:
    """Rows of numbers as JSON, Python, NumPy or MATLAB print them become a line each."""
    start = _BRACKETED.match(head)
    if start is None:
        return text
    rows = text[text.index(b"[") : text.rfind(b"]") + 1]
    if rows.count(b"[") == 1:  # as in MATLAB
        rows = re.sub(rb"[;\n]", b"][", rows)
    if (
        rows.count(b"[") != rows.count(b"]")
        or rows.translate(None, b"0123456789eE+-.,[] \t\n")
        or re.match(rb"(\[\s*){3}", rows)
    ):
        return text
    if re.search(rb"\][\s,]*[^\s,\[\]]", rows) or re.search(
        rb"\d", re.sub(rb"dtype=\S+", b"", text[text.rfind(b"]") :])
    ):
        return text
    lines = [b" ".join(row.replace(b",", b" ").split()) for row in re.findall(rb"\[([^\[\]]*)\]", rows)]
    return b"\n".join(lines)
