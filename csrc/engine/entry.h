/* The engine is compiled once for each width. These are the only names that it exports. */
#ifndef DP_ENTRY_H
#define DP_ENTRY_H

#include "scale.h"

#define JOIN_(name, bits) name##_##bits
#define JOIN(name, bits) JOIN_(name, bits)
#define FOR_WIDTH(name) JOIN(name, WEIGHT_BITS)

typedef const char *rule_name_entry(int number);
typedef void roof_duality_entry(runtime *rt, const dp_model *input, scale unit, bool strict, int8_t *values,
                                dp_bound *bound);
typedef void recognise_entry(runtime *rt, const dp_model *input, scale unit, bool strict, int8_t *hot_spins,
                             int32_t *groups);
typedef void reduce_entry(runtime *rt, const dp_model *input, scale unit, const dp_options *options,
                          dp_reduction *result);

rule_name_entry dp_rule_name_64, dp_rule_name_128;
roof_duality_entry dp_roof_duality_64, dp_roof_duality_128;
recognise_entry dp_recognise_groups_64, dp_recognise_groups_128;
reduce_entry dp_reduce_64, dp_reduce_128;

#endif
