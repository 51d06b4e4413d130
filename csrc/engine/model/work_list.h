#ifndef DP_MODEL_WORK_LIST_H
#define DP_MODEL_WORK_LIST_H

#include "engine/model/model.h"

enum { HUB_DEGREE = 64 };

/* Each starts with every remaining node. */
INTERNAL void open_work_lists(model *m, int count);
INTERNAL void close_work_lists(model *m);
/* `lists` has a bit for each list. */
INTERNAL void enlist(model *m, int32_t v, unsigned lists);
INTERNAL void enlist_all(model *m, unsigned lists);
/* The next remaining node of a list, or NO_NODE. */
INTERNAL int32_t next_listed(model *m, int id);

/* A hub waits until enough has changed to pay for reading its row; a later sweep sees the rest. */
static inline void touch(model *m, int32_t v) {
    node_data *n = &m->nodes[v];
    if (n->listed == m->all_lists || (n->degree > HUB_DEGREE && ++n->unseen_changes < n->degree / 16)) return;
    n->unseen_changes = 0;
    enlist(m, v, m->all_lists);
}

#endif
