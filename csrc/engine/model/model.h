/* The spin model being reduced: a signed graph, with a reference node held at +1.
 *
 * Fields are the couplings to the reference. They are kept beside the rows, so the reference has none.
 * Rules only decide; model_merge and model_eliminate are the only ways to change the model, and both
 * write the undo log. Every state of the model has the energy of its expansion in the input.
 *
 * Neither raises the sum of all |J|. A merge adds couplings together. After an elimination, flipping
 * a boundary node changes the energy by no more than it could before, so its strength has not grown. */
#ifndef DP_MODEL_H
#define DP_MODEL_H

#include "engine/internal.h"
#include "engine/literal.h"
#include "engine/weight.h"
#include "support/runtime.h"

typedef struct entry {
    weight coupling; /* never zero */
    int32_t node;
    int32_t mirror; /* the position of the same coupling in that node's row */
} entry;

/* A hash table of positions in a long row. Stale slots are harmless, as each hit is verified. */
typedef struct row_index {
    uint32_t mask, used;
    int32_t positions[];
} row_index;

typedef struct node_data {
    weight field;
    weight strength; /* the sum of |J| over the row and the field */
    entry *row;
    row_index *index; /* built when first needed */
    int32_t degree, room;
    int32_t unseen_changes;
    uint8_t listed; /* a bit for each work list that holds the node */
} node_data;

/* A queue of the nodes that changed since a stage last looked at them. */
typedef struct work_list {
    int32_t *ring;
    int32_t start, size;
} work_list;

enum { ELIMINATED = -1, NO_NODE = -1, MOST_LISTS = 8 };

typedef struct model {
    runtime *rt;
    int32_t reference; /* also the number of input variables */
    node_data *nodes;  /* meaningless for variables that do not remain */
    int32_t *alias;    /* the literal that a variable equals (its own while it remains), or ELIMINATED */
    int32_t num_remaining;
    int64_t num_couplings;
    weight constant;
    bool keep_structure;
    int_vector remaining; /* read through model_remaining */
    work_list lists[MOST_LISTS];
    int32_t list_room;
    uint8_t all_lists; /* a bit for each list in use */
    struct component_cache *components;
    uint8_t *incumbent; /* the best state known: 1 for spin -1 */
    struct bounds *bounds;
    struct audit *audit;  /* debug builds only */
    VECTOR(void *) pools; /* rows are carved from these, and only freed together */
    entry *pool_next;
    size_t pool_left;
    VECTOR(dp_step) undo, gauge;
} model;

/* Remaining nodes that no coupling joins to any other. The reference joins nothing. */
typedef struct component {
    const int32_t *nodes;
    size_t size;
} component;

/* The minimum of a set of variables, for each pattern of the at most three nodes around it. In pattern
 * p, boundary[0] is +1, boundary[1] is -1 if p & 1, and boundary[2] is -1 if p & 2. The reference, if
 * present, comes first; a shorter boundary repeats its first node. */
typedef struct set_minimum {
    int32_t boundary[3];
    weight energy[4];
    const int32_t *variables;
    const uint8_t *flips; /* for each variable, bit p is set if it is -1 in pattern p */
    int32_t size;
} set_minimum;

/* Makes two literals equal; either may be the reference's, or already merged. Returns false if nothing
 * changed: they were equal, or keep_structure forbids it. */
INTERNAL bool model_merge(model *m, int32_t a, int32_t b);
INTERNAL bool model_may_merge(model *m, int32_t u, int32_t v);
INTERNAL bool model_fix(model *m, int32_t literal);
/* Fixes a literal on the ground that its whole component can be flipped. A state that is projected
 * onto the reduced model is then flipped in the same way, and keeps its energy. */
INTERNAL void model_fix_by_flipping(model *m, int32_t literal, component c);
/* Returns false if the new couplings are not integers, or keep_structure forbids them. */
INTERNAL bool model_eliminate(model *m, const set_minimum *set);

/* The literal of a remaining node that equals this one, or ELIMINATED. */
INTERNAL int32_t model_resolve(model *m, int32_t literal);
/* The remaining variables, ascending. Removals leave it as it is until the next call. */
INTERNAL int_vector model_remaining(model *m);
/* Logs the removal of a variable that has no couplings left. Not for rules. */
INTERNAL void retire(model *m, int32_t alias, dp_step step);

static inline bool remains(const model *m, int32_t v) { return m->alias[v] == literal_of(v, false); }

#define FOR_ROW(e, m, v)                                                                                     \
    for (const entry *e = (m)->nodes[v].row, *e##_end = e + (m)->nodes[v].degree; e < e##_end; e++)

#endif
