/* Queues of the nodes that changed since a rule last looked at them. */
#include "engine/model/work_list.h"

void open_work_lists(model *m, int count) {
    for (int id = 0; id < count; id++) m->lists[id].ring = RT_NEW(m->rt, int32_t, m->num_remaining);
    m->list_room = m->num_remaining;
    m->all_lists = (uint8_t)((1 << count) - 1);
    enlist_all(m, m->all_lists);
}

void close_work_lists(model *m) {
    for (int id = 0; m->all_lists >> id; id++) rt_free(m->rt, m->lists[id].ring);
    m->all_lists = 0;
}

void enlist(model *m, int32_t v, unsigned lists) {
    node_data *n = &m->nodes[v];
    unsigned missing = lists & ~(unsigned)n->listed;
    n->listed |= (uint8_t)lists;
    for (work_list *list = m->lists; missing; list++, missing >>= 1) {
        if (!(missing & 1)) continue;
        int32_t end = list->start + list->size++;
        list->ring[end < m->list_room ? end : end - m->list_room] = v;
    }
}

void enlist_all(model *m, unsigned lists) {
    int_vector all = model_remaining(m);
    for (size_t i = 0; i < all.size; i++) enlist(m, all.at[i], lists);
}

int32_t next_listed(model *m, int id) {
    work_list *list = &m->lists[id];
    while (list->size) {
        int32_t v = list->ring[list->start];
        list->start = list->start + 1 < m->list_room ? list->start + 1 : 0;
        list->size--;
        if (!remains(m, v)) continue;
        m->nodes[v].listed &= (uint8_t) ~(1u << id);
        return v;
    }
    return NO_NODE;
}
