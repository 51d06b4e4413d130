/* Expands and projects samples, 64 at a time: a word per variable, with a set bit for spin -1. */
#include <string.h>

#include "support/runtime.h"

enum { LANES = 64 };

static bool in_range(const int32_t *indices, int64_t count, int64_t end) {
    for (int64_t i = 0; i < count; i++)
        if (indices[i] < 0 || indices[i] >= end) return false;
    return true;
}

static bool steps_in_range(const dp_step *steps, int64_t count, int64_t n) {
    for (int64_t i = 0; i < count; i++) {
        const int32_t sources[] = {steps[i].a, steps[i].b, steps[i].c};
        if (!in_range(&steps[i].target, 1, n) || !in_range(sources, 3, n + 1)) return false;
    }
    return true;
}

/* Rows move through one byte per column, eight at a time, in loops that the compiler vectorises. */
static void load(uint64_t *words, const dp_samples *from, int64_t first_row, int lanes,
                 uint8_t *restrict bytes) {
    const int64_t width = from->num_columns;
    for (int64_t j = 0; j < width; j++) words[from->variables[j]] = 0;
    for (int base = 0; base < lanes; base += 8) {
        memset(bytes, 0, (size_t)width);
        for (int lane = base; lane < lanes && lane < base + 8; lane++) {
            const int8_t *restrict row = from->values + (first_row + lane) * width;
            const uint8_t bit = (uint8_t)(1 << (lane - base));
            for (int64_t j = 0; j < width; j++) bytes[j] |= row[j] > 0 ? 0 : bit;
        }
        for (int64_t j = 0; j < width; j++) words[from->variables[j]] |= (uint64_t)bytes[j] << base;
    }
}

static void store(const uint64_t *words, const dp_samples *to, int64_t first_row, int lanes, int8_t low,
                  uint8_t *restrict bytes) {
    const int64_t width = to->num_columns;
    for (int base = 0; base < lanes; base += 8) {
        for (int64_t j = 0; j < width; j++) bytes[j] = (uint8_t)(words[to->variables[j]] >> base);
        for (int lane = base; lane < lanes && lane < base + 8; lane++) {
            int8_t *restrict row = to->values + (first_row + lane) * width;
            const uint8_t bit = (uint8_t)(1 << (lane - base));
            for (int64_t j = 0; j < width; j++) row[j] = bytes[j] & bit ? low : 1;
        }
    }
}

static void take_step(uint64_t *words, dp_step step) {
    uint64_t a = words[step.a], b_differs = a ^ words[step.b], c_differs = a ^ words[step.c], flip = 0;
    if (step.flips & 1) flip |= ~b_differs & ~c_differs;
    if (step.flips & 2) flip |= b_differs & ~c_differs;
    if (step.flips & 4) flip |= ~b_differs & c_differs;
    if (step.flips & 8) flip |= b_differs & c_differs;
    words[step.target] = a ^ flip;
}

typedef struct tally {
    double sums[LANES];
    double factors[16][4]; /* what a term is multiplied by, for each pattern of four lanes */
    int groups;
} tally;

static void add_term(tally *t, double bias, uint64_t low_lanes) {
    for (int group = 0; group < t->groups; group++, low_lanes >>= 4)
        for (int i = 0; i < 4; i++) t->sums[4 * group + i] += bias * t->factors[low_lanes & 15][i];
}

/* Sums in dimod's order, a variable's own term and then its couplings to earlier ones, so that the
 * result is rounded as bqm.energies rounds it. */
static void add_energies(runtime *rt, const dp_model *model, const uint64_t *words, int lanes,
                         double *energies) {
    tally t = {.groups = (lanes + 3) / 4};
    memcpy(t.sums, energies, (size_t)lanes * sizeof(double));
    for (int pattern = 0; pattern < 16; pattern++)
        for (int i = 0; i < 4; i++) t.factors[pattern][i] = pattern >> i & 1 ? (model->binary ? 0 : -1) : 1;
    int64_t next = 0;
    for (int64_t i = 0; i < model->num_couplings; i++) {
        int32_t u = model->rows[i], v = model->columns[i];
        for (; next <= u || next <= v; next++) add_term(&t, model->linear[next], words[next]);
        add_term(&t, model->quadratic[i], model->binary ? words[u] | words[v] : words[u] ^ words[v]);
        rt_tick(rt, 1);
    }
    for (; next < model->num_variables; next++) add_term(&t, model->linear[next], words[next]);
    memcpy(energies, t.sums, (size_t)lanes * sizeof(double));
}

static void replay(runtime *rt, const dp_model *model, const dp_step *steps, int64_t num_steps,
                   int64_t num_rows, const dp_samples *input, const dp_samples *output, double *energies) {
    const int64_t n = model->num_variables;
    if (n < 0 || !steps_in_range(steps, num_steps, n) || !in_range(input->variables, input->num_columns, n) ||
        !in_range(output->variables, output->num_columns, n) ||
        !in_range(model->rows, model->num_couplings, n) || !in_range(model->columns, model->num_couplings, n))
        rt_fail(rt, DP_INVALID);
    uint64_t *words = RT_ZEROED(rt, uint64_t, n + 1);
    uint8_t *bytes = RT_NEW(rt, uint8_t, input->num_columns + output->num_columns);
    for (int64_t row = 0; row < num_rows; row += LANES) {
        int lanes = num_rows - row < LANES ? (int)(num_rows - row) : LANES;
        load(words, input, row, lanes, bytes);
        for (int64_t i = 0; i < num_steps; i++) take_step(words, steps[i]);
        store(words, output, row, lanes, model->binary ? 0 : -1, bytes);
        if (energies) add_energies(rt, model, words, lanes, energies + row);
        rt_tick(rt, LANES * (n + 1));
    }
}

dp_status dp_replay(const dp_host *host, const dp_model *model, const dp_step *steps, int64_t num_steps,
                    int64_t num_rows, const dp_samples *input, const dp_samples *output, double *energies) {
    runtime *volatile rt = rt_create(host);
    if (!rt) return DP_NO_MEMORY;
    if (!setjmp(rt->escape)) replay(rt, model, steps, num_steps, num_rows, input, output, energies);
    dp_status status = rt->status;
    rt_destroy(rt);
    return status;
}
