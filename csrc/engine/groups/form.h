/* A component in binary form: y_u is 1 where u has its hot value, and
 *
 *     E = constant + sum a_u y_u + sum Q_uv y_u y_v.
 *
 * Everything in groups/ leaves the constant out of its energies. Variables are positions in the component.
 * The couplings are read from the model, which must not change while the form is in use. */
#ifndef DP_GROUPS_FORM_H
#define DP_GROUPS_FORM_H

#include "engine/groups/arithmetic.h"
#include "engine/model/model.h"

typedef struct hot_form {
    model *m;
    bool strict;
    int32_t size;
    const int32_t *nodes;
    int32_t *place; /* the position of each of the component's nodes */
    uint8_t *hot_negative;
    weight *linear;
    weight *relief; /* the most that clearing u can cost: -(a_u + sum of its negative Q) */
    weight constant;
    int64_t num_terms;
    int32_t num_clearable; /* variables with a coupling as heavy as their relief */
} hot_form;

/* Chooses the hot values. `place` is scratch with room for every node of the model. */
INTERNAL hot_form form_of(model *m, component c, int32_t *place, bool strict);
/* Fills `linear` and `constant`, which recognition does not need. */
INTERNAL void form_read_linear(hot_form *f);
INTERNAL void form_free(hot_form *f);
INTERNAL weight form_energy(const hot_form *f, const uint8_t *hot);
/* A positive number that divides every energy. */
INTERNAL weight form_step(const hot_form *f);

#define FOR_COUPLINGS(e, f, u) FOR_ROW(e, (f)->m, (f)->nodes[u])

static inline int32_t form_degree(const hot_form *f, int32_t u) { return f->m->nodes[f->nodes[u]].degree; }

static inline weight form_coupling(const hot_form *f, int32_t u, const entry *e) {
    return w_shifted(w_neg_if(e->coupling, f->hot_negative[u] != f->hot_negative[f->place[e->node]]), 2);
}

static inline int32_t hot_literal(const hot_form *f, int32_t u) {
    return literal_of(f->nodes[u], f->hot_negative[u]);
}

#endif
