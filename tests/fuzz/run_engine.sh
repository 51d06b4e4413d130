#!/bin/sh
# Checks the C engine against brute force, with its own invariant checks turned on.
#
#   tests/fuzz/run_engine.sh fuzz SECONDS [LIBFUZZER_OPTION...]   needs clang; with ASan and UBSan
#   tests/fuzz/run_engine.sh random COUNT [FIRST_SEED]            any $CC with __int128; with UBSan
#
# CFLAGS are added to the build, such as -DDP_PORTABLE or -DDP_STRESS. Results go to build/fuzz/.
set -eu
cd "$(dirname "$0")/../.."
out=build/fuzz
mkdir -p $out/engine_corpus

build() {
    # shellcheck disable=SC2086
    "$@" -std=c11 -g -O2 -DDP_DEBUG -fno-sanitize-recover=all -Icsrc ${CFLAGS:-} tests/fuzz/fuzz_engine.c \
        csrc/reduce.c csrc/replay.c csrc/scale.c csrc/width64.c csrc/width128.c csrc/support/runtime.c -lm
}

case "${1:-}:${2:-}" in
fuzz:?*)
    seconds=$2
    shift 2
    build clang -fsanitize=fuzzer,address,undefined -fno-sanitize-coverage=trace-cmp -o $out/fuzz_engine
    exec $out/fuzz_engine -max_total_time="$seconds" -max_len=1024 -timeout=60 -print_final_stats=1 \
        -artifact_prefix=$out/ "$@" $out/engine_corpus
    ;;
random:?*)
    shift
    build "${CC:-cc}" -fsanitize=undefined tests/fuzz/random_models.c -o $out/random_models
    UBSAN_OPTIONS=abort_on_error=1 exec $out/random_models "$@"
    ;;
*)
    echo "usage: $0 fuzz SECONDS [LIBFUZZER_OPTION...] | random COUNT [FIRST_SEED]" >&2
    exit 2
    ;;
esac
