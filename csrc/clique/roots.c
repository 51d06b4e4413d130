/* The first level of the search, which runs on adjacency lists, from the densest core outwards. */
#include "clique/search.h"

enum {
    MAX_SPARSE_MATRIX = 1024, /* vertices in a bit matrix, unless the graph is dense enough to need more */
    WARM_UP_STEPS = 16        /* of local search, for each vertex */
};

/* Whether the vertices from `rank` on are better searched as one graph. */
static bool starts_tail(const dp_split *s, int32_t rank) {
    int64_t size = s->input.size - rank, lowest_degree = sparse_later_degree(&s->input, rank);
    bool small = size <= MAX_SPARSE_MATRIX;
    if (size <= s->problem.max_size && (small || 4 * lowest_degree >= size)) return true;
    /* Roof duality wants the whole graph. Colourings do better on neighbourhoods, each sorted afresh. */
    if (s->problem.pruning == DP_PRUNE_FULL) return 16 * lowest_degree >= 15 * size;
    return small || 2 * lowest_degree >= size;
}

static int32_t larger(int32_t a, int32_t b) { return a > b ? a : b; }

static int32_t warm_up_rank(const dp_split *s) {
    int64_t size = larger(MAX_SPARSE_MATRIX, s->input.degeneracy) + (int64_t)s->input.degeneracy;
    return size < s->input.size ? s->input.size - (int32_t)size : 0;
}

/* Fewer where the core is under an eighth dense: there the exact search finds a good clique as quickly. */
static int32_t warm_up_steps(const dp_split *s) {
    int64_t steps = 1 + 8 * (int64_t)WARM_UP_STEPS * s->input.degeneracy / s->unsorted.size;
    return steps < WARM_UP_STEPS ? (int32_t)steps : WARM_UP_STEPS;
}

int32_t roots_plan(dp_split *s) {
    const dp_split_problem *problem = &s->problem;
    if (problem->rows) {
        for (int32_t v = 0; v < problem->num_vertices; v++)
            s->tail_bound = weight_add(s->tail_bound, given_weight(s, v));
        s->roots_left = 1;
        return problem->num_vertices;
    }
    sparse *input = &s->input;
    sparse_init(input, s->rt, problem);
    while (s->tail < input->size && !starts_tail(s, s->tail)) s->tail++;
    for (int32_t rank = s->tail; rank < input->size; rank++)
        s->tail_bound = weight_max(s->tail_bound, input->bound[rank]);
    s->roots_left = s->tail + 1;
    return larger(input->size - s->tail, input->size - warm_up_rank(s));
}

void roots_warm_up(dp_split *s) {
    sparse *input = &s->input;
    if (!input->size) return;
    /* Even a search that is stopped at once has an answer. */
    s->clique[0] = input->order[input->size - 1];
    search_record(s, s->clique, 1, sparse_weight(input, s->clique[0]), NULL, NULL);
    if (s->problem.pruning != DP_PRUNE_FULL || s->problem.no_local_search) return;
    if (!weight_less(s->best_weight, roots_bound(s))) return;
    sparse_copy_tail(input, warm_up_rank(s), &s->unsorted);
    heuristic_search(&s->heuristic, &s->unsorted, warm_up_steps(s));
    search_record(s, s->clique, 0, weight_of(0), &s->unsorted, s->heuristic.clique);
}

static void copy_matrix(const dp_split_problem *problem, dense *to) {
    dense_reset(to, problem->num_vertices);
    set_copy(to->rows, problem->rows, (size_t)to->size * to->words);
    for (int32_t v = 0; v < to->size; v++) {
        to->id[v] = v;
        to->weights[v] = problem->weights ? problem->weights[v] : weight_of(1);
        set_remove(dense_row(to, v), v);
    }
}

/* Copies the root at `rank` into s->graph, and makes it the only node, unless degrees rule it out. */
static bool open_root(dp_split *s, int32_t rank) {
    bool full = s->problem.pruning == DP_PRUNE_FULL;
    search_node root = {.bound = rank == s->tail ? s->tail_bound : s->input.bound[rank]};
    if (full && !weight_less(s->best_weight, root.bound)) return false;
    if (s->problem.rows) {
        copy_matrix(&s->problem, &s->unsorted);
    } else if (rank == s->tail) {
        sparse_copy_tail(&s->input, rank, &s->unsorted);
    } else {
        s->clique[root.clique_size++] = s->input.order[rank];
        root.clique_weight = sparse_weight(&s->input, s->clique[0]);
        search_record(s, s->clique, 1, root.clique_weight, NULL, NULL);
        sparse_copy_neighbours(&s->input, rank, &s->unsorted);
    }
    set_fill(s->scratch, s->unsorted.size);
    if (full) {
        vertex_weight limit = weight_subtract(s->best_weight, root.clique_weight);
        prune_by_degree(&s->pruner, &s->unsorted, s->scratch, limit);
        if (set_is_empty(s->scratch, s->unsorted.words)) return false;
    }
    dense_induce(&s->graph, &s->unsorted, s->scratch);
    set_fill(s->candidates, s->graph.size);
    VECTOR_PUSH(s->rt, s->nodes, root);
    return true;
}

void roots_open_next(dp_split *s) {
    rt_tick(s->rt, 1);
    if (!open_root(s, s->roots_left - 1)) s->counts.pruned_by_degree++;
    s->counts.nodes++;
    s->roots_left--; /* only now, so that an interrupt leaves the root in roots_bound */
}

vertex_weight roots_bound(const dp_split *s) {
    int32_t singles = s->roots_left > s->tail ? s->tail : s->roots_left;
    vertex_weight bound = singles ? s->input.bound_up_to[singles - 1] : weight_of(0);
    return s->roots_left > s->tail ? weight_max(bound, s->tail_bound) : bound;
}
