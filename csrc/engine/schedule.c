/* Runs the rules to a fixed point, cheap ones first, within a budget of counted work. */
#include "engine/reducer.h"

/* The budget at effort 1. Local rules get it twice, so they can always follow up the last global one. */
enum { BASE_TICKS = 100000000, TICKS_PER_TERM = 60, LONGEST_REST = 8 };

typedef struct stage {
    dp_rule rule;
    void (*apply)(reducer *r);
} stage;

/* These work off their own list of changed nodes, in the order of list_id. */
static const stage LOCAL_STAGES[] = {
    {DP_DOMINANCE, apply_dominance},
    {DP_PAIRS, apply_pairs},
    {DP_TRIANGLES, apply_triangles},
    {DP_ELIMINATION, apply_elimination},
};

/* Catches what the lists miss: hubs, and triangles that changed at another corner. */
static void sweep_again(reducer *r) { enlist_all(&r->model, ALL_LISTS & ~(1u << PROBING_LIST)); }

/* These read the whole model. Roof duality has already had a turn, on the input. */
enum { TWINS_STAGE, ROOF_DUALITY_STAGE };
static const stage GLOBAL_STAGES[] = {
    [TWINS_STAGE] = {DP_PAIRS, apply_twins},
    [ROOF_DUALITY_STAGE] = {DP_ROOF_DUALITY, apply_roof_duality},
    {DP_ELIMINATION, apply_set_elimination},
    {DP_SYMMETRY, apply_symmetry},
    {DP_DOMINANCE, apply_field_dominance},
    {DP_NUM_RULES, sweep_again},
    {DP_PROBING, apply_probing},
    {DP_ELIMINATION, apply_wide_elimination},
};

enum { NUM_LOCAL = sizeof LOCAL_STAGES / sizeof(stage), NUM_GLOBAL = sizeof GLOBAL_STAGES / sizeof(stage) };

typedef struct stage_record {
    int32_t idle_at;     /* the number of variables at which it last had nothing left to do */
    int rest, rest_left; /* a stage that keeps failing sits out more and more rounds */
} stage_record;

typedef struct schedule {
    reducer *r;
    unsigned rules;
    int64_t budget, start;
    dp_reduction *report;
} schedule;

static bool is_chosen(const schedule *s, stage st) {
    return st.rule == DP_NUM_RULES || s->rules >> st.rule & 1;
}

static void run_stage(schedule *s, stage st) {
    int32_t before = s->r->model.num_remaining;
    double start = rt_seconds();
    st.apply(s->r);
    model_check(&s->r->model, true);
    if (st.rule == DP_NUM_RULES) return;
    s->report->removed[st.rule] += before - s->r->model.num_remaining;
    s->report->seconds[st.rule] += rt_seconds() - start;
}

static void run_local_stages(schedule *s) {
    s->r->tick_limit = s->start + 2 * s->budget;
    for (int id = 0; id < NUM_LOCAL && !out_of_work(s->r); id++) {
        if (!is_chosen(s, LOCAL_STAGES[id]) || !s->r->model.lists[id].size) continue;
        run_stage(s, LOCAL_STAGES[id]);
        id = -1;
    }
    s->r->tick_limit = s->start + s->budget;
}

/* Returns whether any stage has work left. */
static bool run_round(schedule *s, stage_record *records) {
    reducer *r = s->r;
    bool pending = false;
    for (int i = 0; i < NUM_GLOBAL && r->model.num_remaining && !out_of_work(r); i++) {
        stage_record *record = &records[i];
        int32_t before = r->model.num_remaining;
        if (!is_chosen(s, GLOBAL_STAGES[i]) || record->idle_at == before) continue;
        pending = true;
        if (record->rest_left-- > 0) continue;
        r->unfinished = false;
        run_stage(s, GLOBAL_STAGES[i]);
        run_local_stages(s);
        bool failed = r->model.num_remaining == before;
        if (failed && !r->unfinished) record->idle_at = before;
        record->rest = !failed ? 0 : record->rest < LONGEST_REST ? 2 * record->rest + 1 : record->rest;
        record->rest_left = record->rest / 2;
    }
    return pending;
}

static void run_schedule(reducer *r, unsigned rules, dp_reduction *report) {
    const model *m = &r->model;
    double terms = (double)m->num_remaining + (double)m->num_couplings;
    schedule s = {r, rules, scaled_ticks(r, BASE_TICKS + TICKS_PER_TERM * terms), m->rt->ticks, report};
    stage_record records[NUM_GLOBAL] = {[ROOF_DUALITY_STAGE] = {.idle_at = m->num_remaining}};
    /* Twins go first: they are cheap to find, and their long equal rows are the worst case of the pair test.
     */
    r->tick_limit = s.start + s.budget;
    if (is_chosen(&s, GLOBAL_STAGES[TWINS_STAGE])) run_stage(&s, GLOBAL_STAGES[TWINS_STAGE]);
    run_local_stages(&s);
    while (run_round(&s, records)) continue;
}
