"""LP files whose variables are binary and that have no constraints, through dimod."""

import re
from dataclasses import replace

import dimod
import numpy as np

from dwave_persist._files import Source, quote, without_long_gaps
from dwave_persist._readers.dimod_files import checked_model
from dwave_persist._readers.foreign import cqm_advice
from dwave_persist._readers.listing import Listing
from dwave_persist._readers.options import Request

__all__ = ["is_lp", "read_lp"]

_START = re.compile(rb"(?i)\s*(?:\\.*\n\s*)*+(?:(?:min|max)(?:imi[sz]e|imum)?\b|(?=subject to))")
_SECTION = re.compile(rb"(?im)^[ \t]*(?:subject to|s\.t\.|bounds|binary|binaries|generals?|end)[ \t]*$")
_OBJECTIVE = re.compile(
    rb":.*;|[ \t]*\n\s*\w+\s*:|"
    rb"\s+(?:\w+\s*:\s*)?[-+\[\s]*(?:[\d.]+(?:[eE][-+]?\d+)?\s*)?[A-Za-z_]\S*\s*[-+*^]\s"
)
_COMMENT = re.compile(rb"(?s:\\\*.*?\*\\)|\\.*")
#: Gurobi writes x[1,2], where dimod would see the bracket of the quadratic terms.
_SUBSCRIPTED = re.compile(rb"(?<![\w.])[A-Za-z_][\w.]*(?:\[[\w,.]*\])+")


def is_lp(head: bytes) -> bool:
    """A title, too, may start with "Maximum", so there must be a section or an objective to show for it."""
    start = _START.match(head)
    return start is not None and bool(_SECTION.search(head) or _OBJECTIVE.match(head, start.end()))


def read_lp(source: Source, text: bytes, request: Request) -> Listing:
    text = _COMMENT.sub(b"", without_long_gaps(text)).strip()
    if not re.search(rb"(?i)(?:^|\s)end$", text[-4:]):
        raise source.error(
            "an LP file, in the dialect of CPLEX and Gurobi, ends with End; is this one cut short?"
        )
    start = re.match(rb"(?i)(?:(max)|min)(?:imi[sz]e|imum)?\b|subject to|s\.?t\b|bounds|bin", text)
    if start is None:
        raise source.error("expected Minimize or Maximize at the start of an LP file")
    if b"->" in text or re.search(
        rb"(?im)^[ \t]*(?:lazy constraints|general constraints|sos)\s+(?:\S+\s*:|\S+\s*[-+<>=])", text
    ):
        raise source.error(
            "the LP file has constraints that dimod does not read; restate them for dimod.cqm_to_bqm"
        )
    names = {name: name.replace(b"[", b"{").replace(b"]", b"}") for name in set(_SUBSCRIPTED.findall(text))}
    if names:
        text = _SUBSCRIPTED.sub(lambda found: names[found[0]], text)
    sense = b"Minimize" if re.match(rb"(?i)m", text) else start[0]  # the sign is changed later, if at all
    with source.damage("LP file, as dimod reads it,"):
        cqm = dimod.lp.loads(sense + text[start.end() :] + b"\n")
        original = {new.decode(): old.decode() for old, new in names.items()}
        if cqm.constraints:
            count = len(cqm.constraints)
            raise source.error(
                f"the LP file has {count:,} constraint{'s' * (count > 1)}; {cqm_advice('lp.load')}"
            )
        _fix_and_check_variables(source, cqm, request)
        position = {v: i for i, v in enumerate(cqm.variables)}
        linear = np.zeros(len(position))
        for v, bias in cqm.objective.iter_linear():
            linear[position[v]] = bias
        terms = [(position[u], position[v], bias) for u, v, bias in cqm.objective.iter_quadratic()]
        row, col, values = np.array(terms).reshape(-1, 3).T
        labels = [original.get(v, v) for v in position]
        couplings = row.astype(np.int64), col.astype(np.int64), values
        listing = checked_model(source, labels, linear, couplings, cqm.objective.offset, "BINARY")
    return replace(listing, maximize=start[1] is not None)


def _fix_and_check_variables(source: Source, cqm: dimod.ConstrainedQuadraticModel, request: Request) -> None:
    """Puts in the variables that bounds fix. Gurobi writes the objective's constant as one."""
    fixed = {}
    for v in cqm.variables:
        low, high, is_real = cqm.lower_bound(v), cqm.upper_bound(v), cqm.vartype(v) is dimod.REAL
        if low == high and (is_real or low == int(low)):
            fixed[v] = low
        elif is_real or (low, high) != (0, 1):
            remedy = "" if is_real else f"; {cqm_advice('lp.load')}"
            raise source.error(f"the variable {quote(v)} of the LP file is not binary{remedy}")
    if set(fixed) - {"Constant"}:
        request.warn(
            f"the variables that bounds fix, {quote(', '.join(fixed))}, are left out at those values"
        )
    cqm.fix_variables(fixed)
