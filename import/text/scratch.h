/* Reading and writing whole blocks of files, and temporary files that vanish when closed. */
#ifndef DC_IMPORT_TEXT_SCRATCH_H
#define DC_IMPORT_TEXT_SCRATCH_H

#include "base/digest.h"
#include "base/error.h"

#include <stdint.h>

enum { DC_BLOCK_SIZE = 1 << 16 };

/* In $TMPDIR. The caller closes it. */
dc_status dc_scratch_open(int *fd, dc_error *error);
dc_status dc_scratch_write(int fd, const void *bytes, size_t size, dc_error *error);

/* *got falls short of `size` only at the end of the file. */
dc_status dc_read_at(int fd, int64_t offset, void *bytes, size_t size, size_t *got,
                     dc_error *error);

/* Adds at most `size` bytes from `offset` on to the digest. *got says how many there were. */
dc_status dc_digest_file(dc_digest *digest, int fd, int64_t offset, int64_t size, int64_t *got,
                         dc_error *error);

#endif
