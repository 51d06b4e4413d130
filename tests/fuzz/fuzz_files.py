"""Coverage-guided fuzzing of the file readers and the stored-reduction loader.

    pip install atheris
    python tests/fuzz/fuzz_files.py CORPUS_FOLDER -max_total_time=600

An input's first two bytes choose the reader and its options. Any input must give either a
FileFormatError or a result that is sound. For coverage of the C code as well, build the extension with
clang and ``-fsanitize=address,fuzzer-no-link``, and preload Atheris's ``asan_with_fuzzer.so``. That
library ignores the mutator below, so run both ways on one corpus.
"""

import io
import random
import re
import sys
import warnings
from collections import Counter
from pathlib import Path

import dimod
import numpy as np
from file_seeds import packed, sample_files

OPTIONS = [
    {},
    {"weights": False},
    {"weights": 4},
    {"weights": "w"},
    {"repeats": "sum"},
    {"repeats": "first"},
    {"header": True},
    {"header": False},
    {"text_labels": True},
    {"encoding": "cp1252"},
    {"index": 2},
    {"delimiter": ";"},
    {"ends": (2, 3)},
    {"ends": "from,to"},
    {"comments": False},
]
PROBLEMS = [None, "cut", "clique", "independent_set", "vertex_cover", "qubo", "ising"]
NAMES = ["data", "g.clq", "g.mc", "g.graph", "g.mtx", "g.csv", "m.sparse", "m.qubo", "m.coo", "m.qh", "g.tsv"]
CELLS = b"0 1 2 3 -1 299 0.5 1,5 1,250 1e308 -1e308 1e-400 9007199254740993 nan".split()
CELLS += b"null [] {} [[0]] e n p c # % #a , ; [ ] / End offset=1".split()
outcomes = Counter()


def seeds():
    from dwave_persist import reduce_bqm
    from dwave_persist._files import open_source
    from dwave_persist._reduction import storage as _storage

    bqm = dimod.BQM({"a": 5}, {("a", 1): 1, (1, (2, 3)): -1, (4, 5): 1, (5, 6): 1, (4, 6): 1}, 2, "SPIN")
    yield from (bytes([0, 0]) + file for file in sample_files(bqm))
    for rules in (None, [], ["symmetry", "dominance"]):
        reduce_bqm(bqm, rules=rules).to_file(stored := io.BytesIO())
        header, body = _storage.unseal(open_source(io.BytesIO(stored.getvalue())))
        yield bytes([255, 0]) + header + b"\0" + bytes(body)
    yield bytes([255, 1]) + stored.getvalue()


def check_reader(choice, variant, data):
    from dwave_persist.io import FORMATS, FileFormatError, read_bqm, read_graph

    def file():
        stream = io.BytesIO(packed(data))
        stream.name = NAMES[choice % len(NAMES)]
        return stream

    options = {"max_vertices": 300, **OPTIONS[variant % len(OPTIONS)]}
    options["format"] = FORMATS[choice % len(FORMATS)] if choice >= 128 else None
    try:
        graph = read_graph(file(), **options)
        assert all(u != v and np.isfinite(w) for u, v, w in graph.edges(data="weight", default=1))
        outcomes["graphs read"] += 1
    except FileFormatError as error:
        assert error.cause.isprintable()
    try:
        bqm = read_bqm(file(), problem=PROBLEMS[variant // len(OPTIONS) % len(PROBLEMS)], **options)
    except FileFormatError as error:
        assert error.cause.isprintable()
        return
    assert len(set(bqm.variables)) == len(bqm.variables)
    linear, quadratic, offset = bqm.to_numpy_vectors(sort_labels=False)
    assert np.isfinite(np.r_[linear, quadratic.biases, offset]).all()
    outcomes["models read"] += 1


def check_loader(variant, data):
    """Unless ``variant`` is odd, the input is a header and arrays that get a valid prefix and checksum."""
    from dwave_persist import Reduction
    from dwave_persist._reduction import storage as _storage
    from dwave_persist.io import FileFormatError

    if variant % 2 == 0:
        header, _, body = data.partition(b"\0")
        data = _storage.seal(header, body)
        outcomes["reductions past the checksum"] += 1
    try:
        reduction = Reduction.from_file(io.BytesIO(data))
    except FileFormatError:
        return
    labels = list(reduction.bqm.variables)
    expanded = reduction.expand((np.ones((2, len(labels)), np.int8), labels))
    parts = [labels, reduction.fixed, reduction.merged, reduction.eliminated]
    assert sum(map(len, parts)) == len(expanded.variables)
    assert len(reduction.project(expanded)) == 2
    str(reduction)
    reduction.to_file(io.BytesIO())
    outcomes["reductions loaded and expanded"] += 1


def check(data):
    choice, variant = data[:2].ljust(2, b"\0")
    with warnings.catch_warnings(action="error"):
        warnings.filterwarnings("ignore", category=DeprecationWarning, module="dimod")  # since NumPy 2.5
        warnings.filterwarnings("ignore", category=UserWarning)  # of data that is left out
        if choice >= 224:
            check_loader(variant, data[2:])
        else:
            check_reader(choice, variant, data[2:])


def mutate(data, rng):
    """Changes the options, a number in the arrays, a cell or a line. Random bytes rarely stay readable."""
    choices, (text, zero, binary) = data[:2], data[2:].partition(b"\0")
    kind = rng.randrange(4)
    if kind == 0 and choices < b"\xe0":
        choices = bytes([rng.randrange(224), rng.randrange(256)])
    elif kind <= 1 and len(binary) >= 4:
        at = 4 * rng.randrange(len(binary) // 4)
        word = rng.choice([*range(-2, 18), 2**31 - 1, -(2**31), 0x7FF00000, 0x7FE00000])
        binary = binary[:at] + word.to_bytes(4, "little", signed=True) + binary[at + 4 :]
    elif kind <= 2:
        parts = re.split(rb"([\w.+-]+)", text)
        parts[min(rng.randrange(len(parts)) | 1, len(parts) - 1)] = rng.choice([*CELLS, *parts])
        text = b"".join(parts)
    else:
        lines = text.split(b"\n")
        at = rng.randrange(len(lines))
        lines[at : at + rng.randrange(2)] = rng.choices(lines, k=rng.randrange(3))
        text = b"\n".join(lines)
    return choices + text + zero + binary


def main():
    import atheris

    with atheris.instrument_imports(include=["dwave_persist"]):
        import dwave_persist.io  # noqa: F401
        from dwave_persist._files import unpacking
        from dwave_persist._reduction import storage  # noqa: F401
    unpacking.MAX_UNPACKED_BYTES = 1 << 16
    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for i, seed in enumerate(seeds()):
        (corpus / f"seed{i}").write_bytes(seed)

    def check_and_count(data):
        outcomes["inputs"] += 1
        check(data)
        if outcomes["inputs"] % 20_000 == 0:
            print(dict(outcomes), flush=True)

    def mutator(data, max_size, seed):
        return mutate(data, random.Random(seed))[:max_size] if seed % 4 else atheris.Mutate(data, max_size)

    arguments = [sys.argv[0], "-max_len=4096", "-len_control=0", "-timeout=20", *sys.argv[1:]]
    atheris.Setup(arguments, check_and_count, custom_mutator=mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
