/* What the special builds change. */
#ifndef DP_DEBUG_H
#define DP_DEBUG_H

#include <stdbool.h>

#ifdef DP_DEBUG
#undef NDEBUG
#include <assert.h>
#endif

/* A check reads everything, so larger models are only checked between rules. */
enum { CHECK_EACH_STEP_UP_TO = 2000 };

/* On small models the heuristics are so good that they hide what comes after them. -DDP_STRESS makes them
 * poor, so that brute force can check restarts of the flow, and bound tests against a bad witness. */
#ifdef DP_STRESS
enum { STRESSED = true };
#else
enum { STRESSED = false };
#endif

#endif
