#ifndef DP_MODEL_CHECK_H
#define DP_MODEL_CHECK_H

#include "engine/model/model.h"

INTERNAL void model_check(model *m, bool after_rule);

#endif
