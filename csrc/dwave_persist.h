/* The public interface of the C core, and the only header that cffi reads: keep it free of macros.
 *
 * No function prints, exits or keeps global state. Input arrays are only read. */
#ifndef DWAVE_PERSIST_H
#define DWAVE_PERSIST_H

#include <stddef.h>
#include <stdint.h>

/* ---- Shared by every call ---------------------------------------------------------------------- */

typedef enum dp_status {
    DP_OK = 0,
    DP_NO_MEMORY,
    DP_INTERRUPTED,
    DP_TOO_LARGE, /* a size is past the range of 32-bit indices */
    DP_INVALID    /* an argument breaks the function's stated conditions */
} dp_status;

/* What a call may ask of its caller. Either function may be NULL. */
typedef struct dp_host {
    /* Called about twenty times a second; a non-zero answer ends the call with DP_INTERRUPTED. */
    int (*poll)(void *user, int64_t progress);
    /* Asked before each allocation; a zero answer makes it fail. */
    int (*may_allocate)(void *user, size_t bytes);
    void *user;
} dp_host;

/* ---- Reduction --------------------------------------------------------------------------------- */

/* ---- Clique splitting -------------------------------------------------------------------------- */

/* ---- Text files -------------------------------------------------------------------------------- */

#endif
