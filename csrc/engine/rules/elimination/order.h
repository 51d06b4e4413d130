#ifndef DP_ELIMINATION_ORDER_H
#define DP_ELIMINATION_ORDER_H

#include "engine/rules/elimination/forest.h"

typedef struct order_style {
    int max_width;
    bool least_fill; /* choose by the couplings that an elimination adds, not by degree */
    uint64_t seed;   /* for ties; with 0 the newest candidate goes first */
} order_style;

INTERNAL forest grow_elimination_forest(reducer *r, order_style style);

#endif
