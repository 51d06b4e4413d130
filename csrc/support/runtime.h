/* Memory, counted work and early exits for one call or one long-lived object.
 *
 * The runtime owns every block that it hands out. A failed allocation or an interrupt jumps back to
 * the public entry point, which releases them all at once, so no code in between checks for errors
 * or can leak:
 *
 *     if (setjmp(rt->escape)) { dp_status why = rt->status; rt_destroy(rt); return why; }
 */
#ifndef DP_RUNTIME_H
#define DP_RUNTIME_H

#include <setjmp.h>
#include <stdbool.h>

#include "dwave_persist.h"

typedef struct runtime {
    dp_host host;
    jmp_buf escape;
    dp_status status; /* why the jump to `escape` happened */
    union rt_block *blocks;
    int64_t ticks; /* work done so far; a tick is about one visit to a coupling */
    int64_t next_check;
    int64_t progress; /* passed to the host's poll */
    double next_poll;
    double deadline;  /* on the clock of rt_seconds */
    bool out_of_time; /* set by rt_tick once the deadline has passed */
} runtime;

/* NULL if there is no memory. `host` may be NULL. */
runtime *rt_create(const dp_host *host);
void rt_destroy(runtime *rt);
_Noreturn void rt_fail(runtime *rt, dp_status status);

/* Like realloc for `count` items; never returns NULL. */
void *rt_resize(runtime *rt, void *block, size_t count, size_t item_size);
void *rt_zeroed(runtime *rt, size_t count, size_t item_size);
void rt_free(runtime *rt, void *block);

#define RT_NEW(rt, type, count) ((type *)rt_resize(rt, NULL, (size_t)(count), sizeof(type)))
#define RT_ZEROED(rt, type, count) ((type *)rt_zeroed(rt, (size_t)(count), sizeof(type)))
#define RT_FREE_ALL(rt, blocks)                                                                              \
    do {                                                                                                     \
        runtime *owner_ = (rt);                                                                              \
        for (size_t i_ = 0; i_ < sizeof(blocks) / sizeof *(blocks); i_++) rt_free(owner_, (blocks)[i_]);     \
    } while (0)

/* Seconds on a monotonic clock. */
double rt_seconds(void);
void rt_check(runtime *rt);

/* Counts work, and now and then looks at the clock and polls the host. */
static inline void rt_tick(runtime *rt, int64_t ticks) {
    rt->ticks += ticks;
    if (rt->ticks >= rt->next_check) rt_check(rt);
}

/* A hint that an address will be read soon. */
#if defined(__GNUC__) && !defined(DP_PORTABLE)
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

/* A growing array; all zero is the empty one. */
#define VECTOR(type)                                                                                         \
    struct {                                                                                                 \
        type *at;                                                                                            \
        size_t size, room;                                                                                   \
    }
#define VECTOR_RESERVE(rt, v, count)                                                                         \
    ((size_t)(count) > (v).room                                                                              \
         ? (void)((v).at = rt_resize(rt, (v).at, (size_t)(count) + (v).room + 8, sizeof *(v).at),            \
                  (v).room += (size_t)(count) + 8)                                                           \
         : (void)0)
#define VECTOR_PUSH(rt, v, item)                                                                             \
    (VECTOR_RESERVE(rt, v, (v).size + 1), (v).at[(v).size] = (item), (void)(v).size++)

typedef VECTOR(int32_t) int_vector;

#endif
