#ifndef DP_LOAD_H
#define DP_LOAD_H

#include "engine/input.h"
#include "engine/model/model.h"

INTERNAL void model_load(model *m, runtime *rt, const source *in, const int8_t *spins, bool keep_structure);

#endif
