#ifndef DP_GROUPS_ELIMINATE_H
#define DP_GROUPS_ELIMINATE_H

#include "engine/groups/net.h"

/* No label may be marked as dropped. `most_steps` bounds the work, in entries read. If the time runs out, the
 * network may lack some of its costs: its bound and the ledger still hold, but it is of no further use. */
INTERNAL void eliminate_groups(cost_net *net, int64_t most_steps);

#endif
