/* A binary heap of spins whose keys may change. Of equal keys, the lowest spin comes first. */
#ifndef DP_HEAP_H
#define DP_HEAP_H

#include "support/runtime.h"

typedef struct heap {
    struct heap_entry {
        double key;
        int32_t spin;
    } * entries;
    int32_t *places; /* of each spin in `entries`, counted from 1; 0 if it is absent */
    int32_t size;
} heap;

static inline heap heap_new(runtime *rt, int32_t spins) {
    return (heap){RT_NEW(rt, struct heap_entry, spins + 1), RT_ZEROED(rt, int32_t, spins), 0};
}

static inline int32_t heap_first(const heap *h) { return h->entries[1].spin; }
static inline double heap_key(const heap *h, int32_t v) { return h->entries[h->places[v]].key; }

static inline bool heap_precedes(struct heap_entry a, struct heap_entry b) {
    return a.key < b.key || (a.key == b.key && a.spin < b.spin);
}

static inline void heap_put(heap *h, struct heap_entry entry, int32_t place) {
    h->entries[place] = entry;
    h->places[entry.spin] = place;
}

/* Moves the hole at `place` to where `entry` belongs, and fills it. */
static inline void heap_settle(heap *h, struct heap_entry entry, int32_t place) {
    for (; place > 1 && heap_precedes(entry, h->entries[place / 2]); place /= 2)
        heap_put(h, h->entries[place / 2], place);
    for (int32_t child; (child = 2 * place) <= h->size; place = child) {
        child += child < h->size && heap_precedes(h->entries[child + 1], h->entries[child]);
        if (!heap_precedes(h->entries[child], entry)) break;
        heap_put(h, h->entries[child], place);
    }
    heap_put(h, entry, place);
}

static inline void heap_set(heap *h, int32_t v, double key) {
    heap_settle(h, (struct heap_entry){key, v}, h->places[v] ? h->places[v] : ++h->size);
}

static inline void heap_remove(heap *h, int32_t v) {
    const int32_t place = h->places[v];
    if (!place) return;
    h->places[v] = 0;
    if (place <= --h->size) heap_settle(h, h->entries[h->size + 1], place);
}

#endif
