/* What happens at one node of the search. */
#include "clique/search.h"

enum { PIECE_STEPS = 48 }; /* of local search, for each vertex of a piece */

void search_keep_best(dp_split *s, vertex_weight total) {
    int32_t found = s->best_size;
    if (s->input.size) s->best_size = sparse_extend(&s->input, s->best, found);
    while (found < s->best_size) total = weight_add(total, sparse_weight(&s->input, s->best[found++]));
    s->best_weight = total;
}

void search_record(dp_split *s, const int32_t *clique, int32_t size, vertex_weight so_far, const dense *g,
                   const word *more) {
    if (more) so_far = weight_add(so_far, dense_weight(g, more));
    if (!weight_less(s->best_weight, so_far)) return;
    for (int32_t i = 0; i < size; i++) s->best[i] = clique[i];
    if (more)
        FOR_EACH(v, more, g->words) s->best[size++] = g->id[v];
    s->best_size = size;
    search_keep_best(s, so_far);
}

/* What a clique among the candidates must exceed. A node's own clique is recorded, so this is not negative.
 */
static vertex_weight limit_of(const dp_split *s, const search_node *n) {
    return weight_subtract(s->best_weight, n->clique_weight);
}

static void tighten(search_node *n, vertex_weight among_candidates) {
    n->bound = weight_min(n->bound, weight_add(n->clique_weight, among_candidates));
}

static void take(dp_split *s, search_node *n, int32_t v) {
    s->clique[n->clique_size++] = s->graph.id[v];
    n->clique_weight = weight_add(n->clique_weight, s->graph.weights[v]);
}

static void close_node(dp_split *s, int64_t *cause) {
    s->nodes.size--;
    ++*cause;
}

/* Lists the node's branches from a colouring, and lowers its bound. False if there are none. */
static bool colour(dp_split *s, search_node *n, vertex_weight limit) {
    VECTOR_RESERVE(s->rt, s->branches, n->first_branch + (size_t)s->graph.size);
    branch *branches = s->branches.at + n->first_branch;
    int32_t count = colouring_branches(&s->pruner.colours, &s->graph, top_candidates(s), limit, branches);
    n->end_branch = n->first_branch + (size_t)count;
    tighten(n, count ? branches[count - 1].bound : limit);
    return count > 0;
}

/* Applies roof duality, starting from the flow that the node inherited. True if any candidate went. */
static bool remove_persistencies(dp_split *s, search_node *n) {
    const dense *g = &s->graph;
    word *set = top_candidates(s);
    size_t inherited = s->problem.cold_flows ? 0 : n->end_arc - n->first_arc;
    flow_maximise(&s->flow, g, set, inherited ? s->arcs.at + n->first_arc : NULL, inherited);
    n->end_arc = n->first_arc = s->nodes.size > 1 ? n[-1].end_arc : 0;
    VECTOR_RESERVE(s->rt, s->arcs, n->first_arc + s->flow.arcs.size);
    for (size_t a = 0; a < s->flow.arcs.size; a++) s->arcs.at[n->end_arc++] = s->flow.arcs.at[a];

    int32_t before = set_count(set, g->words);
    flow_remove_persistencies(&s->flow, g, set, s->scratch);
    FOR_EACH(v, s->scratch, g->words) take(s, n, v);
    search_record(s, s->clique, n->clique_size, n->clique_weight, NULL, NULL);
    tighten(n, weight_half(dense_weight(g, set)));
    return set_count(set, g->words) < before;
}

/* Roof duality and domination pay where a clique could hold a large share of the candidates. */
static bool is_very_dense(const dp_split *s, const search_node *n) {
    vertex_weight half = weight_half(dense_weight(&s->graph, top_candidates(s)));
    return weight_less(half, weight_subtract(weight_max(n->bound, n->clique_weight), n->clique_weight));
}

static bool reduce(dp_split *s, search_node *n) {
    bool dropped = prune_dominated(&s->pruner, &s->graph, top_candidates(s));
    return remove_persistencies(s, n) || dropped;
}

