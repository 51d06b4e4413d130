/* Constraints written as penalties. The rule recognises groups with at most one hot member, and reasons about
 * which member that is, in arithmetic from which the penalty has cancelled. The steps are in engine/groups/.
 *
 * Only fixings and merges leave it: a dropped label is a variable that is not hot, and a group left with two
 * members and without "none" is a pair of opposites. */
#include "engine/rules/groups.h"

#include "engine/groups/ledger.h"
#include "engine/groups/narrow.h"
#include "engine/groups/overlap.h"
#include "engine/groups/search.h"
#include "engine/groups/signs.h"

enum { THINNEST_GROUPS = 6, ALWAYS_TRIED_UP_TO = 32 };

typedef struct findings {
    hot_state best;
    weight bound;
    uint8_t *proven; /* by the cliques; some optimum agrees with the best state there */
} findings;

static labelling labelling_new(reducer *r, const hot_form *f, const partition *p, ledger *book) {
    runtime *rt = r->model.rt;
    const int32_t labels = f->size + p->count;
    labelling l = {.r = r, .rt = rt, .f = f, .p = p, .step = form_step(f), .ledger = book};
    l.random = scramble((uint64_t)r->model.num_remaining);
    l.alive = RT_NEW(rt, uint8_t, labels);
    l.survivals = RT_ZEROED(rt, uint8_t, labels);
    l.doubt = RT_ZEROED(rt, weight, labels);
    l.num_alive = RT_NEW(rt, int32_t, p->count);
    l.known = RT_NEW(rt, int32_t, p->count);
    l.refutations = RT_ZEROED(rt, uint16_t, p->count);
    l.trial = RT_NEW(rt, int32_t, p->count);
    for (int32_t label = 0; label < labels; label++) l.alive[label] = true;
    for (int32_t i = 0; i < p->count; i++) {
        l.num_alive[i] = p->first[i + 1] - p->first[i] + 1;
        l.known[i] = none_of(&l, i);
    }
    for (int32_t u = 0; u < f->size; u++)
        if (incumbent_literal(f->m, f->nodes[u]) == hot_literal(f, u)) l.known[p->group_of[u]] = u;
    return l;
}

static void labelling_free(labelling *l) {
    void *blocks[] = {l->alive, l->survivals, l->doubt, l->num_alive, l->known, l->trial, l->refutations};
    RT_FREE_ALL(l->rt, blocks);
}

static void read_labels(const labelling *l, const int32_t *labels, hot_state *state) {
    for (int32_t u = 0; u < l->f->size; u++) state->hot[u] = labels[l->p->group_of[u]] == u;
    state->energy = form_energy(l->f, state->hot);
}

/* Each group's cheapest label, and every negative coupling. */
static weight plain_bound(const labelling *l) {
    const hot_form *f = l->f;
    weight bound = W_ZERO;
    for (int32_t i = 0; i < l->p->count; i++) {
        weight least = W_ZERO;
        for (int32_t k = l->p->first[i]; k < l->p->first[i + 1]; k++)
            least = w_min(least, w_neg(f->relief[l->p->members[k]]));
        bound = w_add(bound, least);
    }
    return bound;
}

/* A colouring ends here, before its tables are built. */
static void search_first(labelling *l, findings *found) {
    const int64_t ticks = step_limit(l, 60.0 * l->f->size + 2.0 * (double)l->f->num_terms) - l->rt->ticks;
    const weight before = found->best.energy;
    search_groups(l, found->bound, ticks);
    read_labels(l, l->trial, &found->best);
    if (w_less(before, found->best.energy)) {
        read_labels(l, l->known, &found->best);
        return;
    }
    count_step(l, DP_LABEL_SEARCH, w_less(found->best.energy, before));
    for (int32_t i = 0; i < l->p->count; i++) l->known[i] = l->trial[i];
}

static void narrow_groups(labelling *l, findings *found) {
    const double effort = l->r->effort < 1 ? 1 : l->r->effort < 8 ? l->r->effort : 8;
    cost_net *net = net_of_groups(l, (int64_t)(effort * 4e6) + 4 * l->f->num_terms);
    if (!net) return;
    found->bound = w_max(found->bound, narrow_labels(net));
    ledger_settle(l);
    read_labels(l, l->known, &found->best);
}

static void export_labels(const labelling *l) {
    model *m = l->f->m;
    for (int32_t u = 0; u < l->f->size; u++)
        if (!l->alive[u]) model_fix(m, hot_literal(l->f, u) ^ 1);
    for (int32_t i = 0; i < l->p->count; i++) {
        if (l->alive[none_of(l, i)] || l->num_alive[i] > 2) continue;
        int32_t left[2] = {0}, count = 0;
        for (int32_t k = l->p->first[i]; k < l->p->first[i + 1]; k++)
            if (l->alive[l->p->members[k]]) left[count++] = hot_literal(l->f, l->p->members[k]);
        if (count == 1) model_fix(m, left[0]);
        else model_merge(m, left[0], left[1] ^ 1);
    }
}

