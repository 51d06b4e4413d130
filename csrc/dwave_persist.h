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

/* Bits that describe a line. Those about decimal marks are set only if the line has no word. */
typedef enum dp_line_flag {
    DP_LINE_WORD = 1,         /* a cell is not a number */
    DP_LINE_POINT = 2,        /* a number has a decimal point */
    DP_LINE_COMMA = 4,        /* a number has a comma that can only be a decimal mark, as in 0,5 */
    DP_LINE_UNCLEAR_COMMA = 8 /* a number has a comma that might group thousands, as in 1,234 */
} dp_line_flag;

/* Splits text into lines at '\n', and lines into cells at `delimiter` (' ' for any run of blanks).
 *
 * A first cell that is one letter is the line's tag, in lower case; other lines get the tag 0. Each
 * further cell adds one to the line's width and one value to `values`: the nearest double, or NaN if it
 * is no finite number. Comments and empty cells at the end of a line are dropped.
 *
 * `values` needs room for `size` items; `widths`, `tags` and `flags` for one more than there are '\n'.
 * Returns the number of values. */
size_t dp_tokenize(const uint8_t *text, size_t size, uint8_t delimiter, double *values, int64_t *widths,
                   uint8_t *tags, uint8_t *flags);

#endif
