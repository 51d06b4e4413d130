/* Feeds random models to the fuzz target, without libFuzzer: random_models COUNT [FIRST_SEED] */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "dwave_persist.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
extern int64_t models_by_rule[DP_MAX_RULES], models_by_group_step[DP_NUM_GROUP_STEPS], models_too_wide,
    models_probed_and_eliminated;

static uint64_t seed;

static void name_seed(int signal_number) {
    (void)signal_number;
    fprintf(stderr, "failed at seed %" PRIu64 "\n", seed);
}

int main(int argc, char **argv) {
    if (argc < 2) return fputs("usage: random_models COUNT [FIRST_SEED]\n", stderr), 2;
    const uint64_t count = strtoull(argv[1], NULL, 10), first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
    signal(SIGABRT, name_seed);
    for (seed = first; seed < first + count; seed++) {
        uint8_t bytes[16];
        uint64_t state = seed;
        for (size_t i = 0; i < sizeof bytes; i++) {
            state = (state ^ state >> 31) * UINT64_C(0x9E3779B97F4A7C15) + UINT64_C(0xD1B54A32D192ED03);
            bytes[i] = (uint8_t)(state >> 56);
        }
        LLVMFuzzerTestOneInput(bytes, sizeof bytes);
    }
    printf("%" PRIu64 " models passed; %" PRId64 " reduced models were too wide to minimise\n", count,
           models_too_wide);
    printf("models in which each rule fired:");
    for (int rule = 0; dp_rule_name(rule); rule++)
        printf(" %s %" PRId64, dp_rule_name(rule), models_by_rule[rule]);
    printf("\nand each step of groups:");
    for (int step = 0; step < DP_NUM_GROUP_STEPS; step++) printf(" %" PRId64, models_by_group_step[step]);
    printf("\nmedium models in which probing and elimination both fired: %" PRId64 "\n",
           models_probed_and_eliminated);
    return 0;
}
