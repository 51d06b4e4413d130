/* An elimination forest of bounded width.
 *
 * A variable's scope is its neighbours at the moment it is eliminated, and its parent is the first of
 * them to follow. The subtree below a variable touches the rest of the model only through that scope,
 * and through the reference if it holds a field. */
#ifndef DP_ELIMINATION_FOREST_H
#define DP_ELIMINATION_FOREST_H

#include <string.h>

#include "engine/reducer.h"

enum { MAX_WIDTH = 24, NO_BUCKET = -1 };

/* Buckets are numbered in the order of elimination, so children come before their parent. */
typedef struct bucket {
    int32_t variable;
    int32_t parent, first_child, next_sibling;
    size_t scope_start;
    int32_t width; /* the size of the scope */
} bucket;

typedef struct forest {
    VECTOR(bucket) buckets;
    int_vector scopes; /* each sorted in the order of elimination */
} forest;

static inline const int32_t *scope_of(const forest *f, const bucket *b) {
    return f->scopes.at + b->scope_start;
}

#endif
