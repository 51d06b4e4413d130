"""The pieces of one child call."""

from collections.abc import Callable
from typing import Any

import dimod
import numpy as np

from dwave_persist._ocean import KeywordTranslator

__all__ = ["Submission", "best_rows"]

_ROWS_READ = 64  # of each answer, lowest energy first


class Submission:
    """A child call that is being put together. This one holds a single piece."""

    def __init__(
        self, sample: Callable[[dimod.BinaryQuadraticModel, dict[str, Any]], dimod.SampleSet]
    ) -> None:
        self._sample = sample
        self.pieces: list[dimod.BinaryQuadraticModel] = []

    def add(self, piece: dimod.BinaryQuadraticModel) -> bool:
        """Takes the piece if there is room for it. There always is for the first."""
        if self.pieces:
            return False
        self.pieces.append(piece)
        return True

    def is_full(self) -> bool:
        """Whether another piece like the last would find no room."""
        return bool(self.pieces)

    def sample(self, keywords: KeywordTranslator) -> tuple[list[np.ndarray], dict[str, Any]]:
        """Calls the child and waits. Returns the :func:`best_rows` of each piece, and the child's info."""
        (piece,) = self.pieces
        answer = self._sample(piece, keywords.for_piece(piece))
        return [best_rows(answer, piece)], answer.info


def best_rows(answer: dimod.SampleSet, piece: dimod.BinaryQuadraticModel) -> np.ndarray:
    """The best states of an answer, as booleans in the order of the piece's variables."""
    if not len(answer):
        return np.empty((0, piece.num_variables), bool)
    for v in piece.variables:
        if v not in answer.variables:
            raise ValueError(f"the child's samples lack the variable {v!r}")
    columns = [answer.variables.index(v) for v in piece.variables]
    energies = answer.record.energy
    rows = np.argpartition(energies, min(_ROWS_READ, len(energies)) - 1)[:_ROWS_READ]
    rows = rows[np.lexsort((rows, energies[rows]))]
    return answer.record.sample[np.ix_(rows, columns)] > 0
