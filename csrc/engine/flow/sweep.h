#ifndef DP_FLOW_SWEEP_H
#define DP_FLOW_SWEEP_H

#include "engine/flow/network.h"

INTERNAL void sweep_excess(network *net, bool backwards);
/* The same in breadth-first order, inwards and out again, for long thin graphs in any numbering. */
INTERNAL void sweep_breadth_first(network *net);

#endif
