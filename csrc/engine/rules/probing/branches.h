#ifndef DP_PROBING_BRANCHES_H
#define DP_PROBING_BRANCHES_H

#include "engine/rules/probing/implications.h"
#include "engine/rules/probing/witness.h"

typedef struct prober {
    reducer *r;
    implication_set *implications;
    network *net;
    int_vector variables; /* the model's variable for each of the network's */
    witness witness;
    weight *proven;       /* for each component, how far its minimum is known to lie above its bound */
    weight *settled_gain; /* for each component, by how much fixings have raised its bound */
    uint8_t *in_first;    /* for each literal: labelled in the first branch */
    uint8_t *settled;     /* for each variable: fixed in the network */
    int_vector first, second, unlabelled;
    bool thorough; /* a plain sweep has already found nothing */
    int64_t tick_limit;
} prober;

/* `v` is a variable of the network. Leaves the labels of its branches in `first` and `second`. */
INTERNAL void probe(prober *p, int32_t v);

#endif
