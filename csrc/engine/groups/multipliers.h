#ifndef DP_GROUPS_MULTIPLIERS_H
#define DP_GROUPS_MULTIPLIERS_H

#include "engine/groups/cover.h"

/* For each clique, an amount from 0 to its capacity that makes
 *
 *     -sum m_C + sum_u min(0, linear_u + the m_C of its cliques)
 *
 * nearly as high as can be. It stops at a gain below `precision`, or at `tick_limit`. */
INTERNAL weight *choose_multipliers(const hot_form *f, const clique_cover *cover, const weight *linear,
                                    weight precision, int64_t tick_limit);

#endif
