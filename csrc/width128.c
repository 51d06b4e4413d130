/* The reduction engine in 128-bit integers. */
#define WEIGHT_BITS 128
#include "engine/unity.h"
