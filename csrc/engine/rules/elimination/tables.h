#ifndef DP_ELIMINATION_TABLES_H
#define DP_ELIMINATION_TABLES_H

#include "engine/rules/elimination/forest.h"

/* What a bucket leaves behind: a table for its parent, and its best value for each state of its scope. */
typedef struct message {
    const bucket *from;
    weight *table;
    uint8_t *choices; /* two bits a state: the variable is -1, and +1 would be as good */
} message;

INTERNAL void fill_message(reducer *r, const forest *f, message *out, message *const *children, size_t count);

#endif
