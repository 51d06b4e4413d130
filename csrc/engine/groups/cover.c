/* Takes the constraints back out of a sum of squared penalties: finds a clique around a heavy coupling, takes
 * its lightest coupling off all its pairs, and goes on with what is left. */
#include "engine/groups/cover.h"

enum { MOST_CLIQUES_EACH = 8 };

typedef struct covering {
    const hot_form *f;
    clique_cover cover;
    int32_t *level;   /* 0, or for a candidate the number of members that it is joined to */
    int32_t *friends; /* of a candidate, among the others */
    weight *lightest; /* of a candidate's spare couplings to the members */
    int32_t *num_cliques;
    int_vector candidates;
} covering;

void cover_add_spare(const hot_form *f, clique_cover *cover, int32_t c, weight amount, int32_t *marks) {
    FOR_MEMBERS(u, cover, c) marks[*u] = true;
    FOR_MEMBERS(u, cover, c) {
        weight *spare = cover->spare + cover->first_spare[*u];
        FOR_COUPLINGS(e, f, *u) {
            if (marks[f->place[e->node]]) *spare = w_add(*spare, amount);
            spare++;
        }
        rt_tick(f->m->rt, form_degree(f, *u));
    }
    FOR_MEMBERS(u, cover, c) marks[*u] = false;
}

/* Makes u the next member, and keeps the candidates whose coupling to it is at least `least`. */
static void join_clique(covering *c, int32_t u, int32_t level, weight least) {
    const hot_form *f = c->f;
    const weight *spare = c->cover.spare + c->cover.first_spare[u];
    VECTOR_PUSH(f->m->rt, c->cover.members, u);
    c->num_cliques[u]++;
    FOR_COUPLINGS(e, f, u) {
        const int32_t v = f->place[e->node];
        const weight coupling = *spare++;
        if (c->level[v] != level || w_less(coupling, least)) continue;
        c->lightest[v] = level ? w_min(c->lightest[v], coupling) : coupling;
        if (!c->level[v]++) VECTOR_PUSH(f->m->rt, c->candidates, v);
    }
    size_t kept = 0;
    for (size_t k = 0; k < c->candidates.size; k++) {
        const int32_t v = c->candidates.at[k];
        if (c->level[v] > level) c->candidates.at[kept++] = v;
        else c->level[v] = 0;
    }
    rt_tick(f->m->rt, form_degree(f, u) + (int64_t)c->candidates.size);
    c->candidates.size = kept;
}

/* Members of the constraint that holds the first two are all joined to each other; chance neighbours are not.
 */
static void count_friends(covering *c, weight least) {
    const hot_form *f = c->f;
    for (size_t k = 0; k < c->candidates.size; k++) {
        const int32_t u = c->candidates.at[k];
        const weight *spare = c->cover.spare + c->cover.first_spare[u];
        c->friends[u] = 0;
        FOR_COUPLINGS(e, f, u) c->friends[u] += !w_less(*spare++, least) && c->level[f->place[e->node]];
        rt_tick(f->m->rt, form_degree(f, u));
    }
}

static void add_clique(covering *c, int32_t seed, int32_t partner, weight capacity) {
    clique_cover *cover = &c->cover;
    const weight least = w_max(w_divided(capacity, 5), w_from(1));
    join_clique(c, seed, 0, least);
    join_clique(c, partner, 1, least);
    for (int32_t level = 2; c->candidates.size; level++) {
        if (level == 2 || (level < 6 && c->candidates.size < 64)) count_friends(c, least);
        int32_t best = c->candidates.at[0];
        for (size_t k = 1; k < c->candidates.size; k++)
            if (c->friends[c->candidates.at[k]] > c->friends[best]) best = c->candidates.at[k];
        capacity = w_min(capacity, c->lightest[best]);
        join_clique(c, best, level, least);
    }
    VECTOR_PUSH(c->f->m->rt, cover->first, (int32_t)cover->members.size);
    VECTOR_PUSH(c->f->m->rt, cover->capacity, capacity);
    cover_add_spare(c->f, cover, cover->count++, w_neg(capacity), c->level);
}

/* Adds a clique around the seed's heaviest spare coupling, unless that is far lighter than its first was. */
static void cover_seed(covering *c, int32_t seed) {
    const hot_form *f = c->f;
    const weight *spare = c->cover.spare + c->cover.first_spare[seed];
    weight heaviest = W_ZERO, at_first = W_ZERO;
    int32_t partner = -1;
    FOR_COUPLINGS(e, f, seed) {
        if (w_less(heaviest, *spare)) heaviest = *spare, partner = f->place[e->node];
        at_first = w_max(at_first, w_abs(e->coupling));
        spare++;
    }
    rt_tick(f->m->rt, form_degree(f, seed));
    if (w_less(at_first, heaviest)) add_clique(c, seed, partner, heaviest);
    else c->num_cliques[seed] = MOST_CLIQUES_EACH;
}

static void index_by_variable(runtime *rt, clique_cover *cover, int32_t size) {
    int32_t *first = cover->first_of = RT_ZEROED(rt, int32_t, size + 2);
    cover->cliques_of = RT_NEW(rt, int32_t, cover->members.size);
    for (size_t k = 0; k < cover->members.size; k++) first[cover->members.at[k] + 2]++;
    for (int32_t u = 0; u < size; u++) first[u + 2] += first[u + 1];
    for (int32_t c = 0; c < cover->count; c++) {
        FOR_MEMBERS(u, cover, c) cover->cliques_of[first[*u + 1]++] = c;
    }
}

clique_cover cover_by_cliques(const hot_form *f, int64_t tick_limit) {
    runtime *rt = f->m->rt;
    covering c = {.f = f,
                  .level = RT_ZEROED(rt, int32_t, f->size),
                  .friends = RT_NEW(rt, int32_t, f->size),
                  .lightest = RT_NEW(rt, weight, f->size),
                  .num_cliques = RT_ZEROED(rt, int32_t, f->size)};
    weight *spare = c.cover.spare = RT_NEW(rt, weight, f->num_terms);
    c.cover.first_spare = RT_NEW(rt, size_t, f->size);
    for (int32_t u = 0; u < f->size; u++) {
        c.cover.first_spare[u] = (size_t)(spare - c.cover.spare);
        FOR_COUPLINGS(e, f, u) *spare++ = form_coupling(f, u, e);
        rt_tick(rt, form_degree(f, u));
    }
    VECTOR_PUSH(rt, c.cover.first, 0);
    /* In rounds, so that a light clique does not take from a heavy one that is still to come. */
    for (int32_t round = 1; round <= MOST_CLIQUES_EACH; round++) {
        for (int32_t u = 0; u < f->size && rt->ticks < tick_limit && !rt->out_of_time; u++)
            if (c.num_cliques[u] < round) cover_seed(&c, u);
    }
    index_by_variable(rt, &c.cover, f->size);
    void *blocks[] = {c.level, c.friends, c.lightest, c.num_cliques, c.candidates.at};
    RT_FREE_ALL(rt, blocks);
    return c.cover;
}

void cover_free(runtime *rt, clique_cover *cover) {
    void *blocks[] = {cover->first.at,   cover->members.at,  cover->capacity.at, cover->first_of,
                      cover->cliques_of, cover->first_spare, cover->spare};
    RT_FREE_ALL(rt, blocks);
}
