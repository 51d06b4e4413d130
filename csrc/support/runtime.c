#define _DEFAULT_SOURCE /* clock_gettime and madvise under -std=c11 */

#include "support/runtime.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

enum { TICKS_PER_CHECK = 1 << 16 };
static const double SECONDS_PER_POLL = 0.05;

/* Precedes every block, and links it into its runtime's list. */
typedef union rt_block {
    struct {
        union rt_block *previous, *next;
    } link;
    long double alignment;
} rt_block;

runtime *rt_create(const dp_host *host) {
    if (host && host->may_allocate && !host->may_allocate(host->user, sizeof(runtime))) return NULL;
    runtime *rt = calloc(1, sizeof(runtime));
    if (!rt) return NULL;
    if (host) rt->host = *host;
    rt->next_check = TICKS_PER_CHECK;
    rt->next_poll = rt_seconds() + SECONDS_PER_POLL;
    rt->deadline = INFINITY;
    return rt;
}

void rt_destroy(runtime *rt) {
    if (!rt) return;
    while (rt->blocks) rt_free(rt, rt->blocks + 1);
    free(rt);
}

_Noreturn void rt_fail(runtime *rt, dp_status status) {
    rt->status = status;
    longjmp(rt->escape, 1);
}

/* Random access into large arrays is bound by page faults and TLB misses; huge pages cut both. */
static void prefer_huge_pages(void *start, size_t bytes) {
#if defined(__linux__) && defined(MADV_HUGEPAGE)
    enum { PAGE = 4096, HUGE_PAGE = 1 << 21 };
    size_t skip = PAGE - (uintptr_t)start % PAGE;
    if (bytes >= 2 * HUGE_PAGE) (void)madvise((char *)start + skip, bytes - skip, MADV_HUGEPAGE);
#else
    (void)start, (void)bytes;
#endif
}

void *rt_resize(runtime *rt, void *data, size_t count, size_t item_size) {
    if (count > (SIZE_MAX / 2) / item_size) rt_fail(rt, DP_NO_MEMORY);
    size_t bytes = count * item_size + sizeof(rt_block);
    if (rt->host.may_allocate && !rt->host.may_allocate(rt->host.user, bytes)) rt_fail(rt, DP_NO_MEMORY);
    rt_block *block = realloc(data ? (rt_block *)data - 1 : NULL, bytes);
    if (!block) rt_fail(rt, DP_NO_MEMORY);
    if (!data) {
        block->link.previous = NULL;
        block->link.next = rt->blocks;
        prefer_huge_pages(block, bytes);
    }
    if (block->link.next) block->link.next->link.previous = block;
    *(block->link.previous ? &block->link.previous->link.next : &rt->blocks) = block;
    return block + 1;
}

void *rt_zeroed(runtime *rt, size_t count, size_t item_size) {
    void *data = rt_resize(rt, NULL, count, item_size);
    return memset(data, 0, count * item_size);
}

void rt_free(runtime *rt, void *data) {
    if (!data) return;
    rt_block *block = (rt_block *)data - 1;
    if (block->link.next) block->link.next->link.previous = block->link.previous;
    *(block->link.previous ? &block->link.previous->link.next : &rt->blocks) = block->link.next;
    free(block);
}

double rt_seconds(void) {
    struct timespec now;
#ifdef CLOCK_MONOTONIC
    clock_gettime(CLOCK_MONOTONIC, &now);
#else
    timespec_get(&now, TIME_UTC);
#endif
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void rt_check(runtime *rt) {
    rt->next_check = rt->ticks + TICKS_PER_CHECK;
    double now = rt_seconds();
    if (now >= rt->deadline) rt->out_of_time = true;
    if (now < rt->next_poll || !rt->host.poll) return;
    if (rt->host.poll(rt->host.user, rt->progress)) rt_fail(rt, DP_INTERRUPTED);
    rt->next_poll = rt_seconds() + SECONDS_PER_POLL;
}
