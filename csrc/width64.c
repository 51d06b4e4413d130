/* The reduction engine in 64-bit integers. */
#define WEIGHT_BITS 64
#define FOR_WIDTH(name) name##_64
#include "engine/entry.c"
