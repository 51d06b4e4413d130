/* Lower bounds on components, which add up to one on the model however it changes afterwards. */
#ifndef DP_MODEL_BOUNDS_H
#define DP_MODEL_BOUNDS_H

#include "engine/model/model.h"

/* A bound that was given, for a rule that goes on to improve it while it changes the component. */
typedef struct bound_claim {
    int32_t region;
    weight value;
} bound_claim;

/* No state of the component's fields and couplings, as they are now, has a lower energy. `c` may also be
 * several components together. */
INTERNAL bound_claim bound_raise(model *m, component c, weight bound);
/* The bound that was claimed could have been higher by `amount`. */
INTERNAL void bound_improve(model *m, bound_claim claim, weight amount);
/* The same for the whole model, its constant included. */
INTERNAL void bound_raise_whole(model *m, weight bound);
/* The best bound on the whole model that all these give together. */
INTERNAL weight model_bound(model *m);

/* The model's own calls. `emitted` is what the removal added to its constant. */
INTERNAL void bounds_before_merge(model *m, int32_t gone, int32_t kept);
INTERNAL void bounds_after_removal(model *m, int32_t gone, weight emitted);

#endif
