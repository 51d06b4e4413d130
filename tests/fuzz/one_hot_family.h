/* Random models whose constraints are penalties: groups, conflicts and crossing constraints, some too weak.
 */
#ifndef ONE_HOT_FAMILY_H
#define ONE_HOT_FAMILY_H

#include "choices.h"
#include "engine_oracle.h"

enum { MOST_BITS = 48 };

/* A function of bits. Its diagonal holds the linear terms, and only the lower triangle is used. */
typedef struct bit_matrix {
    int size, terms[MOST_BITS][MOST_BITS];
} bit_matrix;

/* penalty * (the sum of the members - 1)^2, or without `exactly` only its couplings. Members ascend. */
static void add_constraint(bit_matrix *q, const int *members, int count, int penalty, bool exactly) {
    for (int i = 0; i < count; i++) {
        if (exactly) q->terms[members[i]][members[i]] -= penalty;
        for (int j = 0; j < i; j++) q->terms[members[i]][members[j]] += 2 * penalty;
    }
}

/* x becomes 1 - x. */
static void flip_bit(bit_matrix *q, int v) {
    q->terms[v][v] = -q->terms[v][v];
    for (int u = 0; u < q->size; u++) {
        int *coupling = u < v ? &q->terms[v][u] : &q->terms[u][v];
        if (u != v) q->terms[u][u] += *coupling, *coupling = -*coupling;
    }
}

/* Groups of `width` in a row, some a member short. A long row keeps its couplings in a band. */
static void choose_penalties(choices *c, bit_matrix *q) {
    static const int COSTS[][2] = {{0, 0}, {0, 1}, {0, 3}, {0, 9}, {-3, 3}, {1, 1}, {-1, 5}, {0, 40}};
    static const int PENALTIES[][2] = {{1, 1},   {1, 3},   {2, 9},   {5, 5},
                                       {10, 30}, {40, 40}, {3, 200}, {200, 200}};
    const bool is_long = choose(c, 4) == 0;
    const int width = 2 + choose(c, 3), band = is_long ? 4 + choose(c, 7) : MOST_BITS;
    const int density = 1 + choose(c, 8), crossing = choose(c, 4), flips = choose(c, 2) * choose(c, 5);
    const int *linear = CHOOSE_FROM(c, COSTS), *tables = CHOOSE_FROM(c, COSTS);
    const int *penalties = CHOOSE_FROM(c, PENALTIES);
    int members[MOST_BITS];
    *q = (bit_matrix){.size = is_long ? 16 + choose(c, 32) : 6 + choose(c, 8)};
    for (int v = 0; v < q->size; v++) {
        q->terms[v][v] = linear[0] + choose(c, linear[1] - linear[0] + 1);
        for (int u = v < band ? 0 : v - band; u < v - v % width; u++)
            if (choose(c, 8) < density) q->terms[v][u] = tables[0] + choose(c, tables[1] - tables[0] + 1);
    }
    /* Rows; then, as chosen, columns or constraints on any nearby bits. */
    for (int kind = 0; kind < 3; kind++) {
        const int step = kind == 0 ? width : kind == 1 ? 1 : 3, gap = kind == 1 ? width : 1;
        const int span = kind == 0 ? width : band < 10 ? band : is_long ? 10 : q->size;
        for (int start = 0; start < q->size && (!kind || crossing == kind); start += step) {
            int count = 0;
            if (kind == 1 && start % (width * width) >= width) continue;
            for (int v = start; v < q->size && v < start + span; v += gap)
                if (choose(c, 16) < (kind == 2 ? 6 : 15)) members[count++] = v;
            const int penalty = penalties[0] + choose(c, penalties[1] - penalties[0] + 1);
            add_constraint(q, members, count, penalty, choose(c, 8) > 0);
        }
    }
    for (int v = 0; v < q->size; v++)
        if (choose(c, 4) < flips) flip_bit(q, v);
}

/* As spins it is taken times 4, with x = (1 + s) / 2. */
static void choose_one_hot(choices *c, polynomial *f, bool binary) {
    static bit_matrix q;
    choose_penalties(c, &q);
    f->num_variables = q.size, f->num_couplings = 0, f->constant = 0;
    for (int v = 0; v < q.size; v++) {
        f->linear[v] = (binary ? 1 : 2) * q.terms[v][v];
        for (int u = 0; u < v; u++) {
            if (!q.terms[v][u]) continue;
            f->rows[f->num_couplings] = v, f->columns[f->num_couplings] = u;
            f->quadratic[f->num_couplings++] = q.terms[v][u];
            if (!binary) f->linear[u] += q.terms[v][u], f->linear[v] += q.terms[v][u];
        }
    }
}

static void choose_one_hot_bits(choices *c, polynomial *f) { choose_one_hot(c, f, true); }
static void choose_one_hot_spins(choices *c, polynomial *f) { choose_one_hot(c, f, false); }

#endif
