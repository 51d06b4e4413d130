/* Passes tables up a subtree, within a bound on the memory that they take together.
 *
 * A table lives until its parent has read it. Where many children would wait for one parent, they are added
 * into one table as they come. */
#include "engine/rules/elimination/messages.h"

#include "engine/debug.h"

/* Effort multiplies the bound, by no more than the widest tables need. */
enum {
    TABLE_BYTES = STRESSED ? 1 << 12 : 180 << 20,
    MOST_MEMORY_EFFORT = 4,
    MOST_WAITING = STRESSED ? 1 : 8
};

/* The messages that wait for one bucket. */
typedef struct mailbox {
    int32_t bucket;
    size_t first, entries; /* their place among all that wait, and the size of their tables */
    weight *sum;
} mailbox;

typedef struct passage {
    reducer *r;
    const forest *f;
    int64_t bytes_left;
    VECTOR(message *) waiting;
    VECTOR(mailbox) mailboxes; /* of the ancestors that have a finished child; the nearest is last */
} passage;

static size_t scope_states(const bucket *b) { return (size_t)1 << b->width; }

static bool take_room(passage *p, size_t entries) {
    return (p->bytes_left -= (int64_t)(entries * sizeof(weight))) >= 0;
}

static void free_table(passage *p, weight **table, size_t entries) {
    if (*table) p->bytes_left += (int64_t)(entries * sizeof(weight));
    rt_free(p->r->model.rt, *table);
    *table = NULL;
}

static mailbox *mailbox_of(passage *p, int32_t id) {
    if (!p->mailboxes.size || p->mailboxes.at[p->mailboxes.size - 1].bucket != id)
        VECTOR_PUSH(p->r->model.rt, p->mailboxes, ((mailbox){id, p->waiting.size, 0, NULL}));
    return &p->mailboxes.at[p->mailboxes.size - 1];
}

static inbox inbox_of(const passage *p, const mailbox *box) {
    return (inbox){&p->f->buckets.at[box->bucket], p->waiting.at + box->first, p->waiting.size - box->first,
                   box->sum};
}

static void discard_waiting(passage *p, mailbox *box) {
    while (p->waiting.size > box->first) {
        message *child = p->waiting.at[--p->waiting.size];
        free_table(p, &child->table, scope_states(child->from));
    }
    box->entries = 0;
}

static bool compose(passage *p, int32_t id, message *out) {
    runtime *rt = p->r->model.rt;
    mailbox *box = mailbox_of(p, id);
    const size_t size = scope_states(out->from = &p->f->buckets.at[id]);
    if (!take_room(p, size)) return false;
    out->table = RT_NEW(rt, weight, size);
    out->choices = RT_ZEROED(rt, uint8_t, size / 4 + 1);
    fill_message(p->r, p->f, inbox_of(p, box), out);
    discard_waiting(p, box);
    free_table(p, &box->sum, 2 * size);
    p->mailboxes.size--;
    return true;
}

static bool deliver(passage *p, message *child) {
    mailbox *box = mailbox_of(p, child->from->parent);
    const size_t sum_size = 2 * scope_states(&p->f->buckets.at[box->bucket]);
    VECTOR_PUSH(p->r->model.rt, p->waiting, child);
    box->entries += scope_states(child->from);
    if (!box->sum) {
        if (box->entries <= 2 * sum_size && p->waiting.size - box->first <= MOST_WAITING) return true;
        if (!take_room(p, sum_size)) return false;
        box->sum = RT_ZEROED(p->r->model.rt, weight, sum_size);
    }
    fold_children(p->r, p->f, inbox_of(p, box));
    discard_waiting(p, box);
    return true;
}

bool pass_messages(reducer *r, const forest *f, int_vector set, message *messages) {
    runtime *rt = r->model.rt;
    const double effort = r->effort < 1 ? 1 : r->effort < MOST_MEMORY_EFFORT ? r->effort : MOST_MEMORY_EFFORT;
    passage p = {.r = r, .f = f, .bytes_left = (int64_t)(effort * TABLE_BYTES)};
    for (size_t i = 0; i < set.size; i++)
        p.bytes_left -= (int64_t)scope_states(&f->buckets.at[set.at[i]]) / 4;
    VECTOR_RESERVE(rt, p.waiting, 1);
    bool whole = true;
    for (size_t i = 0; whole && i < set.size; i++)
        whole = !rt->out_of_time && compose(&p, set.at[i], &messages[i]) &&
                (i + 1 == set.size || deliver(&p, &messages[i]));
    r->cut_short |= p.bytes_left < 0 && effort < MOST_MEMORY_EFFORT;
    for (size_t i = 0; i < p.mailboxes.size; i++) rt_free(rt, p.mailboxes.at[i].sum);
    rt_free(rt, p.mailboxes.at);
    rt_free(rt, p.waiting.at);
    return whole;
}
