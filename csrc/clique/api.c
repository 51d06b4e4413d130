/* The public functions of the clique search; dwave_persist.h describes them. */
#include "clique/search.h"

/* Where a failed allocation or an interrupt lands. The search keeps the status, and stays readable. */
#define ENTER(s)                                                                                             \
    if ((s)->rt->status != DP_OK) return (s)->rt->status;                                                    \
    if (setjmp((s)->rt->escape)) return (s)->rt->status

static void check_problem(runtime *rt, const dp_split_problem *problem) {
    if (problem->num_vertices > INT32_MAX / 2) rt_fail(rt, DP_TOO_LARGE);
    if (problem->num_vertices < 0 || problem->max_size < 1) rt_fail(rt, DP_INVALID);
    const vertex_weight too_heavy = {0, (uint64_t)1 << 62};
    vertex_weight total = weight_of(0);
    for (int32_t v = 0; problem->weights && v < problem->num_vertices; v++) {
        total = weight_add(total, weight_min(problem->weights[v], too_heavy));
        if (weight_is_zero(problem->weights[v]) || !weight_less(total, too_heavy)) rt_fail(rt, DP_INVALID);
    }
}

static dp_split *create(runtime *rt, const dp_split_problem *problem) {
    check_problem(rt, problem);
    dp_split *s = RT_ZEROED(rt, dp_split, 1);
    s->rt = rt;
    s->problem = *problem;
    s->best_weight = problem->floor;
    int32_t capacity = roots_plan(s);
    dense *graphs[] = {&s->unsorted, &s->graph, &s->piece};
    for (size_t i = 0; i < 3; i++) dense_init(graphs[i], rt, capacity, problem->weights != NULL);
    s->candidates = rt_resize(rt, NULL, (size_t)capacity + 1, (words_for(capacity) + 1) * sizeof(word));
    s->scratch = RT_NEW(rt, word, words_for(capacity));
    s->clique = RT_NEW(rt, int32_t, capacity + 1);
    s->best = RT_NEW(rt, int32_t, capacity + 1);
    pruner_init(&s->pruner, rt, capacity);
    flow_init(&s->flow, rt, capacity);
    heuristic_init(&s->heuristic, rt, capacity);
    return s;
}

dp_status dp_split_create(const dp_split_problem *problem, const dp_host *host, dp_split **search) {
    runtime *volatile rt = rt_create(host);
    if (!rt) return DP_NO_MEMORY;
    if (setjmp(rt->escape)) {
        dp_status why = rt->status;
        rt_destroy(rt);
        return why;
    }
    *search = create(rt, problem);
    return DP_OK;
}

void dp_split_free(dp_split *s) {
    if (s) rt_destroy(s->rt);
}

static void describe_top_node(const dp_split *s, dp_split_piece *piece) {
    const search_node *n = top_node(s);
    *piece = (dp_split_piece){.size = s->piece.size,
                              .vertices = s->piece.id,
                              .rows = s->piece.rows,
                              .clique_size = n->clique_size,
                              .clique = s->clique,
                              .bound = n->bound};
}

static void close_handed_out(dp_split *s) {
    if (s->handed_out) s->nodes.size--;
    s->handed_out = false;
}

static dp_split_event advance(dp_split *s, int64_t work) {
    int64_t first_tick = s->rt->ticks;
    if (!s->started) roots_warm_up(s);
    s->started = true;
    close_handed_out(s);
    while (s->nodes.size || s->roots_left) {
        if (s->rt->out_of_time) return DP_SPLIT_PAUSED;
        if (!s->nodes.size) {
            roots_open_next(s);
            continue;
        }
        search_step(s);
        if (s->handed_out) return DP_SPLIT_PIECE;
        if (s->nodes.size && s->rt->ticks - first_tick >= work) return DP_SPLIT_PAUSED;
    }
    return DP_SPLIT_FINISHED;
}

dp_status dp_split_next(dp_split *s, double seconds, int64_t work, dp_split_event *event,
                        dp_split_piece *piece) {
    ENTER(s);
    s->rt->deadline = rt_seconds() + seconds;
    s->rt->out_of_time = seconds <= 0;
    *event = advance(s, work);
    if (*event == DP_SPLIT_PIECE) describe_top_node(s, piece);
    return DP_OK;
}

static void repair_rows(dp_split *s, const dp_split_piece *piece, const int8_t *rows, int64_t num_rows) {
    dense *g = &s->piece;
    dense_reset(g, piece->size);
    set_copy(g->rows, piece->rows, (size_t)g->size * g->words);
    for (int32_t v = 0; v < g->size; v++) {
        g->id[v] = piece->vertices[v];
        g->weights[v] = given_weight(s, g->id[v]);
    }
    vertex_weight so_far = weight_of(0);
    for (int32_t i = 0; i < piece->clique_size; i++)
        so_far = weight_add(so_far, given_weight(s, piece->clique[i]));
    for (int64_t row = 0; row < num_rows; row++) {
        heuristic_repair(&s->heuristic, g, rows + row * g->size);
        search_record(s, piece->clique, piece->clique_size, so_far, g, s->heuristic.clique);
    }
}

dp_status dp_split_answer(dp_split *s, const dp_split_piece *piece, const int8_t *rows, int64_t num_rows) {
    ENTER(s);
    if (!s->started) return DP_INVALID;
    repair_rows(s, piece, rows, num_rows);
    return DP_OK;
}

dp_status dp_split_set_max_size(dp_split *s, int32_t max_size) {
    if (max_size < 1) return DP_INVALID;
    s->problem.max_size = max_size;
    return DP_OK;
}

dp_status dp_split_give_up_node(dp_split *s, dp_split_event *event, dp_split_piece *piece) {
    ENTER(s);
    close_handed_out(s);
    *event = s->nodes.size ? DP_SPLIT_PIECE : DP_SPLIT_FINISHED;
    if (!s->nodes.size) return DP_OK;
    dense_induce(&s->piece, &s->graph, top_candidates(s));
    describe_top_node(s, piece);
    s->handed_out = true;
    return DP_OK;
}

dp_status dp_split_suggest(dp_split *s, const int32_t *clique, int32_t size) {
    if (size > s->input.degeneracy + 1) return DP_INVALID;
    vertex_weight total = weight_of(0);
    for (int32_t i = 0; i < size; i++) {
        if (clique[i] < 0 || clique[i] >= s->input.size) return DP_INVALID;
        total = weight_add(total, sparse_weight(&s->input, clique[i]));
    }
    if (!weight_less(s->best_weight, total)) return DP_OK;
    for (s->best_size = 0; s->best_size < size; s->best_size++) s->best[s->best_size] = clique[s->best_size];
    search_keep_best(s, total);
    return DP_OK;
}

void dp_split_report(const dp_split *s, dp_split_state *state) {
    vertex_weight bound = weight_max(s->best_weight, roots_bound(s));
    if (s->nodes.size) bound = weight_max(bound, s->nodes.at[0].bound);
    *state = (dp_split_state){.clique_size = s->best_size,
                              .clique = s->best,
                              .weight = s->best_weight,
                              .bound = bound,
                              .counts = s->counts};
    state->counts.augmentations = s->flow.augmentations;
}
