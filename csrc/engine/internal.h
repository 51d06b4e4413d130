/* How one file of the engine shares a function with the others.
 *
 * A header declares it INTERNAL, and its definition has no storage class. In the unity build that makes it
 * static, so that the two widths do not clash. A file compiled alone sees an ordinary declaration. */
#ifndef DP_INTERNAL_H
#define DP_INTERNAL_H

#ifdef DP_UNITY
#define INTERNAL static
#else
#define INTERNAL extern
#endif

#endif
