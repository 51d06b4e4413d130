"""The tokenizer for text files."""

from typing import NamedTuple

import numpy as np

from dwave_persist._native.host import lib, pointer

__all__ = ["COMMA", "POINT", "UNCLEAR_COMMA", "UNCLEAR_COMMENT", "WORD", "Tokens", "tokenize"]

WORD, POINT = lib.DP_LINE_WORD, lib.DP_LINE_POINT
COMMA, UNCLEAR_COMMA = lib.DP_LINE_COMMA, lib.DP_LINE_UNCLEAR_COMMA
UNCLEAR_COMMENT = lib.DP_LINE_UNCLEAR_COMMENT

#: Bytes per call into C. Small calls bound the spare room in the output, and let Ctrl-C through.
_CHUNK = 1 << 22


class Tokens(NamedTuple):
    """The value of every cell, and four facts about every line that has cells; see ``dp_tokenize``."""

    values: np.ndarray
    offsets: np.ndarray
    widths: np.ndarray
    tags: np.ndarray
    flags: np.ndarray


def tokenize(text: bytes, delimiter: str) -> Tokens:
    characters = np.frombuffer(text or b"\n", np.uint8)
    pieces, start = [], 0
    while start < len(characters):
        stop = text.find(b"\n", start + _CHUNK) + 1 or len(characters)
        size = stop - start
        lines = min(size, _CHUNK) // 2 + 2
        room = np.empty(size), *(np.empty(lines, kind) for kind in (np.int64, np.int64, np.uint8, np.uint8))
        lines = lib.dp_tokenize(pointer(characters[start:]), size, ord(delimiter), *map(pointer, room))
        offsets, widths, tags, flags = (array[:lines].copy() for array in room[1:])
        pieces.append((room[0][: widths.sum()].copy(), offsets + start, widths, tags, flags))
        start = stop
    return Tokens(*map(np.concatenate, zip(*pieces, strict=True)))
