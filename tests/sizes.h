/* The sizes of costly tests. A sanitizer makes them several times slower, and looks for faults of
 * memory, which a small case shows as well as a large one. */
#ifndef DC_TESTS_SIZES_H
#define DC_TESTS_SIZES_H

#ifdef DC_SANITIZE
#define sized(plain, sanitized) (sanitized)
#else
#define sized(plain, sanitized) (plain)
#endif

#endif
