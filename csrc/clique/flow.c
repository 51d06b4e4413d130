#include "clique/flow.h"

void flow_init(flow *f, runtime *rt, int32_t capacity) {
    size_t words = words_for(capacity), copies = 2 * (size_t)capacity;
    for (int side = LEFT; side <= RIGHT; side++) {
        f->first[side] = RT_NEW(rt, int32_t, capacity);
        f->spare[side] = RT_NEW(rt, vertex_weight, capacity);
        f->via[side] = RT_NEW(rt, int32_t, capacity);
        f->unreached[side] = RT_NEW(rt, word, words);
        f->unseen[side] = RT_NEW(rt, word, words);
    }
    f->wanting = RT_NEW(rt, word, words);
    f->queue = RT_NEW(rt, int32_t, copies);
    f->finished = RT_NEW(rt, int32_t, copies);
    f->component = RT_NEW(rt, int32_t, copies);
}

static void add_to_arc(flow *f, runtime *rt, int32_t from, int32_t to, vertex_weight amount) {
    int32_t a = f->first[RIGHT][to];
    while (a >= 0 && f->arcs.at[a].end[LEFT] != from) a = f->arcs.at[a].next[RIGHT];
    if (a >= 0) {
        f->arcs.at[a].amount = weight_add(f->arcs.at[a].amount, amount);
        return;
    }
    if (f->arcs.size == INT32_MAX) rt_fail(rt, DP_TOO_LARGE);
    flow_arc arc = {amount, {from, to}, {f->first[LEFT][from], f->first[RIGHT][to]}};
    f->first[LEFT][from] = f->first[RIGHT][to] = (int32_t)f->arcs.size;
    VECTOR_PUSH(rt, f->arcs, arc);
}

static void use_spare(flow *f, int32_t from, int32_t to, vertex_weight amount) {
    f->spare[LEFT][from] = weight_subtract(f->spare[LEFT][from], amount);
    f->spare[RIGHT][to] = weight_subtract(f->spare[RIGHT][to], amount);
    if (weight_is_zero(f->spare[RIGHT][to])) set_remove(f->wanting, to);
}

/* Sends all that the path in f->via can carry. */
static void augment(flow *f, runtime *rt, int32_t source, int32_t sink) {
    vertex_weight amount = weight_min(f->spare[LEFT][source], f->spare[RIGHT][sink]);
    for (int32_t u = f->via[RIGHT][sink]; u != source;) {
        const flow_arc *back = &f->arcs.at[f->via[LEFT][u]];
        amount = weight_min(amount, back->amount);
        u = f->via[RIGHT][back->end[RIGHT]];
    }
    for (int32_t v = sink;;) {
        int32_t u = f->via[RIGHT][v];
        add_to_arc(f, rt, u, v, amount);
        if (u == source) break;
        flow_arc *back = &f->arcs.at[f->via[LEFT][u]];
        back->amount = weight_subtract(back->amount, amount);
        v = back->end[RIGHT];
    }
    use_spare(f, source, sink, amount);
    f->augmentations++;
}

/* Breadth-first search for a right copy with spare demand; -1 if there is none. */
static int32_t find_sink(flow *f, const dense *g, int32_t source) {
    for (int side = LEFT; side <= RIGHT; side++) set_copy(f->unseen[side], f->unreached[side], g->words);
    set_remove(f->unseen[LEFT], source);
    f->queue[0] = source;
    for (int32_t head = 0, tail = 1; head < tail; head++) {
        int32_t u = f->queue[head], v = dense_first_conflict(g, f->wanting, u);
        rt_tick(g->rt, 4 * (int64_t)g->words);
        if (v >= 0) {
            f->via[RIGHT][v] = u;
            return v;
        }
        while ((v = dense_first_conflict(g, f->unseen[RIGHT], u)) >= 0) {
            set_remove(f->unseen[RIGHT], v);
            f->via[RIGHT][v] = u;
            for (int32_t a = f->first[RIGHT][v]; a >= 0; a = f->arcs.at[a].next[RIGHT]) {
                int32_t supplier = f->arcs.at[a].end[LEFT];
                if (weight_is_zero(f->arcs.at[a].amount) || !set_has(f->unseen[LEFT], supplier)) continue;
                set_remove(f->unseen[LEFT], supplier);
                f->via[LEFT][supplier] = a;
                f->queue[tail++] = supplier;
            }
        }
    }
    return -1;
}

void flow_maximise(flow *f, const dense *g, const word *set, const flow_arc *start, size_t count) {
    f->arcs.size = 0;
    set_copy(f->wanting, set, g->words);
    for (int side = LEFT; side <= RIGHT; side++) {
        set_copy(f->unreached[side], set, g->words);
        FOR_COMMON(v, set, set, g->words) f->first[side][v] = -1, f->spare[side][v] = g->weights[v];
    }
    for (size_t i = 0; i < count; i++) {
        int32_t from = start[i].end[LEFT], to = start[i].end[RIGHT];
        if (!set_has(set, from) || !set_has(set, to) || weight_is_zero(start[i].amount)) continue;
        add_to_arc(f, g->rt, from, to, start[i].amount);
        use_spare(f, from, to, start[i].amount);
    }
    FOR_EACH(source, set, g->words) {
        while (!weight_is_zero(f->spare[LEFT][source]) && set_has(f->unreached[LEFT], source)) {
            int32_t sink = find_sink(f, g, source);
            if (sink >= 0) augment(f, g->rt, source, sink);
            else /* No path will ever lead out of what this search saw. */
                for (int side = LEFT; side <= RIGHT; side++)
                    set_copy(f->unreached[side], f->unseen[side], g->words);
        }
    }
}
