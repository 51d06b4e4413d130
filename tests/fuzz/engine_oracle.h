/* Brute force in exact integers. Shares no code with the engine. */
#ifndef ENGINE_ORACLE_H
#define ENGINE_ORACLE_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

__extension__ typedef __int128 integer;

enum { MOST_VARIABLES = 256, MOST_COUPLINGS = 4096, MOST_OPEN = 16 };

/* A function of bits. Each coupling has rows[i] > columns[i], and the rows ascend. */
typedef struct polynomial {
    int num_variables, num_couplings;
    int32_t rows[MOST_COUPLINGS], columns[MOST_COUPLINGS];
    integer constant, linear[MOST_VARIABLES], quadratic[MOST_COUPLINGS];
} polynomial;

typedef struct minimum {
    integer energy;
    uint64_t count; /* of the states that reach it, modulo 2^64 */
} minimum;

static integer evaluate(const polynomial *f, const int8_t *state) {
    integer sum = f->constant;
    for (int v = 0; v < f->num_variables; v++)
        if (state[v] > 0) sum += f->linear[v];
    for (int i = 0; i < f->num_couplings; i++)
        if (state[f->rows[i]] > 0 && state[f->columns[i]] > 0) sum += f->quadratic[i];
    return sum;
}

static minimum better(minimum a, minimum b) {
    if (a.energy == b.energy) return (minimum){a.energy, a.count + b.count};
    return a.energy < b.energy ? a : b;
}

/* Doubles the table for a new top bit, which costs `linear` plus the weights of the bits that are set. */
static void open_bit(minimum *table, int width, integer linear, const integer *weights) {
    minimum *upper = table + (1 << width);
    upper[0].energy = linear;
    for (int bit = 0; bit < width; bit++)
        for (int s = 0; s < 1 << bit; s++) upper[s | 1 << bit].energy = upper[s].energy + weights[bit];
    for (int s = 0; s < 1 << width; s++)
        upper[s] = (minimum){upper[s].energy + table[s].energy, table[s].count};
}

/* Which value of a variable was kept, for each state of those that stayed open. */
typedef struct closure {
    int variable, width, open[MOST_OPEN];
    bool is_set[1 << (MOST_OPEN - 1)];
} closure;

/* Halves the table, keeping the value of `bit` that is forced (+1 or -1), or else the better one. */
static void close_bit(minimum *table, int width, int bit, int forced, bool *is_set) {
    for (int s = 0; s < 1 << (width - 1); s++) {
        int clear = (s >> bit << (bit + 1)) | (s & ((1 << bit) - 1)), set = clear | 1 << bit;
        is_set[s] = forced ? forced > 0 : table[set].energy < table[clear].energy;
        table[s] = forced ? table[forced > 0 ? set : clear] : better(table[clear], table[set]);
    }
}

static void trace_back(const closure *closures, int count, int8_t *state) {
    for (const closure *c = closures + count; c-- > closures;) {
        int s = 0;
        for (int bit = 0; bit < c->width; bit++) s |= state[c->open[bit]] << bit;
        state[c->variable] = c->is_set[s];
    }
}

/* Lists every state of the variables in order, and drops a variable from the list once all of its
 * neighbours are in it. That is plain enumeration for a dense model, and also copes with a long band.
 * `forced` and `state`, which gets an optimum, may be NULL. Returns false if more than MOST_OPEN variables
 * would be listed at once. */
static bool minimise(const polynomial *f, const int8_t *forced, minimum *result, int8_t *state) {
    static minimum table[1 << MOST_OPEN];
    static closure closures[MOST_VARIABLES];
    closure *last = closures;
    int last_neighbour[MOST_VARIABLES], open[MOST_OPEN] = {0}, width = 0, next = 0;
    for (int v = 0; v < f->num_variables; v++) last_neighbour[v] = v;
    for (int i = 0; i < f->num_couplings; i++) last_neighbour[f->columns[i]] = f->rows[i];
    table[0] = (minimum){f->constant, 1};
    for (int v = 0; v < f->num_variables; v++) {
        if (width == MOST_OPEN) return false;
        integer weights[MOST_OPEN] = {0};
        for (; next < f->num_couplings && f->rows[next] == v; next++)
            for (int bit = 0; bit < width; bit++)
                if (open[bit] == f->columns[next]) weights[bit] = f->quadratic[next];
        open_bit(table, width, f->linear[v], weights);
        open[width++] = v;
        for (int bit = width; bit-- > 0;) {
            if (last_neighbour[open[bit]] > v) continue;
            last->variable = open[bit];
            close_bit(table, width--, bit, forced ? forced[open[bit]] : 0, last->is_set);
            for (int i = bit; i < width; i++) open[i] = open[i + 1];
            memcpy(last->open, open, sizeof open);
            last++->width = width;
        }
    }
    *result = table[0];
    if (state) trace_back(closures, f->num_variables, state);
    return true;
}

#endif
