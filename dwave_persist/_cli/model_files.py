"""Writes what remains of a model, for dimod or for solvers outside it."""

import io
import json
from collections.abc import Callable, Iterator
from typing import NamedTuple

import dimod
import numpy as np

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.numbering import numbered_labels
from dwave_persist._cli.output import number
from dwave_persist._cli.paths import suffix

__all__ = ["MODEL_SUFFIXES", "ModelFile", "model_file"]

#: A dense matrix of this many rows takes 800 MB.
MAX_DENSE_VARIABLES = 10_000


class ModelFile(NamedTuple):
    """``offset`` is the constant of the model as written; ``notes`` tell how to use the file."""

    content: bytes
    vartype: dimod.Vartype
    offset: float
    is_numbered: bool
    notes: list[str]


class _Terms(NamedTuple):
    """A model over the numbers from 0. Its couplings are sorted, with ``row < col``."""

    linear: np.ndarray
    row: np.ndarray
    col: np.ndarray
    couplings: np.ndarray
    offset: float

    @classmethod
    def of(cls, bqm: dimod.BinaryQuadraticModel) -> "_Terms":
        linear, (u, v, couplings), offset = bqm.to_numpy_vectors(numbered_labels(bqm))
        row, col = np.minimum(u, v), np.maximum(u, v)
        order = np.lexsort((col, row))
        return cls(linear, row[order], col[order], couplings[order], float(offset))

    def pairs(self) -> Iterator[tuple[int, int, float]]:
        return zip(self.row.tolist(), self.col.tolist(), self.couplings.tolist(), strict=True)

    def entries(self) -> list[tuple[int, int, float]]:
        """The whole diagonal, zeros too, and then the couplings."""
        return [*((i, i, bias) for i, bias in enumerate(self.linear.tolist())), *self.pairs()]


def model_file(bqm: dimod.BinaryQuadraticModel, path: str) -> ModelFile:
    kind, offset = suffix(path), float(bqm.offset)
    if kind == ".bqm":
        with bqm.to_file() as file:
            return ModelFile(file.read(), bqm.vartype, offset, False, [])
    if kind == ".json":
        return ModelFile(json.dumps(bqm.to_serializable()).encode(), bqm.vartype, offset, False, [])
    return _coo_file(bqm) if kind == ".coo" else _qubo_file(bqm, path)


def _coo_file(bqm: dimod.BinaryQuadraticModel) -> ModelFile:
    terms, labels = _Terms.of(bqm), numbered_labels(bqm)
    is_numbered = not all(isinstance(v, int) and v >= 0 for v in labels)
    names: list = list(range(len(labels))) if is_numbered else labels
    lines = [f"# vartype={bqm.vartype.name}", f"# offset={terms.offset!r}"]
    for i, j, bias in terms.entries():
        # dimod's COO writer rounds to six decimals, and its reader skips a number with an exponent.
        u, v = sorted([names[i], names[j]])
        lines.append(f"{u} {v} {np.format_float_positional(bias, trim='-')}")
    notes = ["its variables are numbered from 0"] * is_numbered + _offset_notes(terms.offset, ".coo")
    return ModelFile(_text(lines), bqm.vartype, terms.offset, is_numbered, notes)


def _qubo_file(bqm: dimod.BinaryQuadraticModel, path: str) -> ModelFile:
    kind, size = suffix(path), bqm.num_variables
    if kind in _DENSE_WRITERS and size > MAX_DENSE_VARIABLES:
        raise CommandError(
            f"{path}: {size:,} variables remain, and the limit for a dense matrix is "
            f"{MAX_DENSE_VARIABLES:,}; write .qubo or .lp"
        )
    terms = _Terms.of(bqm.change_vartype(dimod.BINARY, inplace=False))
    with np.errstate(over="ignore"):
        if not np.isfinite(np.r_[terms.linear, (1 + (kind == ".lp")) * terms.couplings, terms.offset]).all():
            raise CommandError(f"{path}: a coefficient is too large for a float in this form; write .bqm")
    form = "an upper triangular Q; minimise x'Qx" if kind in _DENSE_WRITERS else "a QUBO to minimise"
    notes = [f"{form}, with 0/1 variables numbered from 0"]
    if bqm.vartype is dimod.SPIN:
        notes.append("the spins became bits: 1 stands for +1, and 0 for -1")
        if _may_hide_a_bias(bqm, terms):
            notes.append("rounding in that change may hide the smallest biases; .coo and .bqm keep the spins")
    notes += _offset_notes(terms.offset, kind)
    return ModelFile((_SPARSE_WRITERS | _DENSE_WRITERS)[kind](terms), dimod.BINARY, terms.offset, True, notes)


