"""What a file's comments state of its model: the format, vartype, offset and scale."""

import math
import re
from dataclasses import replace

from dwave_persist._files import Table, quote
from dwave_persist._native.text import UNCLEAR_COMMA, tokenize
from dwave_persist._readers.listing import Listing
from dwave_persist._readers.options import VARTYPES, Request

__all__ = ["stated_format", "stated_problem", "with_stated_constants"]

_VARTYPE = re.compile(rb'(?im)^[ \t"]*#.*?vartype[ \t]*[:=][ \t]*(?:vartype\.)?(\w+)')
_FORMAT = re.compile(rb'(?im)^[ \t"]*#(?:.*[ ,;])?(?:format=(matrix|edgelist)\b|(ObjectiveOffset)\b)')
_COMMENT = re.compile(r'(?m)^[ \t"]*(?:#+|%+|//|[cC]\b)(.*)')
_KEY = r"(?:(?:objective|energy|constant|qubo|ising)[ _]?)?(offset|constant|scale)(?:[ _](?:term|factor))?"
_VALUE = r"([-+]?(?:[\d.][\w.+-]*(?:,\d+)?|nan\b|inf\b))"
#: A clause such as "offset=42" among others, or a comment that is nothing but "Offset 42".
_CLAUSE = re.compile(rf"(?i)\b{_KEY}\s*[:=]\s*(?:np\.\w+\()?{_VALUE}(?=\s*(?:$|[,;()#]|\w+\s*[:=]))")
_BEFORE_CLAUSE = re.compile(r"(?:^|[,;(:]|[:=]\s*\S+\s)\s*$")
_WHOLE = re.compile(rf"(?i)[\s,;|]*{_KEY}[\s,;|:=]+{_VALUE}[\s,;|]*")
_MENTION = re.compile(r"(?i)(offset|constant|scale)\b\W*(?:[a-z]+\W+){0,3}\d")


def stated_format(table: Table) -> str | None:
    lower = table.margins.lower() if b"#" in table.margins else b""
    found = _FORMAT.search(table.margins) if b"format=" in lower or b"objectiveoffset" in lower else None
    return None if found is None else "qs" if found[2] else found[1].decode().lower()


def stated_problem(table: Table) -> str | None:
    found = _VARTYPE.search(table.head, 0, 1 << 13)
    if found is None:
        return None
    vartype = found[1].decode().upper()
    if vartype not in VARTYPES.values():
        raise table.source.error(f"the vartype is {quote(vartype)}, not SPIN or BINARY")
    return "ising" if vartype == "SPIN" else "qubo"


def with_stated_constants(listing: Listing, table: Table, request: Request) -> Listing:
    """The objective is scale * (terms + offset), as in BQPJSON, whose converters write these comments."""
    problem = request.problem or listing.problem
    text = table.margins.decode("latin-1")
    if problem not in (*VARTYPES, "cut") or not any(
        key in text.lower() for key in ("offset", "constant", "scale")
    ):
        return listing
    remarks = [found[1][:500].replace('"', "").strip() for found in _COMMENT.finditer(text)]
    if len(table.body) and not isinstance(next(iter(listing.labels), 0), str):  # titles
        remarks += [table.line(line).replace('"', "") for line in table.filled[:9] if line < table.body[0]]
    stated: dict[str, float] = {}
    for remark in remarks:
        for name, value in _constants(remark):
            if problem == "cut" and name == "offset":
                request.warn(f"a cut has no offset, so the comment {quote(remark)} is not applied")
            elif (
                problem != "cut" and stated.setdefault(name, number := _number(table, name, value)) != number
            ):
                raise table.source.error(f"the comments state two different values of the {name}")
    for remark in remarks if problem != "cut" and "offset" not in stated else ():
        if re.match(r"offset\s*=", remark):
            raise table.source.error("the offset is not a finite number")
        if _MENTION.search(remark) and not _constants(remark):
            request.warn(f"the comment {quote(remark)} is not applied; one such as '# offset=5' would be")
    return replace(listing, offset=stated.get("offset", listing.offset), scale=stated.get("scale", 1.0))


def _constants(remark: str) -> list[tuple[str, str]]:
    clauses = (found for found in _CLAUSE.finditer(remark) if _BEFORE_CLAUSE.search(remark[: found.start()]))
    matches = [whole] if (whole := _WHOLE.fullmatch(remark)) else clauses
    return [("scale" if found[1].lower() == "scale" else "offset", found[2]) for found in matches]


def _number(table: Table, name: str, text: str) -> float:
    tokens = tokenize(f"0 {text}".encode(), " ")
    if math.isnan(tokens.values[1]) or tokens.flags[0] & UNCLEAR_COMMA:
        raise table.source.error(f"the {name} is not a finite number, but {quote(text)}")
    return float(tokens.values[1])
