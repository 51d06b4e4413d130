"""Keeps the fuzz target in working order, with a short run that needs no fuzzer."""

import fuzz_files
import numpy as np


def test_seeds_are_read_and_their_mutants_are_read_or_refused():
    seeds = list(fuzz_files.seeds())
    fuzz_files.outcomes.clear()
    for seed in seeds:
        fuzz_files.check(seed)
    assert fuzz_files.outcomes["reductions loaded and expanded"] == 4
    assert fuzz_files.outcomes["graphs read"] == len(seeds) - 4
    rng = np.random.default_rng(0)
    for seed in seeds * 40:
        mutant = np.frombuffer(seed, np.uint8).copy()
        mutant[rng.integers(0, len(seed), 2)] = rng.choice([*b'019 \n,-"e\0\xff', *mutant], 2)
        fuzz_files.check(mutant.tobytes())