/* The last efforts to save a child call. True if the node changed; otherwise s->piece is its graph. */
static bool shrink_piece(dp_split *s, search_node *n) {
    word *set = top_candidates(s);
    vertex_weight limit = limit_of(s, n);
    dense_induce(&s->piece, &s->graph, set);
    set_fill(s->scratch, s->piece.size);
    if (prune_by_probing(&s->pruner, &s->piece, s->scratch, limit)) {
        set_clear(set, s->graph.words);
        FOR_EACH(v, s->scratch, s->piece.words) set_add(set, s->piece.source[v]);
        return true;
    }
    if (s->problem.no_local_search) return reduce(s, n);
    heuristic_search(&s->heuristic, &s->piece, PIECE_STEPS);
    search_record(s, s->clique, n->clique_size, n->clique_weight, &s->piece, s->heuristic.clique);
    return weight_less(limit, limit_of(s, n)) || reduce(s, n);
}

static bool fits(const dp_split *s) {
    return set_count(top_candidates(s), s->graph.words) <= s->problem.max_size;
}

static bool is_subtree_to_hand_out(const dp_split *s) {
    return s->problem.subtrees && (s->nodes.size > 1 || s->roots_left < s->tail || fits(s));
}

static void hand_out(dp_split *s) {
    dense_induce(&s->piece, &s->graph, top_candidates(s));
    s->handed_out = true;
}

/* Returns the count to raise if the node is ruled out, else NULL. */
static int64_t *examine_fully(dp_split *s, search_node *n) {
    int64_t *cause = &s->counts.pruned_by_colouring;
    while (weight_less(s->best_weight, n->bound) && colour(s, n, limit_of(s, n))) {
        if (is_very_dense(s, n) && reduce(s, n)) {
            cause = &s->counts.pruned_by_persistency;
        } else if (is_subtree_to_hand_out(s)) {
            hand_out(s);
            return NULL;
        } else if (!fits(s)) {
            return NULL;
        } else {
            cause = &s->counts.pruned_by_probing;
            if (probing_rules_out(&s->pruner, &s->graph, top_candidates(s), limit_of(s, n))) break;
            if (shrink_piece(s, n)) continue;
            if (!weight_less(s->best_weight, n->bound)) break;
            s->handed_out = true;
            return NULL;
        }
    }
    return cause;
}

/* The same at the two lower levels, where a colouring only gives the bound that is reported. */
static int64_t *examine_plainly(dp_split *s, search_node *n) {
    if (set_is_empty(top_candidates(s), s->graph.words)) return &s->counts.pruned_by_degree;
    if (s->problem.pruning == DP_PRUNE_PERSISTENCY) remove_persistencies(s, n);
    if (set_is_empty(top_candidates(s), s->graph.words)) return &s->counts.pruned_by_persistency;
    if (fits(s) || is_subtree_to_hand_out(s)) {
        colour(s, n, weight_of(0));
        hand_out(s);
    }
    return NULL;
}

static int32_t vertex_of_lowest_degree(dense *g, const word *set) {
    int32_t lowest = -1;
    dense_degrees(g, set);
    FOR_COMMON(v, set, set, g->words)
        if (lowest < 0 || g->degree[v] <= g->degree[lowest]) lowest = v;
    return lowest;
}

static void split_at(dp_split *s, int32_t v) {
    VECTOR_RESERVE(s->rt, s->nodes, s->nodes.size + 1);
    search_node *without = top_node(s), *with = without + 1;
    word *set = top_candidates(s);
    set_remove(set, v);
    if (s->problem.pruning != DP_PRUNE_FULL || fits(s)) without->examined = false;
    set_intersect(set + s->graph.words, set, dense_row(&s->graph, v), s->graph.words);
    *with = *without;
    with->first_branch = with->end_branch;
    with->examined = false;
    take(s, with, v);
    s->nodes.size++;
    s->counts.nodes++;
    search_record(s, s->clique, with->clique_size, with->clique_weight, NULL, NULL);
}

void search_step(dp_split *s) {
    search_node *n = top_node(s);
    bool full = s->problem.pruning == DP_PRUNE_FULL;
    rt_tick(s->rt, 16);
    if (!n->examined) {
        int64_t *cause = full ? examine_fully(s, n) : examine_plainly(s, n);
        n->examined = true;
        if (cause) close_node(s, cause);
        if (cause || s->handed_out) return;
    }
    if (!full) {
        split_at(s, vertex_of_lowest_degree(&s->graph, top_candidates(s)));
        return;
    }
    if (n->end_branch > n->first_branch) {
        branch next = s->branches.at[--n->end_branch];
        tighten(n, next.bound);
        if (weight_less(s->best_weight, n->bound)) {
            split_at(s, next.vertex);
            return;
        }
    }
    close_node(s, &s->counts.pruned_by_colouring);
}
