/* Queues of the nodes that changed since a rule last looked at them. */
#include "engine/model.h"

enum { HUB_DEGREE = 64, ALL_LISTS = (1 << NUM_LISTS) - 1 };

static void enlist(model *m, int32_t v, unsigned lists) {
    node *n = &m->nodes[v];
    unsigned missing = lists & ~(unsigned)n->listed;
    n->listed |= (uint8_t)lists;
    for (work_list *list = m->lists; missing; list++, missing >>= 1) {
        if (!(missing & 1)) continue;
        int32_t end = list->start + list->size++;
        list->ring[end < m->list_room ? end : end - m->list_room] = v;
    }
}

/* A hub waits until enough has changed to pay for reading its row; a later sweep sees the rest. */
static inline void touch(model *m, int32_t v) {
    node *n = &m->nodes[v];
    if (n->listed == ALL_LISTS || (n->degree > HUB_DEGREE && ++n->unseen_changes < n->degree / 16)) return;
    n->unseen_changes = 0;
    enlist(m, v, ALL_LISTS);
}

static void enlist_all(model *m, unsigned lists) {
    int_vector all = model_remaining(m);
    for (size_t i = 0; i < all.size; i++) enlist(m, all.at[i], lists);
}

/* The next remaining node of a list, or NO_NODE. */
static int32_t next_listed(model *m, list_id id) {
    work_list *list = &m->lists[id];
    while (list->size) {
        int32_t v = list->ring[list->start];
        list->start = list->start + 1 < m->list_room ? list->start + 1 : 0;
        list->size--;
        if (!remains(m, v)) continue;
        m->nodes[v].listed &= (uint8_t)~(1u << id);
        return v;
    }
    return NO_NODE;
}
