/* The reduction engine in 128-bit integers. */
#define WEIGHT_BITS 128
#define FOR_WIDTH(name) name##_128
#include "engine/entry.c"
