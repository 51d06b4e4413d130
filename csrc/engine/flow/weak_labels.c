/* Weak persistencies: the open arcs are implications, which are satisfied as in 2-SAT.
 *
 * Setting a closed set of literals never raises the energy of a state. So for each variable, the closures of
 * its two literals grow side by side, and the first to end without holding a complementary pair is set. The
 * other has cost no more, which keeps the work linear (Even, Itai and Shamir).
 *
 * If both hold a pair, the two literals imply each other and have one closure. Its pairs are their strong
 * component, of which nothing can be said. The rest of it is closed, as y -> z gives not z -> not y. */
#include "engine/flow/weak_labels.h"

typedef struct closure {
    int_vector literals;
    size_t scanned;
    int64_t work; /* including the next literal to scan */
    bool has_pair;
    int mark; /* for a positive literal; twice this for a negative one */
} closure;

typedef struct weak_search {
    network *net;
    uint8_t *marks; /* per variable, two bits for each closure */
    size_t undecided;
    closure sides[2];
} weak_search;

enum { DECIDED = 15, AHEAD = 8 };

static inline bool is_complete(const weak_search *l, const closure *c) {
    return c->scanned == c->literals.size || c->literals.size == 2 * l->undecided;
}

static void begin_closure(weak_search *l, closure *c, int32_t literal) {
    c->literals.size = c->scanned = 0;
    VECTOR_PUSH(l->net->rt, c->literals, literal);
    l->marks[variable_of(literal)] |= (uint8_t)(c->mark << is_negative(literal));
    c->work = network_degree(l->net, literal);
    c->has_pair = false;
}

static void scan_next(weak_search *l, closure *c) {
    const network *net = l->net;
    const int32_t literal = c->literals.at[c->scanned++], degree = network_degree(net, literal);
    VECTOR_RESERVE(net->rt, c->literals, c->literals.size + (size_t)degree);
    int32_t *queue = c->literals.at;
    size_t size = c->literals.size;
    if (c->scanned + AHEAD < size) {
        PREFETCH(&net->first[variable_of(queue[c->scanned + AHEAD])]);
        PREFETCH(&net->arcs[net->first[variable_of(queue[c->scanned + AHEAD / 2])]]);
    }
    uint8_t *restrict marks = l->marks;
    const int mark = c->mark;
    bool has_pair = c->has_pair;
    FOR_ARCS(out, net, literal) {
        const int seen = marks[variable_of(out.head)], own = mark << is_negative(out.head);
        if (seen & own || !is_open(net, out.slot)) continue;
        marks[variable_of(out.head)] = (uint8_t)(seen | own);
        has_pair |= (seen & 3 * mark) != 0;
        queue[size++] = out.head;
    }
    c->literals.size = size;
    c->has_pair = has_pair;
    if (c->scanned < size) c->work += 1 + network_degree(net, queue[c->scanned]);
    rt_tick(net->rt, 4 + degree);
}

static void decide(weak_search *l, const closure *chosen, const closure *other) {
    for (size_t i = 0; i < other->literals.size; i++)
        l->marks[variable_of(other->literals.at[i])] &= (uint8_t)(3 * chosen->mark);
    for (size_t i = 0; i < chosen->literals.size; i++) {
        const int32_t literal = chosen->literals.at[i], v = variable_of(literal);
        if (l->marks[v] == DECIDED) continue;
        if (l->marks[v] != 3 * chosen->mark) l->net->level[v] = level_for(literal, 1);
        l->marks[v] = DECIDED;
        l->undecided--;
    }
}

void network_label_weakly(network *net) {
    weak_search l = {net, RT_NEW(net->rt, uint8_t, net->size), 0, {{.mark = 1}, {.mark = 4}}};
    for (int32_t v = 0; v < net->size; v++) {
        l.marks[v] = net->level[v] ? DECIDED : 0;
        l.undecided += !net->level[v];
    }
    closure *high = &l.sides[0], *low = &l.sides[1];
    for (int32_t v = 0; v < net->size; v++) {
        if (l.marks[v] == DECIDED) continue;
        begin_closure(&l, high, literal_of(v, false));
        begin_closure(&l, low, literal_of(v, true));
        for (;;) {
            const bool low_next =
                high->has_pair == low->has_pair ? !high->has_pair && low->work < high->work : high->has_pair;
            closure *next = low_next ? low : high;
            if (is_complete(&l, next)) {
                decide(&l, next, low_next ? high : low);
                break;
            }
            scan_next(&l, next);
        }
    }
    void *blocks[] = {l.marks, high->literals.at, low->literals.at};
    RT_FREE_ALL(net->rt, blocks);
}
