#ifndef DP_ELIMINATION_MESSAGES_H
#define DP_ELIMINATION_MESSAGES_H

#include "engine/rules/elimination/tables.h"

/* Fills the zeroed messages of a set that is listed depth first. Only the last keeps its table. Returns false
 * if time ran out, or the tables would take too much memory; the caller frees the messages either way. */
INTERNAL bool pass_messages(reducer *r, const forest *f, int_vector set, message *messages);

#endif
