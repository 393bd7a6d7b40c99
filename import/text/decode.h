/* Finds a file's encoding, and gives its text as UTF-8. */
#ifndef DC_IMPORT_TEXT_DECODE_H
#define DC_IMPORT_TEXT_DECODE_H

#include "base/error.h"

/* Fails if iconv does not know the name. */
dc_status dc_encoding_check(const char *encoding, dc_error *error);

/* *converted is a scratch file for the caller to close, or -1 if the file is UTF-8 as it stands.
 * A byte-order mark outranks `encoding`, which may be NULL. */
dc_status dc_decode(int fd, const char *encoding, int *converted, dc_error *error);

#endif
