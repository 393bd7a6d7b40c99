#include "import/unpack.h"

#include "import/bounds.h"
#include "import/scratch.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

dc_status dc_packing_of(int fd, dc_packing *packing, dc_error *error) {
    char head[262] = {0};
    size_t got = 0;
    DC_TRY(dc_read_at(fd, 0, head, sizeof head, &got, error));
    bool zip = memcmp(head, "PK\3\4", 4) == 0 || memcmp(head, "PK\5\6", 4) == 0;
    bool tar = memcmp(head + 257, "ustar", 5) == 0 && memchr(head, '\0', 257);
    *packing = memcmp(head, "\x1f\x8b", 2) == 0 ? DC_GZIP : zip || tar ? DC_ARCHIVE : DC_PLAIN;
    return DAYCLEAR_OK;
}

static dc_status emit(dc_unpacking *u, int to, const char *bytes, size_t size) {
    u->unpacked_bytes += (int64_t)size;
    if (u->stop && *u->stop)
        return DC_INTERRUPTED(u->error);
    if (u->unpacked_bytes > DC_MAX_FILE_BYTES)
        return DC_FAIL(u->error, "unpacks to more than the limit of %d GiB",
                       (int)(DC_MAX_FILE_BYTES >> 30));
    if (u->unpacked_bytes > DC_FREE_UNPACK_BYTES &&
        u->unpacked_bytes / DC_MAX_UNPACK_RATIO > u->packed_bytes)
        return DC_FAIL(u->error,
                       "unpacks to more than the limit of %d times its size; if it is real "
                       "data, unpack it first",
                       DC_MAX_UNPACK_RATIO);
    return dc_scratch_write(to, bytes, size, u->error);
}

/* zlib, as libarchive's gzip filter does not check the checksum. */
dc_status dc_unpack_gzip(dc_unpacking *unpacking, int from, int to) {
    int own = lseek(from, 0, SEEK_SET) == 0 ? fcntl(from, F_DUPFD_CLOEXEC, 0) : -1;
    if (own < 0)
        return DC_FAIL_SYSTEM(unpacking->error, "cannot read");
    gzFile gzip = gzdopen(own, "rb");
    if (!gzip) {
        close(own);
        return DC_NO_MEMORY(unpacking->error);
    }
    char block[DC_BLOCK_SIZE];
    dc_status status = DAYCLEAR_OK;
    for (int got; status == DAYCLEAR_OK && (got = gzread(gzip, block, sizeof block)) > 0;)
        status = emit(unpacking, to, block, (size_t)got);
    int code = Z_OK;
    (void)gzerror(gzip, &code);
    if (status == DAYCLEAR_OK && code != Z_OK)
        status = DC_FAIL(unpacking->error, "the gzip file is %s",
                         code == Z_BUF_ERROR ? "cut short" : "damaged");
    (void)gzclose(gzip);
    return status;
}

dc_status dc_unpack_pipe(dc_unpacking *unpacking, int from, int to) {
    char block[DC_BLOCK_SIZE];
    for (ssize_t got; (got = read(from, block, sizeof block)) != 0;) {
        if (got < 0 && errno != EINTR)
            return DC_FAIL_SYSTEM(unpacking->error, "cannot read");
        size_t size = got > 0 ? (size_t)got : 0;
        unpacking->packed_bytes += (int64_t)size;
        DC_TRY(emit(unpacking, to, block, size));
    }
    return DAYCLEAR_OK;
}

static dc_status damaged(dc_unpacking *unpacking, dc_archive *archive) {
    const char *cause = archive_error_string(archive);
    return DC_FAIL(unpacking->error, "the archive is cut short or damaged (%s)",
                   cause ? cause : "no cause given");
}

dc_status dc_archive_open(dc_unpacking *unpacking, int fd, dc_archive **archive) {
    *archive = archive_read_new();
    if (!*archive)
        return DC_NO_MEMORY(unpacking->error);
    if (lseek(fd, 0, SEEK_SET) != 0)
        return DC_FAIL_SYSTEM(unpacking->error, "cannot read");
    /* Reading a zip by its index, which is at the end, refuses a cut one before any member. */
    if (archive_read_support_format_zip_seekable(*archive) != ARCHIVE_OK ||
        archive_read_support_format_tar(*archive) != ARCHIVE_OK ||
        archive_read_open_fd(*archive, fd, DC_BLOCK_SIZE) != ARCHIVE_OK)
        return damaged(unpacking, *archive);
    return DAYCLEAR_OK;
}

void dc_archive_close(dc_archive *archive) {
    (void)archive_read_free(archive);
}

static dc_status next_file(dc_unpacking *unpacking, dc_archive *archive, const char **name) {
    for (*name = NULL; !*name;) {
        struct archive_entry *entry = NULL;
        int code = archive_read_next_header(archive, &entry);
        if (code == ARCHIVE_EOF)
            break;
        if (code != ARCHIVE_OK && code != ARCHIVE_WARN)
            return damaged(unpacking, archive);
        if (archive_entry_filetype(entry) == AE_IFREG)
            *name = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "unnamed";
    }
    return DAYCLEAR_OK;
}

dc_status dc_archive_next(dc_unpacking *unpacking, dc_archive *archive, const char **name) {
    /* libarchive drops any name that the thread's locale cannot spell. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(utf8);
    dc_status status = next_file(unpacking, archive, name);
    if (utf8) {
        uselocale(before);
        freelocale(utf8);
    }
    return status;
}

dc_status dc_archive_unpack(dc_unpacking *unpacking, dc_archive *archive, int to) {
    char block[DC_BLOCK_SIZE];
    for (la_ssize_t got; (got = archive_read_data(archive, block, sizeof block)) != 0;) {
        if (got < 0)
            return damaged(unpacking, archive);
        DC_TRY(emit(unpacking, to, block, (size_t)got));
    }
    return DAYCLEAR_OK;
}
