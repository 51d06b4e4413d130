/* The storage of couplings: finding, adding and removing one takes constant time on average. */
#include "engine/model/rows.h"

#include <string.h>

#include "engine/model/work_list.h"

enum { EMPTY_SLOT = INT32_MAX };

entry *carve_row(model *m, size_t room) {
    if (room > m->pool_left) {
        m->pool_left = room + (size_t)m->num_couplings / 16 + 256;
        m->pool_next = RT_NEW(m->rt, entry, m->pool_left);
        VECTOR_PUSH(m->rt, m->pools, m->pool_next);
    }
    m->pool_left -= room;
    m->pool_next += room;
    return m->pool_next - room;
}

static inline uint32_t first_slot(const row_index *index, int32_t v) {
    return (uint32_t)((uint64_t)v * UINT64_C(0x9E3779B97F4A7C15) >> 32) & index->mask;
}

void drop_index(model *m, node_data *n) {
    if (n->index) rt_free(m->rt, n->index);
    n->index = NULL;
}

static void index_position(model *m, node_data *n, int32_t position) {
    row_index *index = n->index;
    if (!index) return;
    uint32_t slot = first_slot(index, n->row[position].node);
    while (index->positions[slot] != EMPTY_SLOT) slot = (slot + 1) & index->mask;
    index->positions[slot] = position;
    if (++index->used > index->mask / 4 * 3) drop_index(m, n);
}

static void build_index(model *m, node_data *n) {
    uint32_t size = 2 * SHORT_ROW;
    while (size < 2 * (uint32_t)n->degree) size *= 2;
    n->index = rt_resize(m->rt, NULL, 1, sizeof(row_index) + size * sizeof(int32_t));
    n->index->mask = size - 1;
    n->index->used = 0;
    for (uint32_t slot = 0; slot < size; slot++) n->index->positions[slot] = EMPTY_SLOT;
    for (int32_t i = 0; i < n->degree; i++) index_position(m, n, i);
    rt_tick(m->rt, size);
}

static int32_t search_row(model *m, node_data *n, int32_t v) {
    rt_tick(m->rt, 4);
    if (n->degree <= SHORT_ROW) {
        for (int32_t i = 0; i < n->degree; i++)
            if (n->row[i].node == v) return i;
        return ABSENT;
    }
    if (!n->index) build_index(m, n);
    for (uint32_t slot = first_slot(n->index, v);; slot = (slot + 1) & n->index->mask) {
        int32_t position = n->index->positions[slot];
        if (position == EMPTY_SLOT) return ABSENT;
        if (position < n->degree && n->row[position].node == v) return position;
    }
}

int32_t find_coupling(model *m, int32_t u, int32_t v) {
    node_data *own = &m->nodes[u], *other = &m->nodes[v];
    if (other->degree >= own->degree || other->degree > SHORT_ROW) return search_row(m, own, v);
    int32_t position = search_row(m, other, u);
    return position == ABSENT ? ABSENT : other->row[position].mirror;
}

weight model_coupling(model *m, int32_t u, int32_t v) {
    if (u == m->reference || v == m->reference) return m->nodes[u == m->reference ? v : u].field;
    int32_t position = find_coupling(m, u, v);
    return position == ABSENT ? W_ZERO : m->nodes[u].row[position].coupling;
}

static inline void append_entry(model *m, node_data *n, entry e) {
    if (n->degree == n->room) {
        n->room += n->room / 2 + 2;
        n->row = memcpy(carve_row(m, (size_t)n->room), n->row, (size_t)n->degree * sizeof(entry));
    }
    n->row[n->degree++] = e;
    n->strength = w_add(n->strength, w_abs(e.coupling));
    index_position(m, n, n->degree - 1);
}

void link_nodes(model *m, int32_t u, int32_t v, weight coupling) {
    node_data *a = &m->nodes[u], *b = &m->nodes[v];
    append_entry(m, a, (entry){coupling, v, b->degree});
    append_entry(m, b, (entry){coupling, u, a->degree - 1});
    m->num_couplings++;
}

static void remove_entry(model *m, node_data *n, int32_t position) {
    n->strength = w_sub(n->strength, w_abs(n->row[position].coupling));
    if (position == --n->degree) return;
    entry moved = n->row[position] = n->row[n->degree];
    m->nodes[moved.node].row[moved.mirror].mirror = position;
    index_position(m, n, position);
}

entry unlink_entry(model *m, int32_t u, int32_t position) {
    entry e = m->nodes[u].row[position];
    remove_entry(m, &m->nodes[u], position);
    remove_entry(m, &m->nodes[e.node], e.mirror);
    m->num_couplings--;
    touch(m, e.node);
    rt_tick(m->rt, 12);
    return e;
}

static void add_to_term(node_data *n, weight *term, weight amount) {
    weight sum = w_add(*term, amount);
    n->strength = w_add(n->strength, w_sub(w_abs(sum), w_abs(*term)));
    *term = sum;
}

void add_coupling(model *m, int32_t u, int32_t v, weight amount) {
    if (w_is_zero(amount)) return;
    if (u == v) {
        m->constant = w_add(m->constant, amount);
        return;
    }
    if (u == m->reference || v == m->reference) {
        int32_t variable = u == m->reference ? v : u;
        add_to_term(&m->nodes[variable], &m->nodes[variable].field, amount);
        touch(m, variable);
        return;
    }
    int32_t position = find_coupling(m, u, v);
    rt_tick(m->rt, 8);
    if (position == ABSENT) {
        link_nodes(m, u, v, amount);
    } else {
        entry *e = &m->nodes[u].row[position];
        add_to_term(&m->nodes[u], &e->coupling, amount);
        add_to_term(&m->nodes[v], &m->nodes[v].row[e->mirror].coupling, amount);
        if (w_is_zero(e->coupling)) unlink_entry(m, u, position);
    }
    touch(m, u);
    touch(m, v);
}
