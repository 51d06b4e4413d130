/* The engine is compiled once for each width. These are the only names that it exports. */
#ifndef DP_ENTRY_H
#define DP_ENTRY_H

#include "scale.h"

typedef void roof_duality_entry(runtime *rt, const dp_model *input, scale unit, bool strict, int8_t *values,
                                dp_bound *bound);
typedef void reduce_entry(runtime *rt, const dp_model *input, scale unit, const dp_options *options,
                          dp_reduction *result);

roof_duality_entry dp_roof_duality_64, dp_roof_duality_128;
reduce_entry dp_reduce_64, dp_reduce_128;

#endif
