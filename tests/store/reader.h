/* The reading commands, as run by a user who may have no right to write. */
#ifndef DC_TESTS_STORE_READER_H
#define DC_TESTS_STORE_READER_H

#include "tests/support.h"

/* Runs a shell line in which `reader` and `writer` are the program on the test's database. Root may
 * write anything, so there the reader of an SQLite file is the user nobody. It may write in out/.
 */
void with_reader(const char *line);

/* What all the reading commands give for the markets native and pool, and the runs native and grid.
 * `who` is "reader" or "writer". */
char *read_everything(const char *who);

#endif
