#ifndef DP_MODEL_COMPONENTS_H
#define DP_MODEL_COMPONENTS_H

#include "engine/model/model.h"

/* The components of the model as it is now, and an empty one to end them. They last until it is asked again
 * after a change. */
INTERNAL component *model_components(model *m);

/* Runs the statement that follows for each component `c`. It may change that component and no other, and
 * must not ask for the components again. */
#define FOR_COMPONENTS(c, m) for (component c, *c##_at = model_components(m); (c = *c##_at).size; c##_at++)

/* The sum of |J| over a component, without its fields. */
INTERNAL weight coupling_total(const model *m, component c);

#endif
