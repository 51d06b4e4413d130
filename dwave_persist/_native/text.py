"""The tokenizer for text files."""

from typing import NamedTuple

import numpy as np

from dwave_persist._native.host import lib, pointer

__all__ = ["COMMA", "POINT", "UNCLEAR_COMMA", "WORD", "Tokens", "tokenize"]

WORD, POINT = lib.DP_LINE_WORD, lib.DP_LINE_POINT
COMMA, UNCLEAR_COMMA = lib.DP_LINE_COMMA, lib.DP_LINE_UNCLEAR_COMMA

#: Bytes per call into C. Small calls bound the spare room in the output, and let Ctrl-C through.
_CHUNK = 1 << 22


class Tokens(NamedTuple):
    """The value of every cell, and three facts about every line; see ``dp_tokenize``."""

    values: np.ndarray
    widths: np.ndarray
    tags: np.ndarray
    flags: np.ndarray


def tokenize(text: bytes, delimiter: str) -> Tokens:
    lines = text.count(b"\n") + 1
    widths, tags, flags = np.empty(lines, np.int64), np.empty(lines, np.uint8), np.empty(lines, np.uint8)
    characters = np.frombuffer(text or b"\n", np.uint8)
    pieces = []
    start = line = 0
    while line < lines:
        stop = text.find(b"\n", start + _CHUNK)
        stop = len(text) if stop < 0 else stop
        values = np.empty(stop - start + 1)
        outputs = pointer(values), pointer(widths[line:]), pointer(tags[line:]), pointer(flags[line:])
        count = lib.dp_tokenize(pointer(characters[start:]), stop - start, ord(delimiter), *outputs)
        pieces.append(values[:count].copy())
        line += text.count(b"\n", start, stop) + 1
        start = stop + 1
    return Tokens(np.concatenate(pieces), widths, tags, flags)
