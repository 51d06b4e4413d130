/* An elimination forest of bounded width.
 *
 * A variable's scope is its neighbours at the moment it is eliminated, and its parent is the first of
 * them to follow. The subtree below a variable touches the rest of the model only through that scope,
 * and through the reference if it holds a field. */
#ifndef DP_ELIMINATION_FOREST_H
#define DP_ELIMINATION_FOREST_H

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

typedef struct order_style {
    int max_width;
    bool least_fill; /* choose by the couplings that an elimination adds, not by degree */
    uint64_t seed;   /* for ties; with 0 the newest candidate goes first */
} order_style;

static forest grow_elimination_forest(reducer *r, order_style style);

/* Eliminates the set below a bucket, given as buckets with children first. Returns whether it could. */
static bool eliminate_buckets(reducer *r, const forest *f, int_vector set, bool has_field);

static inline const int32_t *scope_of(const forest *f, const bucket *b) {
    return f->scopes.at + b->scope_start;
}

#endif
