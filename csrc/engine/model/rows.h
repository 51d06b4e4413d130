#ifndef DP_MODEL_ROWS_H
#define DP_MODEL_ROWS_H

#include "engine/model/model.h"

enum { SHORT_ROW = 16, ABSENT = -1 };

INTERNAL entry *carve_row(model *m, size_t room);
INTERNAL void drop_index(model *m, node_data *n);
/* The position of v in u's row, or ABSENT. Of two long rows it indexes u's, so pass a repeated node as u. */
INTERNAL int32_t find_coupling(model *m, int32_t u, int32_t v);
INTERNAL weight model_coupling(model *m, int32_t u, int32_t v);
INTERNAL void link_nodes(model *m, int32_t u, int32_t v, weight coupling);
INTERNAL entry unlink_entry(model *m, int32_t u, int32_t position);
/* Adds amount * s_u * s_v to the energy. */
INTERNAL void add_coupling(model *m, int32_t u, int32_t v, weight amount);

#endif
