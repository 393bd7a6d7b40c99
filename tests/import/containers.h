/* Writes the containers of workbooks, for the tests and the fuzzer. Each returns false if it
 * cannot. */
#ifndef DC_TESTS_IMPORT_CONTAINERS_H
#define DC_TESTS_IMPORT_CONTAINERS_H

#include <stdbool.h>
#include <stddef.h>

/* A zip archive. Each member is a form feed, its name, a line break and its content. */
bool write_zip(const char *path, const char *members, size_t size);

/* A compound file with one stream, of at most 60 KiB. */
bool write_compound(const char *path, const char *stream_name, const void *bytes, size_t size);

#endif
