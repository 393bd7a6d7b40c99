/* Temporary files, and whole-block reads and writes. */
#include "import/text/scratch.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

dc_status dc_scratch_open(int *fd, dc_error *error) {
    const char *folder = getenv("TMPDIR");
    char path[1024];
    dc_format(path, sizeof path, "%s/dayclear-XXXXXX", folder && *folder ? folder : "/tmp");
    *fd = mkostemp(path, O_CLOEXEC);
    if (*fd < 0 || unlink(path) != 0)
        return DC_FAIL_SYSTEM(error, "cannot create a temporary file in $TMPDIR");
    return DAYCLEAR_OK;
}

dc_status dc_scratch_write(int fd, const void *bytes, size_t size, dc_error *error) {
    for (size_t done = 0; done < size;) {
        ssize_t written = write(fd, (const char *)bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return DC_FAIL_SYSTEM(error, "cannot write a temporary file in $TMPDIR");
        done += written > 0 ? (size_t)written : 0;
    }
    return DAYCLEAR_OK;
}

dc_status dc_read_at(int fd, int64_t offset, void *bytes, size_t size, size_t *got,
                     dc_error *error) {
    for (*got = 0; *got < size;) {
        ssize_t count = pread(fd, (char *)bytes + *got, size - *got, offset + (int64_t)*got);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            return DC_FAIL_SYSTEM(error, "cannot read");
        *got += count > 0 ? (size_t)count : 0;
    }
    return DAYCLEAR_OK;
}

dc_status dc_digest_file(dc_digest *digest, int fd, int64_t offset, int64_t size, int64_t *got,
                         dc_error *error) {
    char block[DC_BLOCK_SIZE];
    *got = 0;
    for (size_t count = 1; count > 0; *got += (int64_t)count) {
        size_t wanted = size - *got < DC_BLOCK_SIZE ? (size_t)(size - *got) : DC_BLOCK_SIZE;
        DC_TRY(dc_read_at(fd, offset + *got, block, wanted, &count, error));
        dc_digest_add(digest, block, count);
    }
    return DAYCLEAR_OK;
}
