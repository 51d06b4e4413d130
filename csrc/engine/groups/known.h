/* The known state, as a network sees it. */
#ifndef DP_GROUPS_KNOWN_H
#define DP_GROUPS_KNOWN_H

#include "engine/groups/net.h"

/* The position of each group's label in a state such as `known` or `trial`. The caller frees it. */
INTERNAL int32_t *positions_of(const cost_net *net, const int32_t *state);
INTERNAL weight known_energy(const cost_net *net);
/* Takes from the trial state each connected region in which it is better. Returns whether there was one. */
INTERNAL bool offer_trial(cost_net *net);
/* Fills `costs` with what each label of group i costs beside the other groups' labels `at`. */
INTERNAL void local_costs(const cost_net *net, int32_t i, const int32_t *at, weight *costs);
/* Drops a label that another always does as well as. If it was the known one, the best other takes over. */
INTERNAL void drop_dominated(cost_net *net, int32_t i, int32_t r, int32_t *at);

#endif
