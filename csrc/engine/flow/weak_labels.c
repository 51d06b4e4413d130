/* Weak persistencies: Tarjan's strong components of the residual network, labelled as in 2-SAT.
 *
 * Components finish after all that they reach, so making one true leaves no open arc from a true
 * literal to any other. Setting such a closed set never raises the energy of a state. */
#include "engine/flow/weak_labels.h"

enum { FINISHED = INT32_MAX };

typedef struct visit {
    int32_t literal, next_arc, number;
} visit;

typedef struct component_search {
    network *net;
    int32_t *low; /* 0 if unseen, else the lowest visit number known to be in the same component */
    int32_t count;
    VECTOR(visit) path;
    int_vector unfinished;
} component_search;

static void begin_visit(component_search *s, int32_t literal) {
    s->low[literal] = ++s->count;
    VECTOR_PUSH(s->net->rt, s->path, ((visit){literal, 0, s->count}));
    VECTOR_PUSH(s->net->rt, s->unfinished, literal);
    rt_tick(s->net->rt, 4 + network_degree(s->net, literal));
    if (!worth_prefetching(s->net, literal)) return;
    FOR_ARCS(out, s->net, literal) {
        PREFETCH(&s->low[out.head]);
        PREFETCH(&s->net->arcs[s->net->first[variable_of(out.head)]]);
    }
}

static void finish_component(component_search *s, visit root) {
    int32_t complement = s->low[root.literal ^ 1];
    bool holds_complement = complement >= root.number && complement != FINISHED;
    bool becomes_true = !holds_complement && !s->net->level[variable_of(root.literal)];
    for (int32_t literal = NO_LITERAL; literal != root.literal;) {
        literal = s->unfinished.at[--s->unfinished.size];
        s->low[literal] = FINISHED;
        if (becomes_true) s->net->level[variable_of(literal)] = level_for(literal, 1);
    }
}

/* Returns the next unseen literal that the visit reaches, or NO_LITERAL. */
static int32_t advance(component_search *s, visit *top) {
    const network *net = s->net;
    int32_t *own_low = &s->low[top->literal];
    for (int32_t degree = network_degree(net, top->literal); top->next_arc < degree; top->next_arc++) {
        arc out = arc_from(net, top->literal, top->next_arc);
        int32_t low = s->low[out.head];
        if (low >= *own_low || !is_open(net, out.slot)) continue;
        if (!low) return out.head;
        *own_low = low;
    }
    return NO_LITERAL;
}

void network_label_weakly(network *net) {
    component_search s = {.net = net, .low = RT_NEW(net->rt, int32_t, 2 * (size_t)net->size)};
    for (int32_t literal = 0; literal < 2 * net->size; literal++)
        s.low[literal] = net->level[variable_of(literal)] ? FINISHED : 0;
    for (int32_t start = 0; start < 2 * net->size; start++) {
        if (s.low[start] || net->level[variable_of(start)]) continue;
        begin_visit(&s, start);
        while (s.path.size) {
            visit *top = &s.path.at[s.path.size - 1];
            int32_t next = advance(&s, top);
            if (next != NO_LITERAL) {
                begin_visit(&s, next);
                continue;
            }
            if (s.low[top->literal] == top->number) finish_component(&s, *top);
            s.path.size--;
        }
    }
    void *blocks[] = {s.low, s.path.at, s.unfinished.at};
    RT_FREE_ALL(net->rt, blocks);
}
