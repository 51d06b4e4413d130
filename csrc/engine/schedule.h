#ifndef DP_SCHEDULE_H
#define DP_SCHEDULE_H

#include "engine/reducer.h"

/* Rules are numbered from 0. Past the last, the name is NULL. */
INTERNAL const char *rule_name(int number);
INTERNAL int rule_number(const char *name);

/* `rules` has a bit for each number. Adds to the report's counts and times. */
INTERNAL void run_schedule(reducer *r, unsigned rules, dp_reduction *report);

#endif
