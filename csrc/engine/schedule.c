/* Runs the rules to a fixed point, cheap ones first. Each stage has its own budget of counted work, so
 * none can starve another. */
#include "engine/reducer.h"

enum { NOT_A_RULE = DP_NUM_RULES, LONGEST_REST = 8, TICKS_PER_CHANGE = 20000 };

typedef struct stage {
    int rule;
    void (*apply)(reducer *r);
    double million_ticks, ticks_per_term; /* the budget at effort 1 */
} stage;

/* Catches what the work lists miss: hubs, and triangles that changed at another corner. */
static void sweep_again(reducer *r) { enlist_all(&r->model, ALL_LISTS & ~(1u << PROBING_LIST)); }

enum { NUM_LOCAL = PROBING_LIST, TWINS_STAGE = NUM_LOCAL, ROOF_DUALITY_STAGE };

static const stage STAGES[] = {
    /* These work off their own list of changed nodes. */
    [DOMINANCE_LIST] = {DP_DOMINANCE, apply_dominance, 20, 150},
    [PAIRS_LIST] = {DP_PAIRS, apply_pairs, 40, 150},
    [TRIANGLES_LIST] = {DP_TRIANGLES, apply_triangles, 20, 100},
    [ELIMINATION_LIST] = {DP_ELIMINATION, apply_elimination, 20, 100},
    /* These read the whole model. */
    [TWINS_STAGE] = {DP_PAIRS, apply_twins, 10, 20},
    [ROOF_DUALITY_STAGE] = {DP_ROOF_DUALITY, apply_roof_duality, 30, 40},
    {DP_ELIMINATION, apply_set_elimination, 40, 200},
    {DP_SYMMETRY, apply_symmetry, 10, 20},
    {DP_DOMINANCE, apply_field_dominance, 10, 20},
    {NOT_A_RULE, sweep_again, 1, 2},
    {DP_PROBING, apply_probing, 80, 20},
    {DP_ELIMINATION, apply_wide_elimination, 100, 0},
};

enum { NUM_STAGES = sizeof STAGES / sizeof(stage) };

typedef struct stage_record {
    int64_t ticks_left;  /* 0 if the rule was not chosen */
    int64_t due_at;      /* it runs again once no more than this many variables remain */
    int rest, rest_left; /* a stage that keeps failing sits out more and more rounds */
} stage_record;

typedef struct schedule {
    reducer *r;
    dp_reduction *report;
    stage_record records[NUM_STAGES];
} schedule;

static bool may_run(const schedule *s, int id) {
    return s->records[id].ticks_left > 0 && s->r->model.num_remaining && !s->r->model.rt->out_of_time;
}

static void run_stage(schedule *s, int id) {
    model *m = &s->r->model;
    const int32_t before = m->num_remaining;
    const double start = rt_seconds();
    s->r->tick_limit = m->rt->ticks + s->records[id].ticks_left;
    STAGES[id].apply(s->r);
    s->records[id].ticks_left = s->r->tick_limit - m->rt->ticks;
    model_check(m, true);
    if (STAGES[id].rule == NOT_A_RULE) return;
    s->report->removed[STAGES[id].rule] += before - m->num_remaining;
    s->report->seconds[STAGES[id].rule] += rt_seconds() - start;
}

static void run_local_stages(schedule *s) {
    for (int id = 0; id < NUM_LOCAL; id++) {
        if (!may_run(s, id) || !s->r->model.lists[id].size) continue;
        run_stage(s, id);
        id = -1;
    }
}

/* Returns whether any stage has work left. */
static bool run_round(schedule *s) {
    reducer *r = s->r;
    bool pending = false;
    for (int id = NUM_LOCAL; id < NUM_STAGES; id++) {
        stage_record *record = &s->records[id];
        const int32_t before = r->model.num_remaining;
        if (!may_run(s, id) || before > record->due_at) continue;
        pending = true;
        if (record->rest_left-- > 0) continue;
        const int64_t start = r->model.rt->ticks;
        r->unfinished = false;
        run_stage(s, id);
        run_local_stages(s);
        const bool failed = r->model.num_remaining == before;
        /* A pass over a large model is not repeated for the sake of a handful of changes. */
        int64_t changes = (r->model.rt->ticks - start) / (1 + scaled_ticks(r, TICKS_PER_CHANGE));
        record->due_at = r->unfinished ? before : before - 1 - (changes < before / 8 ? changes : before / 8);
        record->rest = !failed ? 0 : record->rest < LONGEST_REST ? 2 * record->rest + 1 : record->rest;
        record->rest_left = record->rest / 2;
    }
    return pending;
}

static void run_schedule(reducer *r, unsigned rules, dp_reduction *report) {
    const double terms = (double)r->model.num_remaining + (double)r->model.num_couplings;
    schedule s = {.r = r, .report = report};
    for (int id = 0; id < NUM_STAGES; id++) {
        s.records[id].due_at = r->model.num_remaining;
        if (STAGES[id].rule == NOT_A_RULE || rules >> STAGES[id].rule & 1)
            s.records[id].ticks_left =
                scaled_ticks(r, 1e6 * STAGES[id].million_ticks + terms * STAGES[id].ticks_per_term);
    }
    /* Roof duality has had its turn on the input. Twins go next: they are cheap to find, and their long
     * equal rows are the worst case of the pair test. */
    s.records[ROOF_DUALITY_STAGE].due_at--;
    if (may_run(&s, TWINS_STAGE)) run_stage(&s, TWINS_STAGE);
    run_local_stages(&s);
    while (run_round(&s)) continue;
}
