#include "engine/rules/probing/patience.h"

/* In ticks at effort 1. Removing a share of the model earns that share of WORTH_OF_ALL. */
enum { LONGEST_WAIT = 12000000, CREDIT = 3000000, BLIND_CREDIT = 10000, WORTH_OF_ALL = 200000000 };
enum { CREDIT_PER_COUPLING = 20, BLIND_CREDIT_PER_COUPLING = 6, RICH_PROBE_LABELS = 8, FEWEST_PROBES = 16 };

static int64_t longest_wait(const reducer *r) { return scaled_ticks(r, LONGEST_WAIT); }

bool has_patience(const reducer *r, const patience *p) {
    const double credit = CREDIT + CREDIT_PER_COUPLING * (double)r->model.num_couplings;
    return p->fruitless_ticks < longest_wait(r) && p->debt < scaled_ticks(r, credit);
}

/* A probe reads at least its neighbours' rows. */
bool is_too_dense(const reducer *r) {
    const double degree = 2 * (double)r->model.num_couplings / r->model.num_remaining;
    return FEWEST_PROBES * degree * degree > LONGEST_WAIT * (r->effort > 1 ? r->effort : 1);
}

/* Setting v labels a neighbour outright if 2 |J| + |h| there exceeds the sum of its couplings. */
bool is_blind(model *m, int32_t v, weight gap) {
    if (!w_less(w_twice(m->nodes[v].strength), gap)) return false;
    rt_tick(m->rt, m->nodes[v].degree);
    FOR_ROW(e, m, v) {
        const node_data *n = &m->nodes[e->node];
        const weight field = w_abs(n->field), push = w_add(w_twice(w_abs(e->coupling)), field);
        if (!w_less(w_twice(push), w_sub(n->strength, field))) return false;
    }
    return true;
}

int64_t ticks_for_probe(const reducer *r, const patience *p, bool blind) {
    const double credit = BLIND_CREDIT + BLIND_CREDIT_PER_COUPLING * (double)r->model.num_couplings;
    const int64_t allowed = blind ? scaled_ticks(r, credit) : longest_wait(r);
    return blind && p->blind_ticks >= allowed ? 0 : allowed;
}

/* Labels become implications, on which later probes build. So a probe that is rich in them is worth its
 * ticks even if it removes nothing. */
void book_probe(reducer *r, patience *p, probe_report probe) {
    const int64_t earned = scaled_ticks(r, (double)WORTH_OF_ALL * probe.removed / p->first_size);
    if (probe.removed && r->tick_limit < INT64_MAX / 4) r->tick_limit += earned;
    p->fruitless_ticks = probe.removed ? 0 : p->fruitless_ticks + probe.ticks;
    p->debt += probe.labels >= RICH_PROBE_LABELS ? -probe.ticks : probe.ticks;
    if (probe.removed) p->debt -= earned;
    if (p->debt < 0) p->debt = 0;
    if (probe.blind) p->blind_ticks = probe.labels || probe.removed ? 0 : p->blind_ticks + probe.ticks;
}
