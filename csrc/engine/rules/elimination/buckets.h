#ifndef DP_ELIMINATION_BUCKETS_H
#define DP_ELIMINATION_BUCKETS_H

#include "engine/rules/elimination/forest.h"

/* Eliminates the set below a bucket, given as buckets with children first. Returns whether it could. */
INTERNAL bool eliminate_buckets(reducer *r, const forest *f, int_vector set, bool has_field);

#endif
