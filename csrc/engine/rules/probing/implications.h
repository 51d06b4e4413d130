#ifndef DP_PROBING_IMPLICATIONS_H
#define DP_PROBING_IMPLICATIONS_H

#include "engine/rules/roof_duality.h"

typedef struct implication_set {
    VECTOR(implication) list;
    size_t most, known_mask;
    uint64_t *known; /* the same implications as a hash set */
} implication_set;

/* Stores an implication unless it is known, also as its contrapositive. */
INTERNAL void remember_implication(model *m, implication_set *set, int32_t a, int32_t b);
/* If this fixes a variable, the list may still mention it, and needs another update. */
INTERNAL void update_implications(model *m, implication_set *set);

#endif