/* The labels and the cliques may each keep a different optimum, so only one of them is exported. */
static void export_findings(labelling *l, component c, findings *found) {
    const hot_form *f = l->f;
    uint8_t *negative = found->best.hot;
    int32_t by_labels = 0, by_cliques = 0;
    const bool solved = w_less(ceiling_below(l, found->best.energy), found->bound);
    for (int32_t u = 0; u < f->size; u++) {
        negative[u] = found->best.hot[u] == f->hot_negative[u];
        by_labels += !l->alive[u] || l->num_alive[l->p->group_of[u]] == 1;
        by_cliques += found->proven[u];
    }
    incumbent_offer(f->m, c, negative);
    bound_raise(f->m, c, w_add(found->bound, f->constant));
    if (by_cliques > by_labels) count_step(l, DP_CLIQUE_BOUND, by_cliques);
    if (!solved && by_cliques <= by_labels) {
        export_labels(l);
        return;
    }
    for (int32_t u = 0; u < f->size; u++)
        if (solved || found->proven[u]) model_fix(f->m, literal_of(f->nodes[u], negative[u]));
}

static bool is_open_problem(const labelling *l, const findings *found) {
    return !w_less(ceiling_below(l, found->best.energy), found->bound) && !out_of_work(l->r);
}

static void reduce_groups(reducer *r, component c, const hot_form *f, const partition *p, bool by_labels,
                          bool by_cliques) {
    runtime *rt = r->model.rt;
    ledger book = {0};
    labelling l = labelling_new(r, f, p, &book);
    findings found = {
        {RT_NEW(rt, uint8_t, f->size), W_ZERO}, plain_bound(&l), RT_ZEROED(rt, uint8_t, f->size)};
    read_labels(&l, l.known, &found.best);
    if (may_take(&l, DP_LABEL_SEARCH)) search_first(&l, &found);
    if (by_labels && is_open_problem(&l, &found)) narrow_groups(&l, &found);
    if (by_cliques && is_open_problem(&l, &found) && may_take(&l, DP_CLIQUE_BOUND))
        found.bound = bound_by_cliques(&l, found.bound, &found.best, found.proven);
    export_findings(&l, c, &found);
    r->cut_short |= l.gave_up;
    rt_free(rt, found.best.hot);
    rt_free(rt, found.proven);
    labelling_free(&l);
}

/* Returns the number of groups that it worked with. */
static int32_t consider_component(reducer *r, component c, int32_t *place) {
    const bool always = c.size <= ALWAYS_TRIED_UP_TO && (STRESSED || r->effort > 1);
    const uint32_t thinnest = THINNEST_GROUPS * (uint32_t)(r->effort < 1     ? 1
                                                           : r->effort < 100 ? r->effort
                                                                             : 100);
    hot_form f = form_of(&r->model, c, place, r->strict);
    const bool by_cliques = always || cliques_look_useful(&f);
    int32_t num_groups = 0;
    if (by_cliques || 2 * f.num_clearable > f.size) {
        partition p = recognise_groups(&f, 2 * f.num_clearable > f.size ? 4 * thinnest : 0, r->tick_limit);
        const bool by_labels = p.count && (always || groups_look_useful(&f, &p, thinnest));
        if (by_labels || (p.count && by_cliques)) {
            form_read_linear(&f);
            reduce_groups(r, c, &f, &p, by_labels, by_cliques);
        }
        if (by_labels) num_groups = p.num_plural;
        partition_free(r->model.rt, &p);
    }
    form_free(&f);
    return num_groups;
}

void apply_groups(reducer *r) {
    model *m = &r->model;
    int32_t *place = RT_NEW(m->rt, int32_t, m->reference);
    int64_t num_groups = 0;
    FOR_COMPONENTS(c, m) {
        if (!out_of_work(r)) num_groups += consider_component(r, c, place);
    }
    if (num_groups > r->groups.found) r->groups.found = num_groups;
    rt_free(m->rt, place);
}

void report_groups(model *m, bool strict, int8_t *hot_spins, int32_t *groups) {
    const int_vector all = model_remaining(m);
    int32_t *place = RT_NEW(m->rt, int32_t, m->reference);
    hot_form f = form_of(m, (component){all.at, all.size}, place, strict);
    const partition p = recognise_groups(&f, 0, INT64_MAX);
    for (int32_t u = 0; u < f.size; u++) {
        hot_spins[f.nodes[u]] = f.hot_negative[u] ? -1 : 1;
        groups[f.nodes[u]] = p.group_of[u];
    }
}
