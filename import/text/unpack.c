/* Unpacks compressed files and archives with zlib and libarchive, within the limits of bounds.h. */
#include "import/text/unpack.h"

#include "base/c_locale.h"
#include "base/text.h"
#include "import/text/bounds.h"
#include "import/text/scratch.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

typedef struct {
    const char *name, *ending;
    const char *magic;                /* the file's first bytes */
    int (*support)(struct archive *); /* NULL: zlib reads it */
} compression;

static const compression compressions[] = {
    {"gzip", ".gz", "\x1f\x8b", NULL},
    {"xz", ".xz", "\xfd\x37zXZ", archive_read_support_filter_xz},
    {"bzip2", ".bz2", "BZh", archive_read_support_filter_bzip2},
    {"zstd", ".zst", "\x28\xb5\x2f\xfd", archive_read_support_filter_zstd},
    {"lz4", ".lz4", "\x04\x22\x4d\x18", archive_read_support_filter_lz4}};

enum { TAR_MAGIC_AT = 257, HEAD_BYTES = TAR_MAGIC_AT + sizeof "ustar" };

static dc_status read_head(int fd, char head[HEAD_BYTES], dc_error *error) {
    size_t got = 0;
    memset(head, 0, HEAD_BYTES);
    return dc_read_at(fd, 0, head, HEAD_BYTES - 1, &got, error);
}

static const compression *compression_of(const char *head) {
    /* Text may start with bzip2's three letters too, but not with the mark of a block or end. */
    if (dc_starts_with(head, "BZh") && !dc_starts_with(head + 4, "1AY&SY") &&
        !dc_starts_with(head + 4, "\x17rE8P\x90"))
        return NULL;
    for (size_t i = 0; i < DC_COUNT(compressions); i++)
        if (dc_starts_with(head, compressions[i].magic))
            return &compressions[i];
    return NULL;
}

static bool is_archive(const char *head) {
    return dc_starts_with(head, "PK\3\4") || dc_starts_with(head, "PK\5\6") ||
           dc_starts_with(head, "7z\xbc\xaf\x27\x1c") ||
           (dc_starts_with(head + TAR_MAGIC_AT, "ustar") && memchr(head, '\0', TAR_MAGIC_AT));
}

/* Such a file opens with the record BOF, whose type depends on the version. */
static bool is_early_excel(const char *head) {
    static const char starts[][4] = {{9, 0, 4, 0}, {9, 2, 6, 0}, {9, 4, 6, 0}, {9, 8, 8, 0}};
    for (size_t i = 0; i < DC_COUNT(starts); i++)
        if (memcmp(head, starts[i], sizeof starts[i]) == 0)
            return true;
    return false;
}

/* Most workbooks are zip archives, told from others by the name of their main part. */
static dc_status find_main_part(dc_unpacking *unpacking, dc_archive *archive, dc_packing *packing) {
    int ods_parts = 0;
    for (const char *name = ""; name && *packing == DC_ARCHIVE;) {
        name += *name == '/';
        ods_parts += strcmp(name, "content.xml") == 0 || strcmp(name, "META-INF/manifest.xml") == 0;
        if (ods_parts == 2 || dc_equal_any_case(name, "xl/workbook.bin"))
            *packing = DC_OTHER_SPREADSHEET;
        else if (dc_match_any_case("xl/*.xml", name) && dc_find_any_case(name, "/workbook"))
            *packing = DC_XLSX;
        else
            DC_TRY(dc_archive_next(unpacking, archive, &name));
    }
    return DAYCLEAR_OK;
}

static dc_status classify_zip(dc_unpacking *unpacking, int fd, dc_packing *packing) {
    dc_archive *archive = NULL;
    dc_status status = dc_archive_open(unpacking, fd, &archive);
    /* Damage further on leaves an archive's earlier members readable. */
    if (status == DAYCLEAR_OK && find_main_part(unpacking, archive, packing) != DAYCLEAR_OK &&
        unpacking->in_workbook)
        status = DAYCLEAR_FAILED;
    dc_archive_close(archive);
    return status;
}

