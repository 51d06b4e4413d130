/* With -DDP_DEBUG, follows a known optimum through every step, and names the first that loses the minimum.
 * In other builds these do nothing. */
#ifndef DP_MODEL_AUDIT_H
#define DP_MODEL_AUDIT_H

#include "engine/input.h"
#include "engine/model/model.h"

/* Also audits what loading has fixed, as the work of `rule`. `known` may be NULL. */
INTERNAL void audit_open(model *m, const source *in, const dp_known_optimum *known, bool strict,
                         const char *rule);
INTERNAL void audit_begin_stage(model *m, const char *rule);
/* After a merge or an elimination. */
INTERNAL void audit_step(model *m);
/* Also checks the lower bound. */
INTERNAL void audit_end_stage(model *m);

#endif
