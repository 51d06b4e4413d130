#ifndef DP_FLOW_WEAK_LABELS_H
#define DP_FLOW_WEAK_LABELS_H

#include "engine/flow/network.h"

/* Adds to the forest the literals that can be true together with it in one optimum. */
INTERNAL void network_label_weakly(network *net);

#endif
