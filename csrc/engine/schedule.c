/* Runs the rules to a fixed point, cheap ones first. Each stage has its own budget of counted work, so
 * none can starve another. */
#include "engine/schedule.h"

#include <string.h>

#include "engine/model/audit.h"
#include "engine/model/check.h"
#include "engine/rules/dominance.h"
#include "engine/rules/elimination.h"
#include "engine/rules/elimination/sets.h"
#include "engine/rules/groups.h"
#include "engine/rules/pairs.h"
#include "engine/rules/probing.h"
#include "engine/rules/probing/propagation.h"
#include "engine/rules/roof_duality.h"
#include "engine/rules/symmetry.h"
#include "engine/rules/triangles.h"
#include "engine/rules/twins.h"

/* Local stages run whenever their lists hold a node. The others read the whole model, and take turns in the
 * order of their tiers. Within a tier, the order is that of the table. */
typedef enum tier {
    LOCAL,
    OPENING,
    FLOW,
    STRUCTURE,
    SETS,
    GAUGE,
    SWEEP,
    SEARCH,
    LAST_RESORT,
    NUM_TIERS
} tier;

typedef enum list_use { NO_LIST, CHANGED_NODES } list_use;

typedef struct stage {
    const char *rule; /* NULL for a stage that always runs */
    void (*apply)(reducer *r);
    tier tier;
    list_use list;
    double million_ticks, ticks_per_term; /* the budget at effort 1 */
} stage;

static void sweep_again(reducer *r);

/* A rule's rows stand together. The order of the names is public, so a new rule goes last. */
/* clang-format off */
static const stage STAGES[] = {
    {NULL,           sweep_again,            SWEEP,       NO_LIST,         1,   2},
    {"symmetry",     apply_symmetry,         GAUGE,       NO_LIST,        10,  20},
    {"dominance",    apply_dominance,        LOCAL,       CHANGED_NODES,  20, 150},
    {"dominance",    apply_field_dominance,  GAUGE,       NO_LIST,        10,  20},
    {"pairs",        apply_pairs,            LOCAL,       CHANGED_NODES,  40, 150},
    {"pairs",        apply_twins,            OPENING,     NO_LIST,        10,  20},
    {"triangles",    apply_triangles,        LOCAL,       CHANGED_NODES,  20, 100},
    {"elimination",  apply_elimination,      LOCAL,       CHANGED_NODES,  20, 100},
    {"elimination",  apply_set_elimination,  SETS,        NO_LIST,        40, 200},
    {"elimination",  apply_wide_elimination, LAST_RESORT, NO_LIST,       100,   0},
    {"roof_duality", apply_roof_duality,     FLOW,        NO_LIST,        30,  40},
    {"probing",      apply_propagation,      LOCAL,       CHANGED_NODES,  20,  20},
    {"probing",      apply_probing,          SEARCH,      CHANGED_NODES,  80,  20},
    {"groups",       apply_groups,           STRUCTURE,   NO_LIST,       600, 1000},
};
/* clang-format on */

enum { NUM_STAGES = sizeof STAGES / sizeof(stage), NO_RULE = -1, LONGEST_REST = 8, TICKS_PER_CHANGE = 20000 };

const char *rule_name(int number) {
    const char *last = "";
    for (const stage *row = STAGES; row < STAGES + NUM_STAGES; row++) {
        if (!row->rule || !strcmp(row->rule, last)) continue;
        if (!number--) return row->rule;
        last = row->rule;
    }
    return NULL;
}

int rule_number(const char *name) {
    for (int number = 0; name && rule_name(number); number++)
        if (!strcmp(rule_name(number), name)) return number;
    return NO_RULE;
}

/* A stage that was chosen. */
typedef struct stage_record {
    const stage *stage;
    int rule, list;
    void *memory;
    int64_t ticks_left;
    int64_t due_at;      /* it runs again once no more than this many variables remain */
    int rest, rest_left; /* a stage that keeps failing sits out more and more rounds */
    bool cut_short;
} stage_record;

