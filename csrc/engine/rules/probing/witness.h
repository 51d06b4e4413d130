#ifndef DP_PROBING_WITNESS_H
#define DP_PROBING_WITNESS_H

#include "engine/flow/network.h"

typedef struct witness {
    network *net;
    uint8_t *negative;  /* the state */
    int32_t *component; /* of each variable */
    int32_t *members;   /* of all components, one after another */
    int_vector starts;  /* where each component begins in `members`, and the last ends */
    VECTOR(weight) gaps;
} witness;

static inline int32_t witness_literal(const witness *w, int32_t v) { return literal_of(v, w->negative[v]); }

/* Starts from the state in `negative`, and improves it in place. */
INTERNAL witness find_witness(network *net, uint8_t *negative, bool search);
INTERNAL void witness_accept(witness *w, int32_t literal);
/* With -DDP_DEBUG, recomputes a component's gap. */
INTERNAL void witness_check(const witness *w, int32_t id);
INTERNAL void witness_destroy(witness *w);

#endif