def _may_hide_a_bias(ising: dimod.BinaryQuadraticModel, qubo: _Terms) -> bool:
    """Each linear bias of the QUBO is a sum of a field and its couplings, rounded to a float."""
    fields, (_, _, couplings), _ = ising.to_numpy_vectors(sort_labels=False)
    sizes = np.abs(np.r_[fields, couplings])
    largest = np.abs(np.r_[qubo.linear, qubo.couplings]).max(initial=0)
    return bool(np.spacing(largest) > 1e-3 * sizes[sizes > 0].min(initial=np.inf))


def _offset_notes(offset: float, kind: str) -> list[str]:
    if not offset or kind == ".lp":
        return []
    place = {".npy": "not in the file", ".csv": "not in the file", ".npz": "in the array 'offset'"}
    return [
        f"add the offset {number(offset)} to a solver's energies; it is {place.get(kind, 'in a comment')}"
    ]


def _text(lines: list[str]) -> bytes:
    return "\n".join([*lines, ""]).encode()


def _qbsolv(terms: _Terms) -> bytes:
    size = len(terms.linear)
    lines = [f"c offset : {number(terms.offset)}", f"p qubo 0 {size} {size} {len(terms.couplings)}"]
    return _text(lines + [f"{i} {j} {number(bias)}" for i, j, bias in terms.entries()])


def _lp(terms: _Terms) -> bytes:
    """Solvers order the variables by first mention, so zeros are written too, which dimod would leave out."""

    def signed(value: float) -> str:
        return f" {'-' if value < 0 else '+'} {number(abs(value))}"

    lines = ["Minimize", " obj:", *(f"{signed(bias)} x{i}" for i, bias in enumerate(terms.linear.tolist()))]
    if len(terms.couplings):
        lines += [" + [", *(f"{signed(2 * bias)} x{i} * x{j}" for i, j, bias in terms.pairs()), " ] / 2"]
    lines += [signed(terms.offset)] * bool(terms.offset)
    return _text([*lines, "Subject To", "Binary", *(f" x{i}" for i in range(len(terms.linear))), "End"])


def _matrix(terms: _Terms) -> np.ndarray:
    matrix = np.diag(terms.linear)
    matrix[terms.row, terms.col] = terms.couplings
    return matrix


def _matrix_lines(terms: _Terms, delimiter: str) -> Iterator[str]:
    size = len(terms.linear)
    starts = np.searchsorted(terms.row, np.arange(size + 1))
    for i in range(size):
        cells, part = ["0"] * size, slice(starts[i], starts[i + 1])
        cells[i] = number(terms.linear[i])
        for j, bias in zip(terms.col[part].tolist(), terms.couplings[part].tolist(), strict=True):
            cells[j] = number(bias)
        yield delimiter.join(cells)


def _txt(terms: _Terms) -> bytes:
    comments = ["# format=matrix", "# vartype=BINARY", f"# offset={number(terms.offset)}"]
    return _text([*comments, *_matrix_lines(terms, " ")])


def _csv(terms: _Terms) -> bytes:
    """CSV has no comments."""
    return _text(list(_matrix_lines(terms, ",")))


def _npy(terms: _Terms) -> bytes:
    np.save(stream := io.BytesIO(), _matrix(terms))
    return stream.getvalue()


def _npz(terms: _Terms) -> bytes:
    np.savez_compressed(stream := io.BytesIO(), Q=_matrix(terms), offset=terms.offset, vartype="BINARY")
    return stream.getvalue()


_Writers = dict[str, Callable[[_Terms], bytes]]
_SPARSE_WRITERS: _Writers = {".qubo": _qbsolv, ".lp": _lp}
_DENSE_WRITERS: _Writers = {".txt": _txt, ".csv": _csv, ".npy": _npy, ".npz": _npz}
MODEL_SUFFIXES = (".bqm", ".json", ".coo", *_SPARSE_WRITERS, *_DENSE_WRITERS)