typedef struct schedule {
    reducer *r;
    dp_reduction *report;
    stage_record records[NUM_STAGES]; /* in the order of their turns */
    int count, num_local, num_lists;
} schedule;

/* Catches what the local stages' lists miss: hubs, and triangles that changed at another corner. */
static void sweep_again(reducer *r) { enlist_all(&r->model, r->local_lists); }

static bool may_run(const schedule *s, const stage_record *record) {
    return record->ticks_left > 0 && s->r->model.num_remaining && !s->r->model.rt->out_of_time;
}

static void run_stage(schedule *s, stage_record *record) {
    reducer *r = s->r;
    model *m = &r->model;
    const int32_t before = m->num_remaining;
    const double start = rt_seconds();
    r->tick_limit = m->rt->ticks + record->ticks_left;
    r->list = record->list;
    r->memory = record->memory;
    r->cut_short = false;
    audit_begin_stage(m, record->stage->rule);
    record->stage->apply(r);
    record->cut_short = r->cut_short;
    record->memory = r->memory;
    record->ticks_left = r->tick_limit - m->rt->ticks;
    model_check(m, true);
    audit_end_stage(m);
    if (record->rule == NO_RULE) return;
    s->report->removed[record->rule] += before - m->num_remaining;
    s->report->seconds[record->rule] += rt_seconds() - start;
}

static void run_local_stages(schedule *s) {
    for (int i = 0; i < s->num_local; i++) {
        stage_record *record = &s->records[i];
        if (!may_run(s, record) || !s->r->model.lists[record->list].size) continue;
        run_stage(s, record);
        i = -1;
    }
}

/* Returns whether any stage has work left. */
static bool run_round(schedule *s) {
    reducer *r = s->r;
    bool pending = false;
    for (stage_record *record = s->records + s->num_local; record < s->records + s->count; record++) {
        const int32_t before = r->model.num_remaining;
        if (!may_run(s, record) || before > record->due_at) continue;
        pending = true;
        if (record->rest_left-- > 0) continue;
        const int64_t start = r->model.rt->ticks;
        r->unfinished = false;
        run_stage(s, record);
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

static void add_stage(schedule *s, const stage *row, int rule) {
    const model *m = &s->r->model;
    const double terms = (double)m->num_remaining + (double)m->num_couplings;
    stage_record *record = &s->records[s->count++];
    *record = (stage_record){.stage = row, .rule = rule, .due_at = m->num_remaining};
    record->ticks_left = scaled_ticks(s->r, 1e6 * row->million_ticks + terms * row->ticks_per_term);
    /* The flow has had its turn on the input, and the lists start full. */
    if (row->tier == FLOW || row->tier == SWEEP) record->due_at--;
    if (row->list == CHANGED_NODES) record->list = s->num_lists++;
    if (row->tier != LOCAL) return;
    s->num_local++;
    s->r->local_lists |= 1u << record->list;
}

void run_schedule(reducer *r, unsigned rules, dp_reduction *report) {
    schedule s = {.r = r, .report = report};
    for (tier turn = LOCAL; turn < NUM_TIERS; turn++) {
        for (const stage *row = STAGES; row < STAGES + NUM_STAGES; row++) {
            if (row->tier != turn) continue;
            const int rule = rule_number(row->rule);
            if (rule == NO_RULE || rules >> rule & 1) add_stage(&s, row, rule);
        }
    }
    open_work_lists(&r->model, s.num_lists);
    /* Twins are cheap to find, and their long equal rows are the worst case of the pair test. */
    for (stage_record *record = s.records; record < s.records + s.count; record++)
        if (record->stage->tier == OPENING && may_run(&s, record)) run_stage(&s, record);
    run_local_stages(&s);
    while (run_round(&s)) continue;
    close_work_lists(&r->model);
    for (stage_record *record = s.records; record < s.records + s.count; record++) {
        if (record->rule != NO_RULE && r->model.num_remaining &&
            (record->ticks_left <= 0 || record->cut_short))
            report->out_of_budget |= 1u << record->rule;
    }
}