dc_status dc_packing_of(dc_unpacking *unpacking, int fd, dc_packing *packing) {
    dc_error *error = unpacking->error;
    char head[HEAD_BYTES];
    DC_TRY(read_head(fd, head, error));
    const compression *method = compression_of(head);
    if (method)
        *packing = method->support ? DC_COMPRESSED : DC_GZIP;
    else if (dc_starts_with(head, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"))
        *packing = DC_XLS;
    else if (is_early_excel(head))
        *packing = DC_OTHER_SPREADSHEET;
    else
        *packing = is_archive(head) ? DC_ARCHIVE : DC_PLAIN;
    if (dc_starts_with(head, "PK\3\4"))
        return classify_zip(unpacking, fd, packing);
    return dc_starts_with(head, "Rar!\x1a\x07") ? DC_FAIL(error, "a RAR archive; unpack it first")
                                                : DAYCLEAR_OK;
}

size_t dc_uncompressed_length(const char *name) {
    for (size_t i = 0; i < DC_COUNT(compressions); i++)
        if (dc_ends_with(name, compressions[i].ending))
            return strlen(name) - strlen(compressions[i].ending);
    return strlen(name);
}

dc_status dc_unpacking_count(dc_unpacking *unpacking, size_t size) {
    dc_unpacking *u = unpacking;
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
                       "data, %s first",
                       DC_MAX_UNPACK_RATIO, u->in_workbook ? "save it as CSV" : "unpack it");
    return DAYCLEAR_OK;
}

static dc_status emit(dc_unpacking *unpacking, int to, const char *bytes, size_t size) {
    DC_TRY(dc_unpacking_count(unpacking, size));
    return dc_scratch_write(to, bytes, size, unpacking->error);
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
    while (status == DAYCLEAR_OK) {
        int got = gzread(gzip, block, sizeof block);
        if (got <= 0)
            break;
        status = emit(unpacking, to, block, (size_t)got);
    }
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
    for (;;) {
        ssize_t got = read(from, block, sizeof block);
        if (got == 0)
            break;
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
    return DC_FAIL(unpacking->error, "the %s is cut short or damaged (%s)",
                   unpacking->in_workbook ? "workbook" : "archive",
                   cause ? cause : "no cause given");
}

/* Only for an archive that has opened: otherwise libarchive crashes when asked about encryption. */
static dc_status unreadable(dc_unpacking *unpacking, dc_archive *archive) {
    const char *cause = archive_error_string(archive);
    if (archive_read_has_encrypted_entries(archive) > 0)
        return DC_FAIL(unpacking->error,
                       "the archive is encrypted; unpack it with its password first");
    /* libarchive has no code of its own for this cause. */
    if (cause && dc_starts_with(cause, "Unsupported ZIP compression method"))
        return DC_FAIL(
            unpacking->error,
            "the archive is compressed in a way that cannot be read (%s); unpack it first", cause);
    return damaged(unpacking, archive);
}

dc_status dc_archive_open(dc_unpacking *unpacking, int fd, dc_archive **archive) {
    *archive = archive_read_new();
    if (!*archive)
        return DC_NO_MEMORY(unpacking->error);
    if (lseek(fd, 0, SEEK_SET) != 0)
        return DC_FAIL_SYSTEM(unpacking->error, "cannot read");
    /* Reading a zip by its index, which is at the end, refuses a cut one before any member. */
    if (archive_read_support_format_zip_seekable(*archive) != ARCHIVE_OK ||
        archive_read_support_format_7zip(*archive) != ARCHIVE_OK ||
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
            return unreadable(unpacking, archive);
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

dc_status dc_archive_read(dc_unpacking *unpacking, dc_archive *archive, void *bytes, size_t size,
                          size_t *got) {
    la_ssize_t count = archive_read_data(archive, bytes, size);
    *got = count > 0 ? (size_t)count : 0;
    return count < 0 ? unreadable(unpacking, archive) : dc_unpacking_count(unpacking, *got);
}

dc_status dc_archive_unpack(dc_unpacking *unpacking, dc_archive *archive, int to) {
    char block[DC_BLOCK_SIZE];
    for (size_t got = 1; got > 0;) {
        DC_TRY(dc_archive_read(unpacking, archive, block, sizeof block, &got));
        DC_TRY(dc_scratch_write(to, block, got, unpacking->error));
    }
    return DAYCLEAR_OK;
}

static dc_status decompress(dc_unpacking *unpacking, dc_archive *archive, int from, int to) {
    char head[HEAD_BYTES];
    DC_TRY(read_head(from, head, unpacking->error));
    const compression *method = compression_of(head);
    if (!method || !method->support)
        return DC_FAIL(unpacking->error, "the file changed while it was read");
    /* With a warning, libarchive would start another program for it. */
    if (method->support(archive) != ARCHIVE_OK)
        return DC_FAIL(unpacking->error, "this system's libarchive cannot read %s; unpack it first",
                       method->name);
    if (lseek(from, 0, SEEK_SET) != 0)
        return DC_FAIL_SYSTEM(unpacking->error, "cannot read");
    if (archive_read_support_format_raw(archive) != ARCHIVE_OK ||
        archive_read_support_format_empty(archive) != ARCHIVE_OK ||
        archive_read_open_fd(archive, from, DC_BLOCK_SIZE) != ARCHIVE_OK)
        return damaged(unpacking, archive);
    /* A file whose header libarchive does not accept would come out as it went in. */
    if (archive_filter_code(archive, 0) == ARCHIVE_FILTER_NONE)
        return DC_FAIL(unpacking->error, "the %s file is cut short or damaged", method->name);
    const char *name = NULL;
    DC_TRY(next_file(unpacking, archive, &name));
    return name ? dc_archive_unpack(unpacking, archive, to) : DAYCLEAR_OK;
}

dc_status dc_unpack_compressed(dc_unpacking *unpacking, int from, int to) {
    dc_archive *archive = archive_read_new();
    if (!archive)
        return DC_NO_MEMORY(unpacking->error);
    dc_status status = decompress(unpacking, archive, from, to);
    dc_archive_close(archive);
    return status;
}
