"""Keeps the fuzz target in working order, with a short run that needs no fuzzer."""

import random

import fuzz_files


def test_seeds_are_read_and_their_mutants_are_read_or_refused():
    seeds = list(fuzz_files.seeds())
    fuzz_files.outcomes.clear()
    for seed in seeds:
        fuzz_files.check(seed)
    assert fuzz_files.outcomes["reductions loaded and expanded"] == 4
    assert fuzz_files.outcomes["graphs read"] == len(seeds) - 4
    rng = random.Random(0)
    for seed in seeds * 10:
        fuzz_files.check(fuzz_files.mutate(fuzz_files.mutate(seed, rng), rng))
