#ifndef DP_ELIMINATION_TABLES_H
#define DP_ELIMINATION_TABLES_H

#include "engine/rules/elimination/forest.h"

/* What a bucket leaves behind: a table for its parent, and its best value for each state of its scope. */
typedef struct message {
    const bucket *from;
    weight *table;
    uint8_t *choices; /* two bits a state: the variable is -1, and +1 would be as good */
} message;

/* A bucket and what its children have sent. */
typedef struct inbox {
    const bucket *to;
    message *const *children;
    size_t count;
    weight
        *sum; /* NULL, or earlier children's tables added up; bit 0 of the index is the bucket's variable */
} inbox;

/* Adds the children's tables to `sum`, so that they can be freed. */
INTERNAL void fold_children(reducer *r, const forest *f, inbox in);
/* `out` has room for its table, and its choices are zero. */
INTERNAL void fill_message(reducer *r, const forest *f, inbox in, message *out);

#endif
