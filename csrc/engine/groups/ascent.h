#ifndef DP_GROUPS_ASCENT_H
#define DP_GROUPS_ASCENT_H

#include "engine/groups/net.h"

/* Raises the bound by at most `rounds` sweeps each way, and drops the labels that are in no state of energy
 * `ceiling` or less, except the known ones outside a probe. It stops early if the bound passes the ceiling,
 * if many labels have gone, or if `patience` more rounds at the present rate would not reach it; in that last
 * case it returns false. */
INTERNAL bool ascend(cost_net *net, weight ceiling, int rounds, uint32_t patience);
/* Writes into the trial state a greedy choice by the costs that ascend leaves. */
INTERNAL void round_costs(cost_net *net);

#endif
