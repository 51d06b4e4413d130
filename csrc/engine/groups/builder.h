/* Builds a network: its groups and labels in order, then the list of its tables, and then their entries. */
#ifndef DP_GROUPS_BUILDER_H
#define DP_GROUPS_BUILDER_H

#include "engine/groups/net.h"

INTERNAL cost_net *net_new(labelling *l, int32_t groups, int32_t labels);
INTERNAL void open_group(cost_net *net, int32_t group);
INTERNAL void append_label(cost_net *net, int32_t label, weight cost);
/* Clears `scratch`, which then holds the last table listed at each group. */
INTERNAL void forget_tables(cost_net *net);
/* Lists the table of i and a higher group, unless `scratch` shows that it is there. Returns its number. */
INTERNAL int32_t table_between(cost_net *net, int32_t i, int32_t j);
INTERNAL void allocate_tables(cost_net *net);
/* Gives every row, column and group a minimum of 0. A table that is a sum of a row and a column goes. */
INTERNAL void normalise(cost_net *net);
/* A new table of zeros. It is linked by the next net_link. */
INTERNAL weight *net_add_table(cost_net *net, int32_t lower, int32_t higher);

#endif
