/* The reduction engine in 64-bit integers. */
#define WEIGHT_BITS 64
#include "engine/unity.h"
