/* Reads persistencies from the residual network of a maximum flow. Copy 2v + side belongs to vertex v. */
#include "clique/flow.h"

/* An unseen copy one residual arc away, or -1. Conflicts lead from the side `forward` to the other, and
 * arcs with flow lead back; so `forward` = RIGHT walks the network in reverse. */
static int32_t unseen_successor(const flow *f, const dense *g, int32_t copy, int forward) {
    int side = copy & 1, other = !side;
    if (side == forward) {
        int32_t v = dense_first_conflict(g, f->unseen[other], copy >> 1);
        return v < 0 ? -1 : 2 * v + other;
    }
    for (int32_t a = f->first[side][copy >> 1]; a >= 0; a = f->arcs.at[a].next[side]) {
        const flow_arc *arc = &f->arcs.at[a];
        if (!weight_is_zero(arc->amount) && set_has(f->unseen[other], arc->end[other]))
            return 2 * arc->end[other] + other;
    }
    return -1;
}

/* Depth-first search. Appends the copies to `finished` as it leaves them, and returns the new count; or, if
 * that is NULL, gives them `count` as their component. */
static int32_t explore(flow *f, const dense *g, int32_t start, int forward, int32_t *finished,
                       int32_t count) {
    if (!set_has(f->unseen[start & 1], start >> 1)) return count;
    int32_t *path = f->queue, depth = 0;
    for (int32_t copy = start;; copy = unseen_successor(f, g, path[depth - 1], forward)) {
        rt_tick(g->rt, (int64_t)g->words);
        if (copy >= 0) {
            set_remove(f->unseen[copy & 1], copy >> 1);
            path[depth++] = copy;
            continue;
        }
        depth--;
        if (finished) finished[count++] = path[depth];
        else f->component[path[depth]] = count;
        if (!depth) return count;
    }
}

/* Kosaraju's algorithm. An arc between two components leads to the one with the lower number. */
static void number_components(flow *f, const dense *g, const word *set) {
    int32_t count = 0;
    for (int side = LEFT; side <= RIGHT; side++) set_copy(f->unseen[side], set, g->words);
    FOR_EACH(v, set, g->words)
        for (int side = LEFT; side <= RIGHT; side++)
            count = explore(f, g, 2 * v + side, LEFT, f->finished, count);
    for (int side = LEFT; side <= RIGHT; side++) set_copy(f->unseen[side], set, g->words);
    while (count--) explore(f, g, f->finished[count], RIGHT, NULL, count);
}

void flow_remove_persistencies(flow *f, const dense *g, word *set, word *taken) {
    /* What spare supply reaches holds in every optimum. */
    set_subtract(taken, set, f->unreached[LEFT], g->words);
    set_intersect(set, f->unreached[LEFT], f->unreached[RIGHT], g->words);
    /* The closed sets of the residual network are the minimum cuts, whichever maximum flow was found. So
     * its components are symmetric although the flow is not, and can be labelled as in 2-SAT. */
    number_components(f, g, set);
    FOR_EACH(v, set, g->words) {
        int32_t in = f->component[2 * v + LEFT], out = f->component[2 * v + RIGHT];
        if (in < out) set_add(taken, v);
        if (in != out) set_remove(set, v);
    }
}
